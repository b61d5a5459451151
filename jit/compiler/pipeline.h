// The optimising compiler: from a method's bytecode and profile to machine code. docs/compiler.md follows one through.
#pragma once

#include <memory>

#include "jit/code/compiled_method.h"
#include "jit/compiler_options.h"

namespace jmmvm::jit {

struct CompileTask {
    Method* method;
    // For on-stack replacement: the loop at which the code is entered, and how many locks the frame holds there.
    std::optional<uint32_t> osr_bci = std::nullopt;
    uint32_t osr_lock_count = 0;
    bool is_preview = false;  // See CompilerObserver::previewed.
};

struct CompileResult {
    std::unique_ptr<CompiledMethod> compiled;  // Even a failure has one, whose roots must be freed.
    CompilationEvent event;
    bool is_out_of_room = false;
    bool wants_preview = false;
};

// The thread is running, but is safe for most of the time. The code is in the cache and ready to be installed.
CompileResult compile(JavaThread& thread, const CompileTask& task, const CompilerOptions& options);

}  // namespace jmmvm::jit
