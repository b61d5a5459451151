// Runs the JDK's own javac, as a child process.
#include "cli/program/source/javac.h"

#include <fcntl.h>
#include <fmt/format.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstring>
#include <set>

#include "cli/program/installation.h"
#include "cli/program/jdk_choice.h"
#include "vm/support/bytes.h"
#include "vm/support/errors.h"
#include "vm/support/files.h"
#include "vm/support/resource_limits.h"
#include "vm/support/text.h"
#include "vm/support/unicode.h"

namespace jmmvm::cli {
namespace {

// javac always gets a UTF-8 locale, for file names and messages, and none of the options meant for the program's VM.
std::vector<std::string> javac_environment() {
    constexpr auto kWithheld =
        std::to_array<std::string_view>({"LC_ALL", "JAVA_TOOL_OPTIONS", "_JAVA_OPTIONS", "JDK_JAVAC_OPTIONS"});
    std::vector<std::string> variables = {"LC_ALL=C.UTF-8"};
    if (address_space_left()) variables.emplace_back("MALLOC_ARENA_MAX=1");
    for (char** each = environ; *each != nullptr; ++each) {
        const std::string_view variable = *each;
        if (std::ranges::count(kWithheld, variable.substr(0, variable.find('='))) == 0)
            variables.emplace_back(variable);
    }
    return variables;
}

std::vector<char*> as_c_strings(std::vector<std::string>& strings) {
    std::vector<char*> pointers(strings.size() + 1, nullptr);
    std::ranges::transform(strings, pointers.begin(), [](std::string& each) { return each.data(); });
    return pointers;
}

// The child's stdin is empty, because ours belongs to the program.
pid_t spawn(std::vector<std::string> command, int output) {
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_adddup2(&actions, output, STDOUT_FILENO);
    posix_spawn_file_actions_adddup2(&actions, output, STDERR_FILENO);
    posix_spawn_file_actions_addopen(&actions, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
    std::vector<std::string> environment = javac_environment();
    pid_t child = 0;
    const int error = posix_spawn(&child, command[0].c_str(), &actions, nullptr, as_c_strings(command).data(),
                                  as_c_strings(environment).data());
    posix_spawn_file_actions_destroy(&actions);
    if (error != 0) {
        throw CommandError(
            fmt::format("cannot run {}: {}\nA .java file needs the whole JDK (on Debian: sudo apt install "
                        "openjdk-{}-jdk-headless).",
                        command[0], std::strerror(error), chosen_jdk().release));
    }
    return child;
}

std::string read_to_end(int descriptor) {
    std::string text;
    std::array<char, 4096> buffer;
    ssize_t count = 0;
    while ((count = read(descriptor, buffer.data(), buffer.size())) > 0) text.append(buffer.data(), count);
    return text;
}

// The first line of each error: "File.java:12: error: cannot find symbol".
std::set<std::string_view> error_lines(const std::string& errors) {
    std::set<std::string_view> lines;
    for (const std::string_view line : split(errors, '\n')) {
        if (line.find(kErrorMark) != std::string_view::npos) lines.insert(line);
    }
    return lines;
}

}  // namespace

std::string_view path_in_error(std::string_view line) {
    const size_t mark = line.find(kErrorMark);
    return mark == std::string_view::npos ? "" : line.substr(0, line.rfind(':', mark - 1));
}

std::set<std::string> files_with_syntax_errors(const std::string& errors) {
    constexpr auto kSigns = std::to_array<std::string_view>(
        {"illegal character", "illegal start", "not a statement", "unclosed", "reached end of file"});
    std::set<std::string> paths;
    for (const std::string_view line : error_lines(errors)) {
        const std::string_view message = line.substr(line.find(kErrorMark) + kErrorMark.size());
        const auto starts_it = [&](std::string_view sign) { return message.starts_with(sign); };
        if (message.ends_with(" expected") || std::ranges::any_of(kSigns, starts_it))
            paths.emplace(path_in_error(line));
    }
    return paths;
}

// javac quotes the line of an error, and points at the column on the next.
std::string without_insertion(const std::string& errors, std::string_view inserted) {
    std::vector<std::string> lines;
    size_t column = std::string::npos;  // Of the insertion, if the last line had it.
    for (const std::string_view each : split(errors, '\n')) {
        std::string& line = lines.emplace_back(each);
        if (line.ends_with('^') && line.size() > column && line.size() - column > inserted.size())
            line.erase(0, inserted.size());
        const size_t at = line.find(inserted);
        column = at == std::string::npos ? at : decode_utf8(each.substr(0, at)).size();
        if (at != std::string::npos) line.erase(at, inserted.size());
    }
    return join(lines, "\n");
}

size_t most_telling(std::span<const std::string> errors) {
    // A javac that names no error has crashed, as it does when Lombok is older than the JDK.
    while (errors.size() > 1 && error_lines(errors.back()).empty()) errors = errors.first(errors.size() - 1);
    const std::set<std::string_view> lasting = error_lines(errors.back());
    const auto oldest = std::ranges::find_if(errors.first(errors.size() - 1), [&](const std::string& each) {
        return !error_lines(each).empty() && std::ranges::includes(lasting, error_lines(each));
    });
    return oldest - errors.begin();
}

JavacResult run_javac(const std::string& java_home, const std::vector<std::string>& arguments) {
    // A short compilation ends before HotSpot's optimising compiler and its default collector have paid their way.
    std::vector<std::string> command = {path_in(java_home, "bin/javac"), "-J-XX:TieredStopAtLevel=1",
                                        "-J-XX:+UseSerialGC", "-J-XX:-UsePerfData", "-J-Xlog:disable"};
    if (const auto archive = find_shared_file("javac.jsa")) command.push_back("-J-XX:SharedArchiveFile=" + *archive);
    // HotSpot would reserve more than a gigabyte beside its heap.
    if (const std::optional<size_t> left = address_space_left()) {
        command.insert(command.end(), {"-J-XX:CompressedClassSpaceSize=64m", "-J-XX:ReservedCodeCacheSize=32m",
                                       fmt::format("-J-Xmx{}m", std::clamp<size_t>(*left / 4 / kMegabyte, 32, 1024))});
    }
    command.insert(command.end(), arguments.begin(), arguments.end());

    std::array<int, 2> pipe_ends = {};
    if (pipe2(pipe_ends.data(), O_CLOEXEC) != 0)
        throw CommandError(fmt::format("cannot run javac: {}", std::strerror(errno)));
    const pid_t child = spawn(std::move(command), pipe_ends[1]);
    close(pipe_ends[1]);
    std::string messages = read_to_end(pipe_ends[0]);
    close(pipe_ends[0]);
    int status = 0;
    waitpid(child, &status, 0);
    return {WIFEXITED(status) && WEXITSTATUS(status) == 0, std::move(messages)};
}

}  // namespace jmmvm::cli
