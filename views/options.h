// What the user asks to see.
#pragma once

#include <string>
#include <vector>

namespace jmmvm::views {

struct AssemblyOptions {
    bool print_assembly = false;     // -XX:+PrintAssembly
    bool print_interpreter = false;  // -XX:+PrintInterpreter
    bool intel_syntax = false;       // --syntax=intel
    // Patterns are spelled "pkg.Class::method" however they were typed, and either half may hold '*'.
    std::vector<std::string> print_patterns;  // -XX:CompileCommand=print: prints these, even without +PrintAssembly.
    std::vector<std::string> only_patterns;   // -XX:CompileCommand=compileonly: it narrows +PrintAssembly too.

    bool lists_methods() const { return print_assembly || !print_patterns.empty(); }
};

struct CompilerViews {
    bool trace = false;                       // --trace=compiler
    bool print_compilation = false;           // -XX:+PrintCompilation
    bool print_inlining = false;              // -XX:+PrintInlining
    std::vector<std::string> graph_patterns;  // -XX:PrintIR
};

// The views of a modelled execution.
struct ModelTraces {
    bool memory = false;            // --trace=memory
    bool actions = false;           // --trace=actions
    bool cache = false;             // --trace=cache
    bool cache_statistics = false;  // --stats=cache
};

}  // namespace jmmvm::views
