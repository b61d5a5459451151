// Stopping threads where their stacks can be read: one for a handshake, or all for a collection.
//
// A thread is either running, and may then hold raw references and touch the heap, or safe. It is safe while it blocks
// or runs JNI code, and when asked it becomes so at its next poll: a call or a backward branch.
#pragma once

#include <atomic>
#include <span>

#include "runtime/threads/java_thread.h"
#include "runtime/values/result.h"

namespace jmmvm::inline runtime {

void enter_safe_state(JavaThread& thread);
void leave_safe_state(JavaThread& thread);  // Waits while another thread has this one stopped.

// Wraps whatever blocks. Inside it the thread must touch no Java object, handle, frame or lock record.
class SafeRegion {
public:
    explicit SafeRegion(JavaThread& thread) : thread_(thread) { enter_safe_state(thread_); }
    SafeRegion(const SafeRegion&) = delete;
    SafeRegion& operator=(const SafeRegion&) = delete;
    ~SafeRegion() { leave_safe_state(thread_); }

private:
    JavaThread& thread_;
};

// The opposite, for JNI code that calls back into the VM.
class RunningRegion {
public:
    explicit RunningRegion(JavaThread& thread) : thread_(thread) { leave_safe_state(thread_); }
    RunningRegion(const RunningRegion&) = delete;
    RunningRegion& operator=(const RunningRegion&) = delete;
    ~RunningRegion() { enter_safe_state(thread_); }

private:
    JavaThread& thread_;
};

inline bool is_poll_armed(const JavaThread& thread) { return thread.frame_limit.load(std::memory_order_relaxed) == 0; }

// Stops here if another thread wants that. For the VM's own loops.
void yield_to_safepoint(JavaThread& thread);

// What an engine calls when it finds the poll armed. Also throws what Thread.stop has sent.
Result<> poll_safepoint(JavaThread& thread);

// The list of live threads. While it is held, none starts or ends and nobody else stops one, so no collection happens:
// its holder must not allocate, call Java or take it again. Waiting for it is a safepoint.
class LockedThreads {
public:
    explicit LockedThreads(JavaThread& self);
    LockedThreads(const LockedThreads&) = delete;
    LockedThreads& operator=(const LockedThreads&) = delete;
    ~LockedThreads();

    JavaThread& self() const { return self_; }
    std::span<JavaThread* const> all() const;  // Oldest first; self is among them.

private:
    JavaThread& self_;
};

// Keeps one thread stopped, and no other. The target may be the caller.
class Handshake {
public:
    Handshake(const LockedThreads& threads, JavaThread& target);
    Handshake(const Handshake&) = delete;
    Handshake& operator=(const Handshake&) = delete;
    ~Handshake();

private:
    JavaThread* stopped_;
};

// Keeps every other thread stopped.
class WorldStop {
public:
    explicit WorldStop(const LockedThreads& threads);
    WorldStop(const WorldStop&) = delete;
    WorldStop& operator=(const WorldStop&) = delete;
    ~WorldStop();

private:
    const LockedThreads& threads_;
};

// A new thread joins the list in the safe state, and one that ends leaves it so.
void add_to_thread_list(JavaThread& thread);       // The caller is safe, or no Java thread.
void remove_from_thread_list(JavaThread& thread);  // The caller is safe.

}  // namespace jmmvm::inline runtime
