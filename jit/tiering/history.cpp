#include "jit/tiering/history.h"

#include <algorithm>
#include <unordered_map>
#include <unordered_set>

#include "jit/code/code_cache.h"
#include "jit/code/compiled_frames.h"
#include "jit/template/stream/stream.h"
#include "jit/tiering/dependencies.h"
#include "jit/tiering/profile.h"
#include "jit/tiering/transitions.h"
#include "runtime/classes/unloading.h"
#include "vm/objects/class.h"

namespace jmmvm::jit {
namespace {

Mutex mutex;
// Never destroyed, since daemon threads run on while the process exits.
auto& histories = *new std::unordered_map<const Method*, MethodHistory>;
auto& invalid_code = *new std::vector<std::unique_ptr<CompiledMethod>>;
size_t invalid_size = 0;
bool has_freed_code = false;

void read_counts(Stream& stream, MethodProfile& profile) {
    const MutexGuard guard(stream_mutex());
    for (const Site& site : stream.sites) {
        const auto data = [&](uint32_t index) {
            return std::atomic_ref(stream.instruction(site)[site.shape.data_position(index)])
                .load(std::memory_order_relaxed);
        };
        BytecodeProfile& bytecode = profile.bytecodes[site.bci];
        bytecode.has_thrown |= site.has_thrown;
        // A type check that has seen only null runs without being linked.
        const bool checks_type =
            site.shape.operation == Operation::kCheckCast || site.shape.operation == Operation::kInstanceOf;
        if (site.shape.is(Variant::kUnlinked) && !checks_type) bytecode.is_unrun = !site.has_run && !site.has_thrown;
        switch (site.shape.operation) {
            case Operation::kMethodEntry: profile.calls = stream.call_count(); break;
            case Operation::kInvoke:
                bytecode.receivers = from_low_address<ReceiverProfile>(data(kInvokeReceivers));
                break;
            case Operation::kBranch:
                bytecode.taken = data(kBranchTaken);
                bytecode.not_taken = data(kBranchNotTaken);
                break;
            default: break;
        }
    }
}

// The stream's flag makes the interpreter go through Method::compiled_entry, which therefore changes first on the way
// in and last on the way out.
void set_entry(Method& method, const CompiledMethod* compiled) {
    Stream& stream = Stream::of(method);
    const std::atomic_ref flag(stream.code()[stream.sites.front().shape.data_position(kIsCompiled)]);
    if (compiled == nullptr) flag.store(0);
    method.compiled_entry.store(compiled == nullptr ? uncompiled_entry(method) : compiled->code.data());
    if (compiled != nullptr) flag.store(1);
}

// A thread reaches no safepoint between reading an entry point and being in that code, so the stacks tell all.
void free_invalid_code_unless_running(const LockedThreads& threads) {
    std::unordered_set<const CompiledMethod*> running;
    for (const JavaThread* each : threads.all()) {
        for_each_compiled_frame(*each, [&](const CompiledFrame& frame) { running.insert(&frame.code()); });
    }
    std::erase_if(invalid_code, [&](const std::unique_ptr<CompiledMethod>& compiled) {
        if (running.contains(compiled.get())) return false;
        remove_dependencies(*compiled);
        free_code(*compiled);
        has_freed_code = true;
        return true;
    });
    invalid_size = 0;  // What is still running does not count towards the next attempt.
}

}  // namespace

Mutex& history_mutex() { return mutex; }

MethodHistory& history_of(const Method& method) { return histories[&method]; }

void record_trap(CodeLocation location, Trap trap) {
    auto& traps = history_of(*location.method).traps;
    if (std::ranges::count(traps, std::pair(location.bci, trap)) == 0) traps.emplace_back(location.bci, trap);
}

MethodProfile profile_of(const Method& method) {
    MethodProfile profile;
    profile.bytecodes.resize(method.code->bytecode.size());
    if (is_translated(method)) read_counts(Stream::of(method), profile);
    const MutexGuard guard(mutex);
    if (const auto found = histories.find(&method); found != histories.end()) {
        const MethodHistory& history = found->second;
        for (const auto& [bci, trap] : history.traps) profile.bytecodes[bci].traps |= 1U << static_cast<int>(trap);
        profile.code_size = history.code == nullptr ? 0 : history.code->hot_size;
        profile.invalidations = history.invalidations;
        profile.is_uncompilable = history.is_uncompilable;
    }
    return profile;
}

bool install(std::unique_ptr<CompiledMethod>& compiled) {
    if (!add_dependencies(*compiled)) return false;
    MethodHistory& history = history_of(*compiled->method);
    finish_code(*compiled);
    compiled->is_callable = true;
    history.loop_rounds = 0;
    if (compiled->osr_bci) {
        history.osr_code.push_back(compiled.release());
    } else {
        history.code = compiled.release();
        set_entry(*history.code->method, history.code);
    }
    return true;
}

void invalidate(CompiledMethod& compiled, std::string_view reason, InlinedLocation where) {
    if (!std::exchange(compiled.is_callable, false)) return;
    MethodHistory& history = history_of(*compiled.method);
    if (compiled.osr_bci) {
        std::erase(history.osr_code, &compiled);
    } else {
        history.code = nullptr;
        set_entry(*compiled.method, nullptr);
    }
    ++history.invalidations;
    history.calls = history.loop_rounds = 0;
    invalid_code.emplace_back(&compiled);
    invalid_size += compiled.code.size();
    if (compiled.method->holder->mirror == nullptr) return;  // It goes with its class, which is no news.
    publish(InvalidationEvent{compiled.id, compiled.method, compiled.osr_bci, std::string(reason), std::move(where)});
}

size_t invalid_code_size() { return invalid_size; }
bool take_news_of_freed_code() { return std::exchange(has_freed_code, false); }

void free_invalid_code(JavaThread& thread) {
    const LockedThreads threads(thread);
    const WorldStop stop(threads);
    const MutexGuard guard(mutex);
    free_invalid_code_unless_running(threads);
}

void free_code_that_lost_a_root(const LockedThreads& threads) {
    const MutexGuard guard(mutex);
    std::vector<CompiledMethod*> dead;
    const auto look_at = [&](CompiledMethod* compiled) {
        const auto is_cleared = [](Object** root) { return *root == nullptr; };
        if (compiled != nullptr && std::ranges::any_of(compiled->roots, is_cleared)) dead.push_back(compiled);
    };
    for (const auto& [method, history] : histories) {
        look_at(history.code);
        std::ranges::for_each(history.osr_code, look_at);
    }
    std::ranges::sort(dead, {}, &CompiledMethod::id);
    for (CompiledMethod* compiled : dead) {
        invalidate(*compiled, "a class or an object that it used has been collected");
        --history_of(*compiled->method).invalidations;  // It has lost no bet, so the next code may bet as boldly.
    }
    // Code that was invalid already may point at unloaded classes too.
    if (!invalid_code.empty()) free_invalid_code_unless_running(threads);
}

void forget_histories_of_unloaded_methods() {
    const MutexGuard guard(mutex);
    std::erase_if(histories, [](const auto& entry) { return is_unloading(entry.first); });
}

}  // namespace jmmvm::jit
