#include "jmm/liveness/standstill.h"

#include <algorithm>

#include "jmm/core/execution.h"
#include "jmm/core/names.h"
#include "jmm/library/code_kinds.h"
#include "jmm/scheduling/fiber_scheduler.h"
#include "jmm/scheduling/operation.h"
#include "jmm/sync/synchronization.h"
#include "runtime/classes/core_classes.h"
#include "runtime/jdk/members.h"
#include "runtime/locks/monitor.h"
#include "runtime/locks/wait_for_graph.h"
#include "runtime/threads/thread_object.h"

namespace jmmvm::jmm {
namespace {

using Reason = HaltedThread::Reason;

struct Obstacle {
    Reason reason;
    Object* object;
};

Obstacle obstacle_of(const ModelThread& thread) {
    const JavaThread& java = *thread.java;
    if (const Operation* held_back = thread.pending; held_back != nullptr && held_back->kind != OperationKind::kPark) {
        if (held_back->kind == OperationKind::kLock) return {Reason::kParks, held_back->place.shadow->object};
        const bool is_class = held_back->kind == OperationKind::kInitialize;
        const bool is_join = held_back->kind == OperationKind::kJoin;
        return {is_class  ? Reason::kAwaitsInitialization
                : is_join ? Reason::kJoins
                          : Reason::kEntersMonitor,
                held_back->place.shadow->object};
    }
    if (const Monitor* monitor = java.entering_monitor.load()) return {Reason::kEntersMonitor, monitor->object()};
    if (const Monitor* monitor = java.waiting_monitor.load()) {
        return {thread.is_in_bookkeeping() ? Reason::kJoins : Reason::kWaits, monitor->object()};
    }
    const bool parks = thread.pending != nullptr || thread_status(java) != ThreadStatus::kRunnable;
    return parks ? Obstacle{Reason::kParks, jdk::kThreadParkBlocker.get(java.thread_object)}
                 : Obstacle{Reason::kAwaitsInitialization, nullptr};
}

const ModelThread* initializer_of(const Class& klass) {
    const auto found = std::ranges::find(execution.threads, klass.initializing_thread.load(), &ModelThread::java);
    return found == execution.threads.end() ? nullptr : *found;
}

const ModelThread* holder_of(Obstacle obstacle) {
    if (obstacle.object == nullptr) return nullptr;
    switch (obstacle.reason) {
        case Reason::kEntersMonitor: return jmm::holder_of(obstacle.object);
        case Reason::kJoins: return model_thread_of(obstacle.object);
        case Reason::kAwaitsInitialization: return initializer_of(class_of_mirror(obstacle.object));
        case Reason::kParks: {
            const Object* owner = owner_of_synchronizer(obstacle.object);
            return owner != nullptr ? model_thread_of(owner) : nullptr;
        }
        default: return nullptr;
    }
}

std::optional<UnseenWrite> unseen_write(const LoopRead& read) {
    const Bits newest = read.variable.in_heap();
    if (!read.value || newest == *read.value) return std::nullopt;
    const ActionRecord& write = place_of(read.variable).cell->last_write;
    const ModelThread* writer = thread_of(write.epoch);
    return UnseenWrite{writer != nullptr ? writer->name() : "another thread", value_text(read.variable, newest),
                       site_of(write.site).in_program()};
}

bool misses_a_write(EndlessLoop* loop) {
    return std::ranges::any_of(loop->proof().reads,
                               [](const LoopRead& read) { return read.decides && unseen_write(read); });
}

HaltedThread describe(EndlessLoop& loop) {
    HaltedThread halted;
    halted.name = loop.thread().name();
    halted.where = loop.proof().where;
    for (const LoopRead& read : loop.proof().reads) {
        const Field* field = field_at(read.variable.base, read.variable.offset);
        const std::optional<UnseenWrite> unseen = unseen_write(read);
        if (!read.decides || (!unseen && field != nullptr && field->flags.is_final())) continue;
        if (read.variable.address() == liveness_of(read.variable.base).address() && field != nullptr &&
            field->holder == core_classes().thread) {
            halted.conditions.push_back(
                {object_name(read.variable.base) + ".isAlive()", "true", read.where, false, {}});
            continue;
        }
        halted.conditions.push_back({variable_name(read.variable), value_text(read.variable, *read.value), read.where,
                                     field == nullptr, unseen});
    }
    return halted;
}

std::vector<size_t> find_cycle(const std::vector<const ModelThread*>& threads,
                               const std::vector<const ModelThread*>& holders) {
    std::vector<std::optional<size_t>> waits_for(threads.size());
    for (size_t index = 0; index < threads.size(); ++index) {
        const auto holder = std::ranges::find(threads, holders[index]);
        if (holder != threads.end()) waits_for[index] = holder - threads.begin();
    }
    std::vector<std::vector<size_t>> cycles = find_wait_cycles(waits_for);
    if (cycles.empty()) return {};
    std::vector<size_t>& cycle = cycles.front();
    std::ranges::rotate(cycle, std::ranges::min_element(cycle));  // The oldest thread is named first.
    return cycle;
}

}  // namespace

Ending explain_standstill(std::span<EndlessLoop* const> loops) {
    Ending ending;
    std::vector<const ModelThread*> threads;
    std::vector<const ModelThread*> holders;
    for (const ModelThread* thread : execution.threads) {
        if (!thread->is_modelled() || thread->java->thread_object == nullptr) continue;
        threads.push_back(thread);
        holders.push_back(nullptr);
        const auto loop = std::ranges::find(loops, thread, [](const EndlessLoop* other) { return &other->thread(); });
        if (loop != loops.end()) {
            ending.halted.push_back(describe(**loop));
            continue;
        }
        const Obstacle obstacle = obstacle_of(*thread);
        holders.back() = holder_of(obstacle);
        ending.halted.push_back({.name = thread->name(),
                                 .reason = obstacle.reason,
                                 .where = program_location(thread->java->top_frame),
                                 .object = obstacle.object != nullptr ? object_name(obstacle.object) : "",
                                 .holder = holders.back() != nullptr ? holders.back()->name() : "",
                                 .conditions = {}});
    }
    ending.cycle = find_cycle(threads, holders);
    const bool is_loop_to_blame = std::ranges::any_of(
        loops, [](EndlessLoop* loop) { return !loop->thread().java->is_daemon || misses_a_write(loop); });
    ending.status = is_loop_to_blame && ending.cycle.empty() ? Status::kStuck : Status::kDeadlock;
    return ending;
}

std::optional<EndlessLoop> find_endless_loop(ModelThread& thread) {
    if (thread.vm_action_depth != 0 || thread.java->top_frame == nullptr) return std::nullopt;
    std::optional<LoopProof> proof =
        prove_endless(*thread.java, [&](const LoopRead& read) { return steady_value(thread, read); });
    if (!proof) return std::nullopt;
    return EndlessLoop(thread, std::move(*proof));
}

bool is_worth_a_verdict(std::span<EndlessLoop* const> loops) {
    return std::ranges::any_of(loops, misses_a_write) ||
           std::ranges::none_of(loops, [](EndlessLoop* loop) { return loop->proof().prints; });
}

}  // namespace jmmvm::jmm
