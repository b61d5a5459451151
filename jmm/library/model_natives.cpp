// Most of these wrap the runtime's own native, with a scheduling point before it or a happens-before edge after it.
#include "jmm/library/model_natives.h"

#include <array>

#include "jmm/library/code_kinds.h"
#include "jmm/memory/bulk_copy.h"
#include "jmm/memory/model_memory.h"
#include "jmm/scheduling/schedule.h"
#include "runtime/frames/calls.h"
#include "runtime/jdk/members.h"
#include "runtime/natives/unsafe_access.h"
#include "runtime/threads/thread_object.h"
#include "runtime/values/exceptions.h"
#include "vm/objects/metadata.h"

namespace jmmvm::jmm {
namespace {

const KnownMethod kToThreadState{"jdk/internal/misc/VM", "toThreadState", "(I)Ljava/lang/Thread$State;"};

// `original` is the runtime's native, or null if the method had bytecode.
using Wrapper = Result<Slot> (*)(JavaThread& thread, Slot* arguments, NativeFunction original);

Handle<> handle_of(Slot& slot) { return Handle<>(&slot.reference()); }
bool is_scheduled() { return !execution.is_single_threaded && !execution.running->is_atomic(); }

Result<Slot> noticing_interrupt(JavaThread& thread, Result<Slot> result) {
    if (!result && is_pending(thread, kInterruptedException)) saw_interrupt();
    return result;
}

Result<Slot> wait(JavaThread& thread, Slot* arguments, NativeFunction original) {
    if (arguments[1].as<int64_t>() >= 0) before_wait(handle_of(arguments[0]));
    return noticing_interrupt(thread, original(thread, arguments));
}

Result<Slot> notify(JavaThread& thread, Slot* arguments, NativeFunction original) {
    before_notify(handle_of(arguments[0]));
    return original(thread, arguments);
}

Result<Slot> sleep(JavaThread& thread, Slot* arguments, NativeFunction original) {
    if (const auto millis = arguments[0].as<int64_t>(); millis >= 0 && execution.running->is_modelled()) {
        arguments[0] = Slot::of(execution.schedule->begin_sleep(millis));
        if (is_scheduled()) reach({.kind = OperationKind::kSleep});
    }
    return noticing_interrupt(thread, original(thread, arguments));
}

Result<Slot> is_alive(JavaThread& thread, Slot* arguments, NativeFunction original) {
    if (is_scheduled() && kind_of(*thread.top_frame->caller) != CodeKind::kBookkeeping) {
        reach({.kind = OperationKind::kCheckAlive,
               .place = place_of(arguments[0].reference(), Pseudo::kAlive),
               .refreshes = true});
    }
    const Result<Slot> result = original(thread, arguments);
    if (!result->as<bool>()) saw_thread_ended(arguments[0].reference());
    return result;
}

Result<Slot> get_state(JavaThread& thread, Slot* arguments, NativeFunction /*original*/) {
    if (is_scheduled()) {
        reach({.kind = OperationKind::kObserveThread, .place = place_of(arguments[0].reference(), Pseudo::kAlive)});
    }
    const ThreadStatus status = jdk::kThreadStatus.get(arguments[0].reference());
    if (status == ThreadStatus::kTerminated) saw_thread_ended(arguments[0].reference());
    const Result<Object*> state = call<Object*>(thread, kToThreadState, static_cast<int32_t>(status));
    return state ? Result<Slot>(Slot::of(*state)) : kThrown;
}

// The arguments are the Unsafe, whether the time is absolute, and the time.
Result<Slot> park(JavaThread& thread, Slot* arguments, NativeFunction original) {
    if (is_scheduled()) {
        const bool is_timed = arguments[1].as<bool>() || arguments[2].as<int64_t>() != 0;
        reach({.kind = is_timed ? OperationKind::kTimedPark : OperationKind::kPark,
               .place = place_of(thread.thread_object, Pseudo::kPermit),
               .is_write = true});
    }
    return original(thread, arguments);
}

Result<Slot> unpark(JavaThread& thread, Slot* arguments, NativeFunction original) {
    if (is_scheduled() && arguments[1].reference() != nullptr) {
        reach({.kind = OperationKind::kUnpark,
               .place = place_of(arguments[1].reference(), Pseudo::kPermit),
               .is_write = true});
    }
    return original(thread, arguments);
}

Result<Slot> read_clock(JavaThread& thread, Slot* arguments, NativeFunction original) {
    execution.schedule->clock_read();
    return original(thread, arguments);
}

// The answer must not depend on the machine, or a token would not replay on another.
Result<Slot> available_processors(JavaThread& /*thread*/, Slot* /*arguments*/, NativeFunction /*original*/) {
    return Slot::of(execution.schedule->processors_shown());
}

// The JDK builds these from a CAS of the surrounding int, which a model would take for another variable.
template <typename T>
Result<Slot> compare_and_exchange_narrow(JavaThread& /*thread*/, Slot* arguments, NativeFunction /*original*/) {
    const Variable variable{arguments[1].reference(), arguments[2].as<uint64_t>(), kStorageType<T>};
    const Update update{Update::Kind::kCompareAndExchange, to_bits(arguments[5].as<T>()),
                        to_bits(arguments[4].as<T>())};
    if (execution.is_tracking) return Slot::of(from_bits<T>(update_variable(variable, update)));
    const Bits found = variable.in_heap();
    if (found == update.expected) variable.set_in_heap(update.operand);
    return Slot::of(from_bits<T>(found));
}

struct Replacement {
    std::string_view class_name;
    std::string_view name;
    std::string_view descriptor;  // Empty if the name says enough.
    Wrapper wrapper;
};

template <Wrapper kWrapper>
constexpr Replacement wrap(std::string_view class_name, std::string_view name, std::string_view descriptor = {}) {
    return {class_name, name, descriptor, kWrapper};
}

struct WrappedNative : NativeMethod {
    Wrapper wrapper;
    NativeFunction original;
};

Result<Slot> call_wrapper(JavaThread& thread, Slot* arguments) {
    const auto& native = static_cast<const WrappedNative&>(native_of(*thread.top_frame->method));
    return native.wrapper(thread, arguments, native.original);
}

constexpr std::string_view kUnsafe = "jdk/internal/misc/Unsafe";

constexpr std::array kReplacements = {
    wrap<wait>("java/lang/Object", "wait", "(J)V"),
    wrap<notify>("java/lang/Object", "notify"),
    wrap<notify>("java/lang/Object", "notifyAll"),
    wrap<clone_variables>("java/lang/Object", "clone"),
    wrap<copy_elements>("java/lang/System", "arraycopy"),
    wrap<read_clock>("java/lang/System", "nanoTime"),
    wrap<read_clock>("java/lang/System", "currentTimeMillis"),
    wrap<read_clock>("jdk/internal/misc/VM", "getNanoTimeAdjustment"),
    wrap<available_processors>("java/lang/Runtime", "availableProcessors"),
    wrap<sleep>("java/lang/Thread", "sleep", "(J)V"),
    wrap<is_alive>("java/lang/Thread", "isAlive"),
    wrap<get_state>("java/lang/Thread", "getState"),
    wrap<park>(kUnsafe, "park"),
    wrap<unpark>(kUnsafe, "unpark"),
    wrap<compare_and_exchange_narrow<int8_t>>(kUnsafe, "compareAndExchangeByte"),
    wrap<compare_and_exchange_narrow<int16_t>>(kUnsafe, "compareAndExchangeShort"),
};

template <typename Action>
void for_each_method(Class& klass, std::string_view name, std::string_view descriptor, Action action) {
    for (Method& method : klass.methods) {
        if (method.name() == name && (descriptor.empty() || method.descriptor() == descriptor)) action(method);
    }
}

void bind(Method& method, const NativeMethod& native) {
    method.kind = MethodKind::kNative;
    method.native = &native;
}

}  // namespace

void bind_model_natives(Class& klass) {
    if (klass.name == "java/util/Arrays") {
        // Its intrinsics would fill and compare the program's arrays unseen.
        for (Method& method : klass.methods) {
            if (!method.code->bytecode.empty()) method.kind = MethodKind::kBytecode;
        }
    }
    if (klass.name == kUnsafe) {
        for (const NativeMethod& native : UnsafeAccess<ModelMemory>::methods()) {
            for_each_method(klass, native.name, native.descriptor, [&](Method& method) { bind(method, native); });
        }
    }
    for (const Replacement& replacement : kReplacements) {
        if (replacement.class_name != klass.name) continue;
        for_each_method(klass, replacement.name, replacement.descriptor, [&](Method& method) {
            const NativeFunction original = method.kind == MethodKind::kNative ? native_of(method).function : nullptr;
            const NativeMethod native{call_wrapper, false, method.argument_slots, replacement.name,
                                      replacement.descriptor};
            bind(method, new_metadata<WrappedNative>(native, replacement.wrapper, original));
        });
    }
}

}  // namespace jmmvm::jmm
