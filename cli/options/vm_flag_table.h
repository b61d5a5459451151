// The table of -XX flags. Each is defined once, here, for parsing, help and HotSpotDiagnosticMXBean.getVMOption.
#pragma once

#include <cstdint>
#include <limits>
#include <span>
#include <string_view>
#include <variant>

#include "cli/options/settings.h"

namespace jmmvm::cli {

struct SwitchFlag {
    bool& (*field)(Settings&);
};

struct NumberFlag {
    int64_t (*get)(Settings&);
    void (*set)(Settings&, int64_t);
    int64_t min = 0;
    int64_t max = std::numeric_limits<int32_t>::max();
    int64_t step = 1;
};

struct TextFlag {
    std::string_view value_name;
    void (*apply)(Settings&, std::string_view);
};

// Describes something that jmmvm does in one way only. Any other value is refused.
struct FixedFlag {
    std::variant<bool, int64_t> value;
};

struct FlagDefinition {
    std::string_view name;
    std::variant<SwitchFlag, NumberFlag, TextFlag, FixedFlag> kind;
    std::string_view help;  // For a fixed flag, why it is fixed.
};

std::span<const FlagDefinition> flag_definitions();

// Flags that tune what jmmvm does not have, such as a second compiler, and that no program can observe.
bool is_harmless_switch(std::string_view name);
bool is_harmless_setting(std::string_view name);

// Flags of HotSpot that a user would miss: they are refused, with a reason. Empty for any other name.
std::string_view why_flag_is_refused(std::string_view name);

}  // namespace jmmvm::cli
