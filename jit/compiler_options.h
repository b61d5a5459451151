// What the command line can set about the compiler. docs/compiler.md lists the flags.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "vm/address_space.h"
#include "vm/forward.h"

namespace jmmvm::jit {

// Each is spelled "pkg.Class::method", and either half may hold '*'.
using MethodPatterns = std::vector<std::string>;

// A pattern for one of the program's own classes may leave out the package.
bool matches_any(const MethodPatterns& patterns, const Method& method);

struct CompilerOptions {
    bool compiles_at_first_call = false;             // -Xcomp
    bool compiles_in_background = true;              // -Xbatch turns it off.
    bool replaces_on_stack = true;                   // -XX:+UseOnStackReplacement
    bool spares_library = false;                     // With -Xcomp: the JDK's methods wait until they are hot.
    uint32_t threshold = 2000;                       // -XX:CompileThreshold
    size_t code_cache_size = kCodeCacheRegion.size;  // -XX:ReservedCodeCacheSize

    bool inlines = true;                       // -XX:+Inline
    bool analyses_escapes = true;              // -XX:+DoEscapeAnalysis
    bool eliminates_allocations = true;        // -XX:+EliminateAllocations
    bool eliminates_locks = true;              // -XX:+EliminateLocks; coarsening too, as in HotSpot.
    std::vector<std::string> disabled_passes;  // -XX:DisablePass
    bool uses_only_sse2 = false;               // -XX:UseSSE=2
    bool verifies_graphs = false;              // -XX:+VerifyIR; the checked build always does.

    bool ends_stale_loops = true;    // --stale-loops
    bool deoptimizes_a_lot = false;  // -XX:+DeoptimizeALot

    // -XX:CompileCommand
    MethodPatterns excluded;
    MethodPatterns only_compiled;
    MethodPatterns always_inlined;
    MethodPatterns never_inlined;

    bool excludes(const Method& method) const {
        return matches_any(excluded, method) || (!only_compiled.empty() && !matches_any(only_compiled, method));
    }
};

// What -XX:DisablePass accepts, in the order of the pipeline.
std::vector<std::string> optional_pass_names();

}  // namespace jmmvm::jit
