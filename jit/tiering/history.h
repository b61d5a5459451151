// What has become of each method that got warm: its compiled code, and the bets that earlier code has lost.
//
// One mutex guards all this. Its holder reaches no safepoint.
#pragma once

#include <memory>

#include "jit/code/compiled_method.h"
#include "runtime/threads/mutex.h"
#include "runtime/threads/safepoint.h"

namespace jmmvm::jit {

struct MethodHistory {
    CompiledMethod* code = nullptr;
    std::vector<CompiledMethod*> osr_code;
    std::vector<uint32_t> uncompilable_loops;
    std::vector<std::pair<uint32_t, Trap>> traps;  // By bci.

    // In the interpreter, since the last code came or went.
    uint64_t calls = 0;
    uint64_t loop_rounds = 0;

    uint32_t invalidations = 0;
    bool is_uncompilable = false;
    bool is_being_compiled = false;  // Or queued.
    bool is_being_compiled_for_osr = false;
};

Mutex& history_mutex();

// ---- These require the mutex. ----

MethodHistory& history_of(const Method& method);
void record_trap(CodeLocation location, Trap trap);

// False, and nothing happens, if a class that was linked during the compilation has broken an assumption.
bool install(std::unique_ptr<CompiledMethod>& compiled);

// No call will enter it any more. The frames that are in it run on. Does nothing the second time.
void invalidate(CompiledMethod& compiled, std::string_view reason, InlinedLocation where = {});

// How much code has become invalid since the last was freed.
size_t invalid_code_size();
// Whether any has been freed since the last time that this was asked.
bool take_news_of_freed_code();

// ---- This takes the mutex, and stops the world. ----

void free_invalid_code(JavaThread& thread);

// ---- These take the mutex, after a full collection, while the world is still stopped. ----

void free_code_that_lost_a_root(const LockedThreads& threads);
void forget_histories_of_unloaded_methods();

}  // namespace jmmvm::jit
