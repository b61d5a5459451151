#include "jit/tiering/tiering.h"

#include <algorithm>

#include "jit/template/stream/stream.h"
#include "jit/template/stream/superinstructions.h"
#include "jit/tiering/compile_queue.h"
#include "jit/tiering/history.h"
#include "runtime/classes/class_loader.h"
#include "runtime/threads/java_thread.h"

namespace jmmvm::jit {
namespace {

// The interpreter asks again after at most this many calls or rounds.
constexpr Word kLongestCountdown = 500;
constexpr Word kCountdownIfHopeless = 1 << 20;

// A loop round is less work than a call. And a call with many rounds is worth moving out of the interpreter half-way.
constexpr uint64_t kRoundsPerCall = 8;
constexpr uint64_t kOsrThresholdFactor = 5;
constexpr uint64_t kRoundsOfLongCall = 2000;
constexpr uint32_t kCallsOnOsrCode = 3;

// A rare event does not pay for a new compilation: code may lose this many bets, and more each time that it is remade.
constexpr uint32_t kToleratedTraps = 8;

// The compiler recurses as deep as it inlines.
constexpr uintptr_t kStackForCompiling = 192 * kKilobyte;

CompilerOptions options;
std::atomic<bool> has_booted = false;

Word countdown() { return std::clamp(options.threshold, 1U, kLongestCountdown); }

// Starts the instruction's next countdown, and returns how far the last one went.
Word restart_countdown(Frame& frame, Word next) {
    Stream& stream = Stream::of(*frame.method);
    const Site& site = stream.site_at(frame.pc);
    const auto data = [&](uint32_t index) {
        return std::atomic_ref(stream.instruction(site)[site.shape.data_position(index)]);
    };
    data(kCountdown).store(next - 1, std::memory_order_relaxed);
    const Word total = data(kCountedUpTo).fetch_add(next, std::memory_order_relaxed);
    if (total >= kWarmUp && site.shape.is(Variant::kCounting)) form_superinstructions(frame);
    return total;
}

bool may_compile_now(const JavaThread& thread) {
    return has_booted && (options.compiles_in_background || reinterpret_cast<uintptr_t>(__builtin_frame_address(0)) >
                                                                thread.native_stack_limit + kStackForCompiling);
}

bool is_compiled_at_first_call(const Method& method) {
    return options.compiles_at_first_call && (!options.spares_library || is_program_class(*method.holder));
}

// These return whether the caller is to submit the method.
bool claim(const Method& method, MethodHistory& history) {
    if (history.code != nullptr || history.is_being_compiled || history.is_uncompilable) return false;
    history.is_uncompilable = method.kind != MethodKind::kBytecode || options.excludes(method);
    return history.is_being_compiled = !history.is_uncompilable;
}

bool claim_if_hot(const Method& method, MethodHistory& history) {
    const bool is_hot = history.calls + history.loop_rounds / kRoundsPerCall >= options.threshold ||
                        (is_compiled_at_first_call(method) && history.invalidations < kToleratedTraps);
    return is_hot && claim(method, history);
}

std::span<LockRecord> records_of(const JavaThread& thread, const Frame& frame) {
    LockRecord* first = thread.locks.top;
    while (first[-1].frame == &frame) --first;
    return {first, thread.locks.top};
}

// 0 if the frame has to go on in the interpreter.
uintptr_t prepare_osr_entry(JavaThread& thread, const MethodHistory& history, uint32_t bci) {
    Frame& frame = *thread.top_frame;
    const std::span<LockRecord> records = records_of(thread, frame);
    const auto found = std::ranges::find_if(history.osr_code, [&](const CompiledMethod* code) {
        return code->osr_bci == bci && code->osr_lock_count == records.size();
    });
    if (found == history.osr_code.end()) return 0;
    Slot* next = std::copy_n(frame.slots(), frame.method->code->max_locals, thread.arguments.begin());
    for (LockRecord& record : records) {
        *next++ = Slot::of(record.object);
        record.frame = reinterpret_cast<Frame*>(LockRecord::kCompiledFrame);
    }
    return low_address((*found)->code.data());
}

}  // namespace

void configure_tiering(const CompilerOptions& chosen) {
    options = chosen;
    if (options.compiles_at_first_call) options.compiles_in_background = false;
    start_profiling(options.compiles_at_first_call ? 0 : countdown() - 1);
}

const CompilerOptions& compiler_options() { return options; }

void start_compiling() { has_booted = true; }

void on_hot_method(JavaThread& thread) {
    Method& method = *thread.top_frame->method;
    bool is_claimed = false;
    Word next = is_compiled_at_first_call(method) ? 1 : countdown();
    {
        const MutexGuard guard(history_mutex());
        MethodHistory& history = history_of(method);
        history.calls += next;
        is_claimed = may_compile_now(thread) && claim_if_hot(method, history);
        if (history.is_uncompilable) next = kCountdownIfHopeless;
    }
    restart_countdown(*thread.top_frame, next);
    if (is_claimed) submit(thread, {&method});
}

Result<uintptr_t> on_hot_loop(JavaThread& thread) {
    Frame& frame = *thread.top_frame;
    Method& method = *frame.method;
    Stream& stream = Stream::of(method);
    const uint32_t bci = stream.site_at(frame.pc).bci;
    const auto lock_count = static_cast<uint32_t>(records_of(thread, frame).size());
    restart_countdown(frame, countdown());
    std::optional<CompileTask> task;
    {
        const MutexGuard guard(history_mutex());
        MethodHistory& history = history_of(method);
        // Code that starts in a loop counts nothing, and knows less than code that starts at the method's entry.
        const uint32_t calls = stream.call_count();
        const bool has_outgrown_osr =
            !history.osr_code.empty() && calls >= kCallsOnOsrCode && may_compile_now(thread) && claim(method, history);
        if (const uintptr_t entry = has_outgrown_osr ? 0 : prepare_osr_entry(thread, history, bci)) return entry;
        history.loop_rounds += countdown();
        if (!may_compile_now(thread)) return 0;

        // If the method is called often enough, its next call will soon be a compiled one anyway.
        const bool is_long_call =
            history.code != nullptr || history.is_uncompilable || history.loop_rounds >= kRoundsOfLongCall * calls;
        if (!has_outgrown_osr && options.replaces_on_stack && is_long_call &&
            history.loop_rounds >= kOsrThresholdFactor * options.threshold && !history.is_being_compiled_for_osr &&
            std::ranges::count(history.uncompilable_loops, bci) == 0) {
            if (options.excludes(method) || method.code->max_locals + lock_count > thread.arguments.size()) {
                history.uncompilable_loops.push_back(bci);
            } else {
                history.is_being_compiled_for_osr = true;
                task = {&method, bci, lock_count};
            }
        } else if (has_outgrown_osr || (calls > 1 && claim_if_hot(method, history))) {
            task = {&method};
        }
    }
    if (task) submit(thread, *task);
    return 0;
}

void note_trap(CompiledMethod& compiled, const Safepoint& safepoint, Trap trap) {
    constexpr uint32_t kMostDoublings = 16;
    const Scope& scope = compiled.scopes[safepoint.scope];
    const MutexGuard guard(history_mutex());
    record_trap({scope.method, scope.bci}, trap);
    const uint32_t tolerated = kToleratedTraps
                               << std::min(history_of(*compiled.method).invalidations / 4, kMostDoublings);
    if (++compiled.trap_count >= tolerated && compiled.is_callable)
        invalidate(compiled, explanation_of(trap), compiled.location_of(safepoint));
}

}  // namespace jmmvm::jit
