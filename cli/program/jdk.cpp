// It reads a file or two of each candidate, and starts no process.
#include "cli/program/jdk.h"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <optional>
#include <vector>

#include "harness/classes/class_finder.h"
#include "runtime/jdk/release.h"
#include "vm/support/files.h"
#include "vm/support/text.h"

namespace jmmvm::cli {
namespace {

// What follows the key on its line, up to a quote. Empty if no line starts so.
std::string value_in(std::string_view text, std::string_view key) {
    for (std::string_view line : split(text, '\n')) {
        if (!line.starts_with(key)) continue;
        line.remove_prefix(key.size());
        return std::string(line.substr(0, line.find_first_of("\"\r")));
    }
    return "";
}

// Empty if the folder holds no JDK. Some packages leave out the `release` file, but every JDK has jrt-fs.jar.
std::string version_in(const std::string& home) {
    if (const std::string release = path_in(home, "release"); is_file(release)) {
        if (std::string version = value_in(read_file(release), "JAVA_VERSION=\""); !version.empty()) return version;
    }
    const harness::ClassFinder jar({path_in(home, "lib/jrt-fs.jar")});
    return value_in(jar.read("META-INF/MANIFEST.MF").value_or(""), "Implementation-Version: ");
}

}  // namespace

std::optional<Jdk> JdkSearch::consider(const std::string& folder) {
    Jdk jdk{real_path(folder), ""};
    if (!jdk.home.empty()) jdk.version = version_in(jdk.home);
    if (jdk.version.empty()) return std::nullopt;
    std::from_chars(jdk.version.data(), jdk.version.data() + jdk.version.size(), jdk.release);
    if (std::ranges::count(kSupportedJdks, jdk.release) == 0)
        return reject(fmt::format("{} is Java {}", jdk.home, jdk.version));
    if (!is_file(path_in(jdk.home, "lib/modules"))) return reject(fmt::format("{} lacks lib/modules", jdk.home));
    return jdk;
}

std::optional<Jdk> JdkSearch::find(int release) {
    std::optional<Jdk> jdk;
    const auto serves = [&](const std::string& folder) {
        jdk = consider(folder);
        return jdk && jdk->release == release;
    };
    if (serves(environment_value("JAVA_HOME"))) return jdk;

    const std::string path = environment_value("PATH");
    for (const std::string_view folder : split(path, ':')) {
        const std::string java = path_in(folder, "java");
        if (is_file(java) && serves(folder_of(folder_of(real_path(java))))) return jdk;
    }

    const std::string user = environment_value("HOME");
    const std::vector<std::string> parents = {"/usr/lib/jvm", "/usr/lib64/jvm", "/usr/java",
                                              "/opt/java",    user + "/.jdks",  user + "/.sdkman/candidates/java",
                                              "/opt"};
    for (const std::string& parent : parents) {
        for (const std::string& name : list_folder(parent)) {
            if (serves(path_in(parent, name))) return jdk;
        }
    }
    return std::nullopt;
}

std::optional<Jdk> JdkSearch::reject(const std::string& reason) {
    if (std::ranges::count(rejections_, reason) == 0) rejections_.push_back(reason);
    return std::nullopt;
}

}  // namespace jmmvm::cli
