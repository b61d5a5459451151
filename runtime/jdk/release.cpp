#include "runtime/jdk/release.h"

#include <algorithm>

#include "runtime/vm_options.h"
#include "vm/classfile/versions.h"
#include "vm/objects/class.h"
#include "vm/objects/method.h"
#include "vm/support/check.h"

namespace jmmvm::inline runtime {
namespace {

// Never destroyed: daemon threads may still read it while the process exits.
JdkRelease& selected_release() {
    static auto* const release = new JdkRelease(describe_jdk17());
    return *release;
}

}  // namespace

uint16_t JdkRelease::newest_class_file_version() const { return class_file_version_of_java(version); }

JdkMember JdkRelease::locate(JdkMember in_jdk17) const {
    // A later version's row overrides an earlier one's.
    const auto row = std::ranges::find(renamings.rbegin(), renamings.rend(), in_jdk17, &Renaming::in_jdk17);
    return row == renamings.rend() ? in_jdk17 : row->now;
}

JdkMember JdkRelease::name_in_jdk17(const Method& method) const {
    const JdkMember member{method.holder->name, method.name()};
    const auto row = std::ranges::find(renamings, member, &Renaming::now);
    const JdkMember original = row == renamings.end() ? member : row->in_jdk17;
    return locate(original) == member ? original : JdkMember{};
}

const JdkRelease& jdk_release() { return selected_release(); }

void select_jdk_release(int version) {
    constexpr std::array<JdkRelease (*)(), kSupportedJdks.size()> kDescriptions = {describe_jdk17, describe_jdk21,
                                                                                   describe_jdk25};
    const auto* supported = std::ranges::find(kSupportedJdks, version);
    check(supported != kSupportedJdks.end(), "only a supported JDK is selected");
    selected_release() = kDescriptions[supported - kSupportedJdks.begin()]();
}

bool is_preview_enabled() { return std::ranges::count(vm_options().vm_arguments, "--enable-preview") != 0; }

}  // namespace jmmvm::inline runtime
