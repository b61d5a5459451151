// Checks for bugs in the VM itself. A fault of the Java program is never a failed check: it is a Java exception.
#pragma once

#include <source_location>
#include <string_view>

namespace jmmvm {

// Prints what went wrong and where, then aborts.
[[noreturn]] void fatal(std::string_view message, std::source_location where = std::source_location::current());

// Unlike assert, this stays in optimised builds.
inline void check(bool holds, const char* invariant, std::source_location where = std::source_location::current()) {
    if (!holds) [[unlikely]] {
        fatal(invariant, where);
    }
}

}  // namespace jmmvm
