#include "cli/program/jdk_choice.h"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <optional>
#include <utility>

#include "harness/classes/class_finder.h"
#include "jmm/replay_token.h"
#include "runtime/jdk/release.h"
#include "vm/classfile/versions.h"
#include "vm/support/bytes.h"
#include "vm/support/errors.h"
#include "vm/support/files.h"
#include "vm/support/text.h"

namespace jmmvm::cli {
namespace {

struct Choice {
    Jdk jdk;
    bool is_fixed = false;
    std::string notice;  // Not yet printed.
};

Choice current_choice;

bool serves(int release, const JavaNeed& need) {
    return need.is_exact ? release == need.release : release >= need.release;
}

std::vector<int> releases_for(const JavaNeed& need) {
    std::vector<int> releases;
    std::ranges::copy_if(kSupportedJdks, std::back_inserter(releases), [&](int each) { return serves(each, need); });
    return releases;
}

// "JDK 17, 21 or 25"
std::string jdk_names(const std::vector<int>& releases) {
    std::string text = "JDK ";
    for (const int& release : releases) {
        if (&release != &releases.front()) text += &release == &releases.back() ? " or " : ", ";
        text += std::to_string(release);
    }
    return text;
}

std::string advice_for(const std::vector<int>& releases) {
    return fmt::format(
        "Install {} (on Debian: sudo apt install openjdk-{}-jdk-headless), or name its folder with --java-home.",
        jdk_names(releases), releases.front());
}

void take(Jdk jdk) {
    select_jdk_release(jdk.release);
    current_choice.jdk = std::move(jdk);
}

void announce(const Jdk& jdk, std::string_view reason) {
    current_choice.notice = fmt::format("using JDK {} in {}, because {}", jdk.version, jdk.home, reason);
}

void take_oldest_for(const JavaNeed& need) {
    const std::vector<int> releases = releases_for(need);
    const std::string reason = need.subject.empty() ? "" : fmt::format("{} needs Java {}", need.subject, need.release);
    JdkSearch search;
    for (const int release : releases) {
        std::optional<Jdk> jdk = search.find(release);
        if (!jdk) continue;
        if (release != kSupportedJdks.front())
            announce(*jdk, need.release > kSupportedJdks.front() ? reason : "no older supported one is installed");
        return take(std::move(*jdk));
    }
    std::string others;
    for (const std::string& rejection : search.rejections()) others += fmt::format("\n  {}", rejection);
    throw CommandError(fmt::format("{}found no {} in JAVA_HOME, on the PATH or in /usr/lib/jvm.{}\n{}",
                                   reason.empty() ? "" : reason + ", but jmmvm ", jdk_names(releases), others,
                                   advice_for(releases)));
}

void take_named(const std::string& folder) {
    JdkSearch search;
    std::optional<Jdk> jdk = search.consider(folder);
    if (!jdk) {
        const std::vector<int> releases = releases_for({});
        throw CommandError(fmt::format("--java-home: {}, and jmmvm needs {}.\n{}",
                                       search.rejections().empty() ? folder + " holds no JDK" : search.rejections()[0],
                                       jdk_names(releases), advice_for(releases)));
    }
    current_choice.is_fixed = true;
    take(std::move(*jdk));
}

// 0 without --source.
int source_release(const Settings& settings) {
    constexpr std::string_view kOption = "--source=";
    int release = 0;
    for (const std::string& option : settings.javac_options) {
        if (option.starts_with(kOption))
            std::from_chars(&option[kOption.size()], option.data() + option.size(), release);
    }
    return release;
}

// What is no class file needs nothing, and is left for the VM to complain about.
JavaNeed need_of_class_file(const std::optional<std::string>& bytes, const std::string& name) {
    constexpr size_t kMinorAt = 4;
    constexpr size_t kMajorAt = 6;
    if (!bytes || bytes->size() < kMajorAt + sizeof(uint16_t)) return {};
    const auto* header = reinterpret_cast<const uint8_t*>(bytes->data());
    if (read_u4(header) != kClassFileMagic) return {};
    return {java_of_class_file_version(read_u2(header + kMajorAt)), read_u2(header + kMinorAt) == kPreviewMinorVersion,
            name};
}

// A manifest folds its lines at 72 bytes, and a space starts each continuation.
std::string main_class_in(const std::string& manifest) {
    constexpr std::string_view kKey = "Main-Class: ";
    const std::string unfolded = replace_all(replace_all(manifest, "\r", ""), "\n ", "");
    for (const std::string_view line : split(unfolded, '\n')) {
        if (line.starts_with(kKey)) return replace_all(line.substr(kKey.size()), " ", "");
    }
    return "";
}

}  // namespace

void choose_jdk(Settings& settings) {
    const std::optional<jmm::Replay> replay = jmm::from_token(settings.model.replay);
    if (!settings.java_home.empty()) {
        take_named(settings.java_home);
        if (replay && replay->jdk_version != chosen_jdk().release) {
            throw UsageError(fmt::format("--replay: the token was made on JDK {}, but --java-home names JDK {}",
                                         replay->jdk_version, chosen_jdk().release));
        }
    } else if (replay) {
        require_java({replay->jdk_version, true, "the replay token"});
    } else {
        take_oldest_for({});
        if (const int release = source_release(settings)) {
            require_java({release, enables_preview(settings), "--source"});
        }
    }
    settings.vm.java_home = chosen_jdk().home;
}

// Where no choice would help, javac or the VM goes on to give its own error.
void require_java(const JavaNeed& need) {
    if (current_choice.is_fixed) return;
    if (releases_for(need).empty()) {
        return print_notice(fmt::format("{} needs Java {}, and jmmvm runs only on {}", need.subject, need.release,
                                        jdk_names(releases_for({}))));
    }
    if (chosen_jdk().release == 0 || !serves(chosen_jdk().release, need)) take_oldest_for(need);
    current_choice.is_fixed = need.is_exact;
}

void require_java_of_classes(const std::vector<std::string>& class_path, const std::vector<std::string>& names) {
    if (current_choice.is_fixed) return;
    const harness::ClassFinder finder(class_path.empty() ? std::vector<std::string>{"."} : class_path);
    for (const std::string& name : names) {
        require_java(need_of_class_file(finder.read(replace_all(name, ".", "/") + ".class"), "class " + name));
    }
}

void require_java_of_jar(const std::string& path) {
    if (current_choice.is_fixed) return;
    const std::optional<std::string> manifest = harness::ClassFinder({path}).read("META-INF/MANIFEST.MF");
    require_java_of_classes({path}, {main_class_in(manifest.value_or(""))});
}

// An entry of the module path is a module, or a folder of them.
void require_java_of_modules(const Settings& settings) {
    const auto require_java_of_module = [](const std::string& path) {
        require_java(need_of_class_file(harness::ClassFinder({path}).read("module-info.class"), path));
    };
    for (const auto& [name, value] : settings.vm.properties) {
        if (name != "jdk.module.path" || current_choice.is_fixed) continue;
        for (const std::string_view part : split(value, ':')) {
            const std::string entry(part);
            require_java_of_module(entry);
            if (is_file(path_in(entry, "module-info.class"))) continue;
            for (const std::string& inner : list_folder(entry)) require_java_of_module(path_in(entry, inner));
        }
    }
}

bool enables_preview(const Settings& settings) {
    return std::ranges::count(settings.javac_options, "--enable-preview") != 0;
}

const Jdk& chosen_jdk() { return current_choice.jdk; }

std::vector<Jdk> usable_jdks() {
    std::vector<Jdk> jdks = {chosen_jdk()};
    for (const int release : kSupportedJdks) {
        if (current_choice.is_fixed || release <= chosen_jdk().release) continue;
        if (std::optional<Jdk> jdk = JdkSearch().find(release)) jdks.push_back(std::move(*jdk));
    }
    return jdks;
}

void move_to_jdk(const Jdk& jdk, const std::string& file_name) {
    if (jdk.release == chosen_jdk().release) return;
    announce(jdk, fmt::format("{} needs a newer Java than {}", file_name, chosen_jdk().release));
    current_choice.is_fixed = true;
    take(jdk);
}

void settle_jdk(Settings& settings) {
    settings.vm.java_home = chosen_jdk().home;
    if (!current_choice.notice.empty()) print_notice(std::exchange(current_choice.notice, ""));
}

}  // namespace jmmvm::cli
