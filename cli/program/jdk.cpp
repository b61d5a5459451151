// Finds the JDK 17 whose class library jmmvm runs on. It reads each candidate's `release` file and starts no process.
#include "cli/program/jdk.h"

#include <fmt/core.h>

#include <algorithm>
#include <optional>
#include <vector>

#include "vm/support/errors.h"
#include "vm/support/files.h"
#include "vm/support/text.h"

namespace jmmvm::cli {
namespace {

constexpr std::string_view kAdvice =
    "Install JDK 17 (on Debian: sudo apt install openjdk-17-jdk-headless), or name its folder with --java-home.";

// Empty if the folder holds no JDK.
std::string version_in(const std::string& home) {
    constexpr std::string_view kKey = "JAVA_VERSION=\"";
    const std::string release_path = path_in(home, "release");
    if (!is_file(release_path)) return "";
    const std::string release = read_file(release_path);
    for (const std::string_view line : split(release, '\n')) {
        if (line.starts_with(kKey)) return std::string(split(line, '"')[1]);
    }
    return "";
}

bool is_17(std::string_view version) { return version.substr(0, version.find_first_of(".-+")) == "17"; }

class JdkSearch {
public:
    // True once a JDK 17 is found.
    bool consider(const std::string& folder) {
        const std::string home = real_path(folder);
        const std::string version = home.empty() ? "" : version_in(home);
        if (version.empty()) return false;
        if (!is_17(version)) return reject(fmt::format("{} is Java {}", home, version));
        if (!is_file(path_in(home, "lib/modules"))) return reject(fmt::format("{} lacks lib/modules", home));
        found_ = {home, version};
        return true;
    }

    bool consider_path() {
        const std::string path = environment_value("PATH");
        return std::ranges::any_of(split(path, ':'), [this](std::string_view folder) {
            const std::string java = path_in(folder, "java");
            return is_file(java) && consider(folder_of(folder_of(real_path(java))));
        });
    }

    bool consider_usual_folders() {
        const std::string user = environment_value("HOME");
        const std::vector<std::string> parents = {"/usr/lib/jvm", "/usr/lib64/jvm", "/usr/java",
                                                  "/opt/java",    user + "/.jdks",  user + "/.sdkman/candidates/java",
                                                  "/opt"};
        for (const std::string& parent : parents) {
            for (const std::string& name : list_folder(parent)) {
                if (consider(path_in(parent, name))) return true;
            }
        }
        return false;
    }

    const Jdk& found() const { return found_; }
    const std::vector<std::string>& rejections() const { return rejections_; }

private:
    bool reject(const std::string& reason) {
        if (std::ranges::count(rejections_, reason) == 0) rejections_.push_back(reason);
        return false;
    }

    Jdk found_;
    std::vector<std::string> rejections_;
};

}  // namespace

Jdk find_jdk(const std::string& java_home_option) {
    JdkSearch search;
    if (!java_home_option.empty()) {
        if (search.consider(java_home_option)) return search.found();
        const std::string reason =
            search.rejections().empty() ? fmt::format("{} holds no JDK", java_home_option) : search.rejections()[0];
        throw CommandError(fmt::format("--java-home: {}, and jmmvm needs JDK 17.\n{}", reason, kAdvice));
    }
    if (search.consider(environment_value("JAVA_HOME")) || search.consider_path() || search.consider_usual_folders()) {
        return search.found();
    }
    std::string others;
    for (const std::string& reason : search.rejections()) others += fmt::format("\n  {}", reason);
    throw CommandError(
        fmt::format("found no JDK 17 in JAVA_HOME, on the PATH or in /usr/lib/jvm.{}\n{}", others, kAdvice));
}

}  // namespace jmmvm::cli
