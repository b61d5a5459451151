// Writes the man page from the tables of commands, options and flags.
#include "cli/help/man_page.h"

#include <fmt/format.h>

#include <algorithm>
#include <vector>

#include "cli/commands/command.h"
#include "cli/help/version.h"
#include "cli/options/vm_flags.h"
#include "vm/support/text.h"

namespace jmmvm::cli {
namespace {

constexpr std::string_view kClosingSections = R"(.SH EXIT STATUS
The program's own status, or else 1 if it cannot be found, compiled or started or its main method throws,
and 2 if the command line is wrong. A command with further statuses names them above.
.SH ENVIRONMENT
.TP
.B JAVA_HOME
Where a JDK 17, 21 or 25 is looked for first, before the PATH and the usual folders. The oldest that serves is used.
.TP
.B CLASSPATH
The class path, unless \-cp gives one.
.TP
.BR JAVA_TOOL_OPTIONS ", " JDK_JAVA_OPTIONS
Options that come before the typed ones.
.SH FILES
.TP
.I ~/.cache/jmmvm
Classes compiled from .java files; below XDG_CACHE_HOME if that is set. It is safe to delete.
.TP
.I PREFIX/share/jmmvm/samples
Short programs that each say what they teach. PREFIX is /usr for the Debian package.
.TP
.I PREFIX/share/doc/jmmvm
The manual.
.SH NOTES
jmmvm is no sandbox: a program can do whatever its user can.
.SH SEE ALSO
.BR java (1),
.BR javac (1)
)";

// One line of plain text. Hyphens and quotes must stay as they are, so that examples can be pasted.
std::string line(std::string_view text) {
    const std::string escaped = replace_all(replace_all(replace_all(text, "\\", "\\e"), "-", "\\-"), "'", "\\(aq");
    return fmt::format("\\&{}\n", escaped);
}

std::string entry(std::string_view term, std::string_view text) {
    return fmt::format(".TP\n.B\n{}{}", line(term), line(text));
}

// An indented line is an example or a table's row, and is kept as it is.
std::string prose(std::string_view text) {
    std::string page;
    for (const std::string_view each : split(text, '\n')) {
        if (each.empty()) {
            page += ".PP\n";
        } else {
            page += each.starts_with(' ') ? fmt::format(".nf\n{}.fi\n", line(each)) : line(each);
        }
    }
    return page;
}

std::string command_section(const Command& command) {
    std::vector<std::string> titles;
    for (const OptionGroup* group : command.option_groups) titles.emplace_back(group->title);
    return fmt::format(".SS {}\n{}{}", command.name, prose(command.details),
                       line(fmt::format("Its groups of options: {}.", join(titles, "; "))));
}

std::string options_section() {
    std::string page = ".SH OPTIONS\n";
    std::vector<const OptionGroup*> shown;
    for (const Command* command : all_commands()) {
        for (const OptionGroup* group : command->option_groups) {
            if (std::ranges::count(shown, group) != 0) continue;
            shown.push_back(group);
            page += ".SS\n" + line(group->title);
            for (const Option& option : group->options) page += entry(option.full_syntax(), option.help);
        }
    }
    page += ".SH HOTSPOT FLAGS\n" + prose(kAboutVmFlags);
    for (const FlagUsage& flag : vm_flag_usages()) page += entry(flag.syntax, flag.help);
    return page;
}

}  // namespace

std::string man_page() {
    std::string page = fmt::format(".TH JMMVM 1 \"\" \"jmmvm {}\"\n.nh\n.ad l\n", version());
    page += ".SH NAME\njmmvm \\- a small Java VM that makes concurrency visible\n.SH SYNOPSIS\n";
    for (const Command* command : all_commands()) page += fmt::format(".HP\n{}", line(command->synopsis()));
    page += ".SH COMMANDS\n";
    for (const Command* command : all_commands()) page += command_section(*command);
    return page + options_section() + std::string(kClosingSections);
}

}  // namespace jmmvm::cli
