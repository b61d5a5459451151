// HotSpot's -XX flags, under their own names and limits.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "cli/options/settings.h"

namespace jmmvm {

// Applies what follows "-XX:": "+Name", "-Name" or "Name=value".
void apply_vm_flag(Settings& settings, std::string_view text);

// For the options that are another name for a flag, such as -Xmx.
void set_vm_flag(Settings& settings, std::string_view name, int64_t value);

// After the last option: checks the limits that flags put on each other, and lists every flag in VmOptions::flags.
void finish_vm_flags(Settings& settings);

struct FlagUsage {
    std::string syntax;     // "-XX:+PrintAssembly", "-XX:PreBlockSpin=N"
    std::string_view help;  // Empty for a flag that is only accepted.
};

std::vector<FlagUsage> vm_flag_usages();

// "-XX:+UseBiasedLocking", "-XX:PreBlockSpin=10"
std::string flag_as_argument(const VmFlag& flag);

}  // namespace jmmvm
