// java.lang.Thread, and the parking on which java.util.concurrent blocks.
#include "runtime/natives/thread_natives.h"

#include <list>
#include <vector>

#include "runtime/classes/core_classes.h"
#include "runtime/classes/unloading.h"
#include "runtime/frames/backtrace.h"
#include "runtime/jdk/known.h"
#include "runtime/jdk/release.h"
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

Result<> sleep_for(JavaThread& thread, int64_t duration) {
    if (duration < 0) return throw_new(thread, kIllegalArgumentException, "timeout value is negative");
    const bool is_in_nanos = jdk_release().nanos_per_sleep_unit == 1;
    const Deadline deadline = is_in_nanos ? Deadline::after_nanos(duration) : Deadline::after_millis(duration);
    const ThreadStatusScope status(thread, ThreadStatus::kSleeping);
    ++thread.contention.times_waited;
    if (duration == 0) yield_processor(thread);
    while (!take_interrupt(thread)) {
        if (deadline.has_passed()) return {};
        wait_on(thread, thread.wakeup, deadline);
    }
    set_thread_status(thread, ThreadStatus::kRunnable);
    // On java, a virtual thread sleeps in the JDK's own code, which gives no message.
    if (is_virtual(thread)) return throw_new(thread, kInterruptedException);
    return throw_new(thread, kInterruptedException, "sleep interrupted");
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
            if (object != nullptr && is_alive(object) && thread_fields(object) != nullptr &&
                !jdk_release().is_virtual_thread(object))
                alive.push_back(object);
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
        const Result<Array*> trace = stack_trace_of(thread, target, is_in_thread_dumps);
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
                                  builtin<sleep_for>("sleep", "(J)V"),
                                  builtin<wake_for_interrupt>("interrupt0"),
                                  builtin<nothing_to_do>("clearInterruptEvent"),  // Only Windows has one.
                                  builtin<nothing_to_do>("setPriority0"),  // HotSpot ignores priorities on Linux too.
                                  builtin<set_native_name>("setNativeName"),
                                  builtin<get_threads>("getThreads"),
                                  builtin<dump_threads>("dumpThreads"),
                              }};

const Builtins kParkingNatives{"jdk/internal/misc/Unsafe", {builtin<park>("park"), builtin<unpark>("unpark")}};

}  // namespace

void wake_for_interrupt(Object* thread_object) {
    if (JavaThread* target = java_thread_of(thread_object)) {
        target->wakeup.unpark();
        target->park_permit.unpark();
    }
}

Result<Array*> stack_trace_of(JavaThread& thread, Handle<> thread_object, FrameFilter is_shown) {
    std::optional<std::vector<CodeLocation>> stack;
    std::list<GroupPin> pins;  // The target may leave its methods before their names have been read.
    with_stopped(thread, thread_object, [&](const JavaThread& stopped) {
        stack = capture_stack(stopped, is_shown);
        for (const CodeLocation location : *stack) pins.emplace_back(group_of(location.method));
    });
    if (!stack) return nullptr;
    return new_stack_trace(thread, *stack);
}

}  // namespace jmmvm::inline runtime
