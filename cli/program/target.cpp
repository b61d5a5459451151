// Turns what the user names into a class and the class path that finds it.
#include "cli/program/target.h"

#include <fmt/format.h>
#include <langinfo.h>

#include <algorithm>
#include <clocale>
#include <cstdlib>

#include "cli/commands/command.h"
#include "cli/program/class_path.h"
#include "cli/program/installation.h"
#include "cli/program/jcstress_declarations.h"
#include "cli/program/jdk_choice.h"
#include "cli/program/loose_classes.h"
#include "cli/program/main_method.h"
#include "cli/program/source/compilation.h"
#include "harness/classes/class_files.h"
#include "vm/support/errors.h"
#include "vm/support/files.h"
#include "vm/support/text.h"
#include "vm/support/unicode.h"

namespace jmmvm::cli {
namespace {

// In the C locale, or one that is not installed, the JDK prints '?' for all text beyond ASCII and cannot open a file
// with such a name. It reads the locale from the environment, so that is where it must be changed.
void leave_ascii_locale() {
    bool is_ascii_locale = true;
    if (locale_t locale = newlocale(LC_ALL_MASK, "", nullptr)) {
        is_ascii_locale = std::string_view(nl_langinfo_l(CODESET, locale)) == "ANSI_X3.4-1968";
        freelocale(locale);
    }
    if (is_ascii_locale) setenv("LC_ALL", "C.UTF-8", 1);
}

// The manual names samples as they lie in a checkout.
void point_to_installed_sample(const std::string& path) {
    if (const auto sample = find_shared_file(path.starts_with("samples/") ? path : "samples/" + path)) {
        throw CommandError(fmt::format("there is no file {}; the sample of that name is {}", path, *sample));
    }
}

Target resolve_source(const Settings& settings, const std::string& path) {
    if (!is_file(path)) point_to_installed_sample(path);
    leave_ascii_locale();
    const CompiledSource compiled = compile_source(path, settings);
    return {compiled.classes.front(), compiled.classes, compiled.class_path, path};
}

Target resolve_class_file(const Settings& settings, const std::string& path) {
    const LocatedClass located = locate_class_file(path);
    if (!is_ascii(located.name) || !is_ascii(real_path(located.root))) leave_ascii_locale();
    std::vector<std::string> class_path = user_class_path(settings);
    class_path.insert(class_path.begin(), located.root);
    return {located.name, {located.name}, class_path, ""};
}

// Looks only where that is cheap: a class path with a jar may hold anything.
bool is_surely_missing(const std::string& class_name, const std::vector<std::string>& class_path) {
    const std::string file = replace_all(class_name, ".", "/") + ".class";
    if (class_path.empty()) return !is_file(file);
    return std::ranges::none_of(class_path,
                                [&](const auto& entry) { return is_file(entry) || is_file(path_in(entry, file)); });
}

// A name that is no class is often a slip for a command, or lacks its ".java".
void explain_missing_class(const std::string& name) {
    if (is_file(name + ".java")) {
        print_notice(fmt::format("there is no class file for {0}; to run the source, name {0}.java", name));
        return;
    }
    std::vector<std::string> words = {"--help", "--version"};
    for (const Command* command : all_commands()) words.emplace_back(command->name);
    const std::string nearest = nearest_names(name, words, 1).front();
    if (name[0] >= 'a' && edit_distance(name, nearest) <= (nearest.size() > 3 ? 2 : 1)) {
        throw UsageError(fmt::format("there is no class or command '{}'; the nearest is {}", name, nearest));
    }
}

// The JDK would only say that there is no main method.
void explain_missing_main(const Settings& settings, const Target& target) {
    const std::string path = path_in(target.class_path.front(), replace_all(target.class_name, ".", "/") + ".class");
    if (!is_file(path)) return;
    const MainMethod main = main_method_of(*harness::read_class_file(path));
    if (main == MainMethod::kFlexible && chosen_jdk().release < first_java_with_flexible_main(settings)) {
        print_notice(fmt::format("a main method other than `public static void main(String[])` needs JDK {}",
                                 first_java_with_flexible_main(settings)));
    }
    if (main != MainMethod::kNone || !uses_jcstress(gather_sources(target.source_path, settings.source_encoding)))
        return;
    throw UsageError(fmt::format("{} has no main method; `jmmvm explore` and `jmmvm stress` run jcstress tests",
                                 target.source_path));
}

// com.example.Class may be a class's name, so other spellings of a suffix count only if there is such a file.
bool names_file(const std::string& name, std::string_view suffix) {
    return name.ends_with(suffix) || (has_suffix(name, suffix) && is_file(name));
}

Target resolve_name(const Settings& settings, const std::string& name) {
    if (names_file(name, ".java") || settings.is_source) return resolve_source(settings, name);
    constexpr std::string_view kSuffix = ".class";
    const bool has_ending = names_file(name, kSuffix);
    if (has_ending && (is_file(name) || user_class_path(settings).empty())) return resolve_class_file(settings, name);
    const std::string class_name =
        replace_all(name.substr(0, name.size() - (has_ending ? kSuffix.size() : 0)), "/", ".");
    return {class_name, {class_name}, user_class_path(settings), ""};
}

// The launcher's own properties go first, so that -D can override them.
void define_first(Settings& settings, std::string_view name, std::string_view value) {
    settings.vm.properties.emplace(settings.vm.properties.begin(), name, value);
}

}  // namespace

Target resolve_target(Settings& settings, const std::string& name) {
    require_java_of_modules(settings);
    Target target = resolve_name(settings, name);
    if (target.source_path.empty()) require_java_of_classes(target.class_path, {target.class_name});
    settle_jdk(settings);
    define_first(settings, "java.class.path", join(target.class_path, ":"));
    return target;
}

Program prepare_program(Settings& settings) {
    if (settings.operands.empty() || settings.operands.front().empty()) {
        throw UsageError("name a class, a .java file or a jar to run");
    }
    Program program = {
        settings.program_kind, settings.operands.front(), {settings.operands.begin() + 1, settings.operands.end()}};
    if (program.kind == Program::Kind::kClass && has_suffix(program.name, ".jar") && is_file(program.name)) {
        program.kind = Program::Kind::kJar;
    }
    switch (program.kind) {
        case Program::Kind::kClass: {
            const Target target = resolve_target(settings, program.name);
            if (is_surely_missing(target.class_name, target.class_path)) explain_missing_class(program.name);
            if (!target.source_path.empty()) explain_missing_main(settings, target);
            program.name = target.class_name;
            break;
        }
        case Program::Kind::kJar:
            if (!is_file(program.name)) throw CommandError(fmt::format("unable to access jarfile {}", program.name));
            require_java_of_jar(program.name);
            define_first(settings, "java.class.path", program.name);
            break;
        case Program::Kind::kModule:
            require_java_of_modules(settings);
            define_first(settings, "java.class.path", join(user_class_path(settings), ":"));
            define_first(settings, "jdk.module.main", split(program.name, '/').front());
            break;
    }
    settle_jdk(settings);
    define_first(settings, "sun.java.command", join(settings.operands, " "));
    define_first(settings, "sun.java.launcher", "SUN_STANDARD");
    return program;
}

}  // namespace jmmvm::cli
