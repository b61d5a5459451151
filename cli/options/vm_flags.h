// HotSpot's -XX flags, under their own names and limits.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "cli/options/settings.h"

namespace jmmvm::cli {

// Applies what follows "-XX:": "+Name", "-Name" or "Name=value".
void apply_vm_flag(Settings& settings, std::string_view text);

// For the options that are another name for a flag, such as -Xmx.
void set_vm_flag(Settings& settings, std::string_view name, int64_t value);

// After the last option: checks the limits that flags put on each other, and lists every flag in VmOptions::flags.
void finish_vm_flags(Settings& settings);

struct FlagUsage {
    std::string syntax;  // "-XX:+PrintAssembly", "-XX:PreBlockSpin=N"
    std::string_view help;
};

// Of the flags that do something.
std::vector<FlagUsage> vm_flag_usages();

inline constexpr std::string_view kAboutVmFlags =
    "A number shown is the default; 0 for a size leaves the choice to the VM.\n"
    "Flags that only tune a compiler or HotSpot's own machinery are accepted and change nothing.\n"
    "A flag that would change what a program observes, and that jmmvm lacks, is refused.\n";

// "-XX:+UseBiasedLocking", "-XX:PreBlockSpin=10"
std::string flag_as_argument(const VmFlag& flag);

}  // namespace jmmvm::cli
