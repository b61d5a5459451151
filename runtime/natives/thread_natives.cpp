// java.lang.Thread, and the parking on which java.util.concurrent blocks.

#include <list>
#include <vector>

#include "runtime/classes/core_classes.h"
#include "runtime/classes/unloading.h"
#include "runtime/frames/backtrace.h"
#include "runtime/jdk/known.h"
#include "runtime/memory/allocation.h"
#include "runtime/natives/builtins.h"
#include "runtime/threads/lifecycle.h"
#include "runtime/threads/os_thread_name.h"
#include "runtime/threads/safepoint.h"
#include "runtime/threads/thread_object.h"
#include "runtime/values/exceptions.h"
#include "runtime/values/strings.h"

namespace jmmvm::inline runtime {
namespace {

const KnownClass kStackTraceArray{"[Ljava/lang/StackTraceElement;"};

Object* current_thread(JavaThread& thread) { return thread.thread_object; }

bool is_alive(Object* self) { return java_thread_of(self) != nullptr; }

void yield_processor(JavaThread& thread) {
    const SafeRegion safe(thread);
    scheduler().yield();
}

void wait_on(JavaThread& thread, Parker& parker, Deadline deadline) {
    const int64_t start = scheduler().monotonic_nanos();
    {
        const SafeRegion safe(thread);
        parker.park(deadline);
    }
    thread.contention.nanos_waited += scheduler().monotonic_nanos() - start;
}

Result<> sleep_millis(JavaThread& thread, int64_t millis) {
    if (millis < 0) return throw_new(thread, kIllegalArgumentException, "timeout value is negative");
    const Deadline deadline = Deadline::after_millis(millis);
    const ThreadStatusScope status(thread, ThreadStatus::kSleeping);
    ++thread.contention.times_waited;
    if (millis == 0) yield_processor(thread);
    while (!take_interrupt(thread)) {
        if (deadline.has_passed()) return {};
        wait_on(thread, thread.wakeup, deadline);
    }
    set_thread_status(thread, ThreadStatus::kRunnable);
    return throw_new(thread, kInterruptedException, "sleep interrupted");
}

// Thread.interrupt has set the flag already.
void interrupt(Object* self) {
    if (JavaThread* target = java_thread_of(self)) {
        target->wakeup.unpark();
        target->park_permit.unpark();
    }
}

// Runs `action` on the thread while it is stopped, if it is alive.
template <typename Action>
void with_stopped(JavaThread& thread, Handle<> thread_object, Action action) {
    const LockedThreads threads(thread);
    JavaThread* target = java_thread_of(thread_object.get());
    if (target == nullptr) return;
    const Handshake handshake(threads, *target);
    action(*target);
}

// The target throws at its next poll. The interrupt gets it there from a wait, a sleep or a park: the constructor of
// InterruptedException is a call, so the poll in it throws first.
Result<> stop(JavaThread& thread, Handle<> self, Handle<> exception) {
    if (self.get() == thread.thread_object) return throw_object(thread, exception.get());
    if (!is_alive(self.get())) mark_stillborn(self.get());
    with_stopped(thread, self, [&](JavaThread& target) {
        target.async_exception = exception.get();
        set_interrupted(self.get());
    });
    interrupt(self.get());
    return {};
}

Result<> suspend(JavaThread& thread, Handle<> self) {
    with_stopped(thread, self, [](JavaThread& target) { target.is_suspended = 1; });
    return poll_safepoint(thread);
}

void resume(JavaThread& thread, Handle<> self) {
    with_stopped(thread, self, [](JavaThread& target) {
        target.is_suspended = 0;
        scheduler().wake_all(target.is_suspended);
    });
}

// Like HotSpot, it names only the calling thread.
void set_native_name(JavaThread& thread, Object* self, Object* name) {
    if (self == thread.thread_object) name_os_thread(to_utf8(name));
}

Result<Array*> get_threads(JavaThread& thread) {
    // Nothing can be allocated while the list is locked, so this guesses the length until it is right.
    for (size_t length = thread_counts().live;;) {
        const Result<Array*> made = allocate_array_of(thread, *core_classes().thread, static_cast<int32_t>(length));
        if (!made) return kThrown;
        const Rooted<Array> array(thread, *made);
        const LockedThreads threads(thread);
        std::vector<Object*> alive;
        for (const JavaThread* other : threads.all()) {
            Object* object = __atomic_load_n(&other->thread_object, __ATOMIC_ACQUIRE);
            if (object != nullptr && is_alive(object)) alive.push_back(object);
        }
        if (std::exchange(length, alive.size()) != alive.size()) continue;
        for (int32_t index = 0; Object * object : alive) array->put(index++, object);
        return array.get();
    }
}

Result<Array*> dump_threads(JavaThread& thread, Handle<Array> targets) {
    const Result<Class*> trace_class = kStackTraceArray.load(thread);
    if (!trace_class) return kThrown;
    const Result<Array*> made = allocate_array_of(thread, **trace_class, targets->length());
    if (!made) return kThrown;
    const Rooted<Array> traces(thread, *made);
    for (int32_t index = 0; index < targets->length(); ++index) {
        const Rooted<> target(thread, targets->at(index));
        std::optional<std::vector<CodeLocation>> stack;
        std::list<GroupPin> pins;  // The target may leave its methods before their names have been read.
        with_stopped(thread, target, [&](const JavaThread& stopped) {
            stack = capture_stack(stopped);
            for (const CodeLocation location : *stack) pins.emplace_back(group_of(location.method));
        });
        if (!stack) continue;
        const Result<Array*> trace = new_stack_trace(thread, *stack);
        if (!trace) return kThrown;
        traces->put(index, *trace);
    }
    return traces.get();
}

// An absolute time is in milliseconds since 1970, and a relative one in nanoseconds, with 0 for none.
void park(JavaThread& thread, Object* /*unsafe*/, bool is_absolute, int64_t time) {
    if (thread.park_permit.take_permit() || is_interrupted(thread)) return;
    if (time < 0 || (is_absolute && time == 0)) return;
    Deadline deadline = Deadline::never();
    if (is_absolute) {
        deadline = Deadline::after_millis(time - scheduler().wall_clock_nanos() / kNanosPerMilli);
    } else if (time > 0) {
        deadline = Deadline::after_nanos(time);
    }
    const ThreadStatusScope status(thread, time == 0 ? ThreadStatus::kParked : ThreadStatus::kTimedParked);
    ++thread.contention.times_waited;
    wait_on(thread, thread.park_permit, deadline);
}

void unpark(Object* /*unsafe*/, Object* thread_object) {
    if (thread_object == nullptr) return;
    if (JavaThread* target = java_thread_of(thread_object)) target->park_permit.unpark();
}

const Builtins kThreadNatives{"java/lang/Thread",
                              {
                                  builtin<nothing_to_do>("registerNatives"),
                                  builtin<current_thread>("currentThread"),
                                  builtin<start_thread>("start0"),
                                  builtin<is_alive>("isAlive"),
                                  builtin<yield_processor>("yield"),
                                  builtin<sleep_millis>("sleep", "(J)V"),
                                  builtin<interrupt>("interrupt0"),
                                  builtin<nothing_to_do>("clearInterruptEvent"),  // Only Windows has one.
                                  builtin<nothing_to_do>("setPriority0"),  // HotSpot ignores priorities on Linux too.
                                  builtin<stop>("stop0"),
                                  builtin<suspend>("suspend0"),
                                  builtin<resume>("resume0"),
                                  builtin<set_native_name>("setNativeName"),
                                  builtin<get_threads>("getThreads"),
                                  builtin<dump_threads>("dumpThreads"),
                              }};

const Builtins kParkingNatives{"jdk/internal/misc/Unsafe", {builtin<park>("park"), builtin<unpark>("unpark")}};

}  // namespace
}  // namespace jmmvm::inline runtime
