#include "jmm/liveness/standstill.h"

#include <algorithm>
#include <set>

#include "jmm/core/execution.h"
#include "jmm/core/names.h"
#include "jmm/library/code_kinds.h"
#include "jmm/liveness/library_waits.h"
#include "jmm/scheduling/fiber_scheduler.h"
#include "jmm/scheduling/operation.h"
#include "jmm/sync/read_locks.h"
#include "jmm/sync/synchronization.h"
#include "runtime/classes/class_loader.h"
#include "runtime/classes/core_classes.h"
#include "runtime/frames/stack_walk.h"
#include "runtime/jdk/members.h"
#include "runtime/jni/jni_calls.h"
#include "runtime/locks/monitor.h"
#include "runtime/locks/wait_for_graph.h"
#include "runtime/natives/native_method.h"
#include "runtime/threads/thread_object.h"
#include "runtime/values/strings.h"

namespace jmmvm::jmm {
namespace {

using Reason = HaltedThread::Reason;

constexpr std::string_view kWriteLock = "java/util/concurrent/locks/ReentrantReadWriteLock$WriteLock";
constexpr std::string_view kReadLock = "java/util/concurrent/locks/ReentrantReadWriteLock$ReadLock";

const KnownField<Object*> kSyncOfWriteLock{kWriteLock, "sync"};
const KnownField<Object*> kSyncOfReadLock{kReadLock, "sync"};

struct Obstacle {
    Reason reason;
    Object* object;
};

// What the JDK's frames say that a parked thread is after.
std::optional<Obstacle> purpose_of_parking(const JavaThread& thread) {
    if (Object* lock = receiver_of(thread, kWriteLock))
        return Obstacle{Reason::kWantsWriteLock, kSyncOfWriteLock.get(lock)};
    if (Object* lock = receiver_of(thread, kReadLock))
        return Obstacle{Reason::kWantsReadLock, kSyncOfReadLock.get(lock)};
    if (Object* timer = receiver_of(thread, "java/util/TimerThread", "mainLoop"))
        return Obstacle{Reason::kAwaitsTimerTask, timer};
    Object* pool = receiver_of(thread, kThreadPool, "getTask");
    return pool != nullptr ? std::optional(Obstacle{Reason::kAwaitsTask, pool}) : std::nullopt;
}

Object* awaited_class(const ModelThread& thread) {
    for (const Class* klass = newest_class(); klass != nullptr; klass = klass->previously_loaded) {
        if (static_cast<const void*>(&klass->state) == thread.awaited_word) return klass->mirror;
    }
    return nullptr;
}

Obstacle obstacle_of(const ModelThread& thread) {
    const JavaThread& java = *thread.java;
    if (const std::optional<Obstacle> obstacle = purpose_of_parking(java)) return *obstacle;
    if (thread.has_ended && java.entering_monitor.load() != nullptr) return {Reason::kEnds, java.thread_object};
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
                 : Obstacle{Reason::kAwaitsInitialization, awaited_class(thread)};
}

const ModelThread* initializer_of(const Class& klass) {
    const auto found = std::ranges::find(execution.threads, klass.initializing_thread.load(), &ModelThread::java);
    return found == execution.threads.end() ? nullptr : *found;
}

const ModelThread* holder_of(Obstacle obstacle) {
    if (obstacle.object == nullptr) return nullptr;
    switch (obstacle.reason) {
        case Reason::kEnds:
        case Reason::kEntersMonitor: return jmm::holder_of(obstacle.object);
        case Reason::kJoins: return model_thread_of(obstacle.object);
        case Reason::kAwaitsInitialization: return initializer_of(class_of_mirror(obstacle.object));
        case Reason::kWantsWriteLock:
        case Reason::kWantsReadLock:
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

bool is_jdks(const Field* field) { return field != nullptr && kind_of(*field->holder) > CodeKind::kGenerated; }

void describe_pools(const ModelThread& thread, HaltedThread& halted) {
    if (Object* pool = pool_queueing_awaited_task(*thread.java)) halted.queueing_pool = object_name(pool);
    if (Object* pool = starved_pool_of(*thread.java)) halted.starved_pool = object_name(pool);
}

// A monitor is given up when its thread ends, but an explicit lock is not.
void describe_ended_holder(Obstacle obstacle, HaltedThread& halted) {
    const Object* holder = owner_of_synchronizer(obstacle.object);
    const bool is_reader = holder == nullptr && obstacle.reason == Reason::kWantsWriteLock;
    if (is_reader) holder = first_reader_of(obstacle.object);
    const ModelThread* thread = holder != nullptr ? model_thread_of(holder) : nullptr;
    if (holder == nullptr || (thread != nullptr && !thread->has_ended && !thread->is_shutting_down)) return;
    halted.has_holder_ended = true;
    halted.holder = to_utf8(jdk::kThreadName.get(holder));
    if (is_reader && std::ranges::count(halted.readers, halted.holder) == 0) halted.readers.push_back(halted.holder);
}

HaltedThread describe(EndlessLoop& loop) {
    HaltedThread halted;
    halted.name = loop.thread().name();
    halted.where = loop.proof().where;
    halted.wait = loop.proof().timed_wait;
    describe_pools(loop.thread(), halted);
    // A stale read is not to blame if the newest values would not end the loop either.
    const auto newest = [](const LoopRead& read) { return std::optional(read.variable.in_heap()); };
    const std::optional<LoopProof> despite_news =
        misses_a_write(&loop) ? prove_endless(*loop.thread().java, newest) : std::nullopt;
    for (const LoopRead& read : (despite_news ? *despite_news : loop.proof()).reads) {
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
                                     field == nullptr, unseen, is_jdks(field)});
    }
    return halted;
}

// `holder` is set to the thread that it waits for, if there is one.
HaltedThread describe_blocked(const ModelThread& thread, const ModelThread*& holder) {
    const Obstacle obstacle = obstacle_of(thread);
    holder = holder_of(obstacle);
    HaltedThread halted{.name = thread.name(),
                        .reason = obstacle.reason,
                        .where = program_location(thread.java->top_frame),
                        .object = obstacle.object != nullptr ? name_of_lock(obstacle.object) : "",
                        .holder = holder != nullptr ? holder->name() : "",
                        .conditions = {}};
    halted.wait = library_wait_of(*thread.java);
    describe_pools(thread, halted);
    if (obstacle.reason != Reason::kEntersMonitor && obstacle.reason != Reason::kWaits)
        describe_ended_holder(obstacle, halted);
    if (obstacle.reason != Reason::kWantsWriteLock) return halted;
    for (const ModelThread* other : execution.threads) {
        const Object* thread_object = other->java->thread_object;
        if (thread_object == nullptr || !holds_read_lock(thread_object, obstacle.object)) continue;
        if (std::ranges::count(halted.readers, other->name()) == 0) halted.readers.push_back(other->name());
        if (holder == nullptr || other == &thread) holder = other;
    }
    return halted;
}

std::optional<LoopCondition> describe_stale_read(const StaleRead& read) {
    for (const std::unique_ptr<Shadow>& shadow : execution.shadows.all()) {
        if (shadow->serial != static_cast<uint64_t>(read.variable) >> 32) continue;
        Place place;
        shadow->for_each_cell([&](Cell& cell) {
            if (cell.type != BasicType::kVoid && Place{shadow.get(), &cell}.key() == read.variable)
                place = {shadow.get(), &cell};
        });
        if (place.cell == nullptr) break;
        const Variable variable = place.variable();
        const bool is_object = variable.is_reference() && read.value != 0;
        return LoopCondition{variable_name(variable),
                             is_object ? "an older object" : value_text(variable, read.value),
                             read.where,
                             place.cell->field == nullptr,
                             unseen_write({.variable = variable, .value = read.value}),
                             is_jdks(place.cell->field)};
    }
    return std::nullopt;
}

bool is_shown(const ModelThread& thread) {
    if (thread.java->thread_object == nullptr) return false;
    return thread.is_modelled() || works_for_program(thread) || (!thread.is_system && thread.is_blocked());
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
        if (!is_shown(*thread)) continue;
        threads.push_back(thread);
        holders.push_back(nullptr);
        const auto loop = std::ranges::find(loops, thread, [](const EndlessLoop* other) { return &other->thread(); });
        if (loop != loops.end()) {
            ending.halted.push_back(describe(**loop));
            continue;
        }
        ending.halted.push_back(describe_blocked(*thread, holders.back()));
    }
    ending.cycle = find_cycle(threads, holders);
    // Those that only wait for the others to end are left out, so that it does not matter which thread is which.
    std::set<std::string> places;
    for (const HaltedThread& halted : ending.halted) {
        if (halted.reason == Reason::kJoins || halted.where.method == nullptr) continue;
        places.insert(halted.reason == Reason::kLoops ? halted.where.method->source_signature()
                                                      : describe_location(*halted.where.method, halted.where.bci));
    }
    for (const std::string& place : places) ending.site += place + " ";
    const bool is_loop_to_blame = std::ranges::any_of(
        loops, [](EndlessLoop* loop) { return !loop->thread().java->is_daemon || misses_a_write(loop); });
    ending.status = is_loop_to_blame && ending.cycle.empty() ? Status::kStuck : Status::kDeadlock;
    return ending;
}

Ending describe_unfinished() {
    Ending ending{.status = Status::kTimeLimit};
    for (const ModelThread* thread : execution.threads) {
        if (!is_shown(*thread)) continue;
        const Frame* top = thread->java->top_frame;
        const bool is_outside = top != nullptr && !top->is_entry() && top->method->kind == MethodKind::kNative &&
                                native_of(*top->method).function == kUnlinkedJniMethod.function;
        if (thread->is_blocked() && thread->deadline.is_never()) {
            const ModelThread* holder = nullptr;
            ending.halted.push_back(describe_blocked(*thread, holder));
            continue;
        }
        HaltedThread& halted = ending.halted.emplace_back();
        halted.name = thread->name();
        halted.reason = is_outside ? Reason::kAwaitsOutside : thread->is_blocked() ? Reason::kSleeps : Reason::kRuns;
        halted.where = program_location(thread->java->top_frame);
        halted.wait = library_wait_of(*thread->java);
        const auto stale = thread->last_stale_read ? describe_stale_read(*thread->last_stale_read) : std::nullopt;
        if (stale && stale->unseen) halted.conditions.push_back(*stale);
    }
    return ending;
}

std::string busy_thread_text() {
    for (const ModelThread* thread : execution.threads) {
        const OperationKind kind = thread->pending != nullptr ? thread->pending->kind : OperationKind::kLocal;
        if (!thread->is_modelled() || thread->is_blocked() || kind == OperationKind::kJoin ||
            kind == OperationKind::kPark)
            continue;
        const CodeLocation where = program_location(thread->java->top_frame);
        if (where.method != nullptr)
            return "; " + thread->name() + " is at " + describe_location(*where.method, where.bci);
    }
    return {};
}

std::string timed_waits_text() {
    constexpr size_t kMostThreads = 4;
    std::string text;
    for (size_t count = 0; const ModelThread* thread : execution.threads) {
        if (!thread->is_modelled() || !thread->is_blocked() || thread->deadline.is_never()) continue;
        const CodeLocation where = program_location(thread->java->top_frame);
        const LibraryWait wait = library_wait_of(*thread->java);
        if (wait.call.empty() || ++count > kMostThreads) continue;
        text += "; " + thread->name() + " is in " + wait.call + " at " + describe_location(*where.method, where.bci);
        if (!wait.running_pool.empty()) text += ", but nobody has called shutdown() on " + wait.running_pool;
    }
    return text;
}

bool works_for_program(const ModelThread& thread) {
    const CodeLocation where = thread.is_system ? program_location(thread.java->top_frame) : CodeLocation{};
    return where.method != nullptr && kind_of(*where.method->holder) == CodeKind::kProgram;
}

std::optional<EndlessLoop> find_endless_loop(ModelThread& thread) {
    if (thread.vm_action_depth != 0 || thread.java->top_frame == nullptr) return std::nullopt;
    std::optional<LoopProof> proof =
        prove_endless(*thread.java, [&](const LoopRead& read) { return steady_value(thread, read); });
    if (!proof) return std::nullopt;
    return EndlessLoop(thread, std::move(*proof));
}

bool misses_a_write(EndlessLoop* loop) {
    return std::ranges::any_of(loop->proof().reads,
                               [](const LoopRead& read) { return read.decides && unseen_write(read); });
}

bool is_worth_a_verdict(std::span<EndlessLoop* const> loops) {
    return std::ranges::any_of(loops, misses_a_write) ||
           std::ranges::none_of(loops, [](EndlessLoop* loop) { return loop->proof().prints; });
}

}  // namespace jmmvm::jmm
