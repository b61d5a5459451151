// Reads the stopped threads into a snapshot, and finds the deadlocks in one.
#include "runtime/locks/thread_snapshot.h"

#include <algorithm>
#include <ranges>
#include <unordered_map>

#include "runtime/classes/unloading.h"
#include "runtime/frames/stack_walk.h"
#include "runtime/frames/virtual_frames.h"
#include "runtime/jdk/members.h"
#include "runtime/locks/jni_monitors.h"
#include "runtime/locks/lock_holder.h"
#include "runtime/locks/monitor.h"
#include "runtime/locks/wait_for_graph.h"
#include "runtime/memory/global_roots.h"
#include "runtime/memory/reachability.h"

namespace jmmvm::inline runtime {

// Lives only while the world is stopped, when raw references stay good.
class ThreadSnapshot::Reader {
public:
    Reader(ThreadSnapshot& snapshot, const LockedThreads& threads, SnapshotOptions options)
        : snapshot_(snapshot), threads_(threads), options_(options) {}

    void read_all() {
        std::vector<const JavaThread*> visible;
        for (const JavaThread* thread : threads_.all()) {
            if (thread->thread_object == nullptr || thread_fields(thread->thread_object) == nullptr) continue;
            if (!options_.only.is_null() && thread->thread_object != options_.only.get()) continue;
            if (options_.with_virtual_threads || !is_virtual(*thread)) visible.push_back(thread);
        }
        snapshot_.threads_.resize(visible.size());
        for (size_t i = 0; i < visible.size(); ++i) states_[visible[i]->thread_object] = &snapshot_.threads_[i];
        for (size_t i = 0; i < visible.size(); ++i) read(*visible[i], snapshot_.threads_[i]);
        if (options_.find_synchronizers && synchronizer_class_ != nullptr) read_owned_synchronizers();
    }

private:
    Handle<> keep(Object* object) { return Handle<>(snapshot_.roots_.emplace_back(add_global_root(object))); }

    ThreadState* state_of(const Object* thread_object) const {
        const auto found = states_.find(thread_object);
        return found == states_.end() ? nullptr : found->second;
    }

    ThreadState* owner_of_synchronizer(const Object* object) const {
        if (synchronizer_class_ == nullptr || !is_instance_of(object, *synchronizer_class_)) return nullptr;
        return state_of(jdk::kSynchronizerOwner.get(object));
    }

    void read(const JavaThread& thread, ThreadState& state) {
        state.thread_object = keep(thread.thread_object);
        state.id = thread_id(thread);
        state.name = thread_name(thread);
        state.status = thread_status(thread);
        state.is_daemon = thread.is_daemon;
        state.os_thread_id = thread.os_thread_id;
        state.contention = thread.contention;
        state.stack = capture_stack(thread, options_.is_shown, options_.max_stack_depth);
        for (const CodeLocation location : state.stack) {
            if (Object* anchor = anchor_of(location.method)) keep(anchor);
        }
        read_awaited(thread, state);
        read_held_monitors(thread, state);
    }

    void read_awaited(const JavaThread& thread, ThreadState& state) {
        const Monitor* entering = thread.entering_monitor;
        const Monitor* waiting = thread.waiting_monitor;
        if (entering != nullptr || waiting != nullptr) {
            const LockWait blocked = waiting != nullptr ? LockWait::kReentering : LockWait::kEntering;
            state.wait = entering != nullptr ? blocked : LockWait::kWaiting;
            state.awaited = keep((entering != nullptr ? entering : waiting)->object());
            const JavaThread* holder = find_lock_holder(threads_, state.awaited.get());
            if (holder != nullptr) state.awaited_owner = state_of(holder->thread_object);
        } else if (state.status == ThreadStatus::kParked || state.status == ThreadStatus::kTimedParked) {
            Object* blocker = jdk::kThreadParkBlocker.get(thread.thread_object);
            if (blocker == nullptr) return;
            state.wait = LockWait::kParked;
            state.awaited = keep(blocker);
            state.awaited_owner = owner_of_synchronizer(blocker);
        }
    }

    // Records and frames are in the same order, so one walk down both finds each record's depth.
    void read_held_monitors(const JavaThread& thread, ThreadState& state) {
        const Object* given_up = thread.waiting_monitor != nullptr ? state.awaited.get() : nullptr;
        const auto is_in_stack = [&](int32_t depth) { return depth < std::ssize(state.stack); };
        const auto add = [&](Object* object, int32_t depth) {
            if (object != given_up && is_in_stack(depth)) state.monitors.push_back({keep(object), depth, {}});
        };
        const std::span<const LockRecord> records = thread.locks.records();
        auto record = records.rbegin();
        const auto add_vms_own = [&] {
            for (; record != records.rend() && record->frame == nullptr; ++record) add(record->object, -1);
        };
        int32_t depth = 0;
        for (const VirtualFrame& frame : VirtualFrames(thread)) {
            add_vms_own();
            for (uint32_t left = frame.compiled_lock_count(); left > 0; --left) {
                const Class* eliminated = frame.eliminated_lock(left - 1);
                if (eliminated == nullptr) {
                    add((record++)->object, depth);
                } else if (is_in_stack(depth)) {
                    state.monitors.push_back({{}, depth, eliminated->external_name()});
                }
            }
            for (; record != records.rend() && record->frame == frame.interpreter_frame(); ++record) {
                add(record->object, record->frame != nullptr ? depth : -1);
            }
            if (options_.is_shown(frame.method())) ++depth;
        }
        add_vms_own();
        for (Object* object : jni_locked_objects(thread)) add(object, -1);
    }

    // Nothing leads from a thread to the ReentrantLocks that it holds.
    void read_owned_synchronizers() {
        for_each_reachable_object(threads_, [this](Object* object) {
            if (ThreadState* owner = owner_of_synchronizer(object)) owner->synchronizers.push_back(keep(object));
        });
    }

    ThreadSnapshot& snapshot_;
    const LockedThreads& threads_;
    SnapshotOptions options_;
    const Class* synchronizer_class_ = jdk::kOwnableSynchronizer.if_loaded();
    std::unordered_map<const Object*, ThreadState*> states_;  // By Thread object.
};

ThreadSnapshot::ThreadSnapshot(JavaThread& thread, SnapshotOptions options) {
    const LockedThreads threads(thread);
    const WorldStop world(threads);
    Reader(*this, threads, options).read_all();
}

ThreadSnapshot::~ThreadSnapshot() {
    for (Object** root : roots_) remove_global_root(root);
}

const ThreadState* ThreadSnapshot::find(int64_t id) const {
    const auto found = std::ranges::find(threads_, id, &ThreadState::id);
    return found == threads_.end() ? nullptr : &*found;
}

std::vector<DeadlockCycle> ThreadSnapshot::deadlocks(bool with_synchronizers) const {
    std::vector<std::optional<size_t>> waits_for;
    for (const ThreadState& thread : threads_) {
        const bool needs_lock = thread.wait == LockWait::kEntering || thread.wait == LockWait::kReentering ||
                                (with_synchronizers && thread.wait == LockWait::kParked);
        std::optional<size_t>& owner = waits_for.emplace_back();
        if (needs_lock && thread.awaited_owner != nullptr) owner = thread.awaited_owner - threads_.data();
    }
    std::vector<DeadlockCycle> cycles;
    for (const std::vector<size_t>& indices : find_wait_cycles(waits_for)) {
        DeadlockCycle& cycle = cycles.emplace_back();
        for (const size_t index : indices) cycle.push_back(&threads_[index]);
    }
    return cycles;
}

}  // namespace jmmvm::inline runtime
