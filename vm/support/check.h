// Checks for bugs in the VM itself. A fault of the Java program is never a failed check: it is a Java exception.
#pragma once

#include <source_location>
#include <string_view>

#ifndef JMMVM_CHECKED
#define JMMVM_CHECKED false
#endif

namespace jmmvm::inline vm {

// Prints what went wrong and where, then aborts.
[[noreturn]] void fatal(std::string_view message, std::source_location where = std::source_location::current());

// Unlike assert, this stays in optimised builds.
constexpr void check(bool holds, const char* invariant, std::source_location where = std::source_location::current()) {
    if (!holds) [[unlikely]] {
        fatal(invariant, where);
    }
}

// Whether this is the checked build (cmake -DJMMVM_CHECKED=ON), which also tests the invariants that cost time.
inline constexpr bool kCheckedBuild = JMMVM_CHECKED;

}  // namespace jmmvm::inline vm

// A check for hot paths. Every build compiles the condition, but only the checked build evaluates it.
#define DEBUG_CHECK(condition, invariant)                                               \
    do {                                                                                \
        if constexpr (::jmmvm::kCheckedBuild) ::jmmvm::check((condition), (invariant)); \
    } while (false)
