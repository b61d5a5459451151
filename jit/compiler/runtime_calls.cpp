#include "jit/compiler/runtime_calls.h"

#include <cmath>

#include "jit/template/slow_paths.h"
#include "jit/tiering/stale_loops.h"
#include "runtime/classes/core_classes.h"
#include "runtime/locks/monitor.h"
#include "runtime/locks/synchronizer.h"
#include "runtime/memory/allocation.h"
#include "runtime/natives/array_copy.h"
#include "runtime/natives/builtins.h"
#include "runtime/threads/safepoint.h"
#include "runtime/values/exceptions.h"
#include "vm/objects/class.h"

namespace jmmvm::jit {
namespace {

template <auto kFunction>
constexpr RuntimeFunction runtime_function(std::string_view name) {
    return {builtin<kFunction>(name).function, name};
}

Class& as_class(uint32_t address) { return *from_low_address<Class>(address); }
Frame* compiled_frame() { return reinterpret_cast<Frame*>(LockRecord::kCompiledFrame); }

Result<> null_pointer(JavaThread& thread) { return throw_null_pointer(thread); }
Result<> division_by_zero(JavaThread& thread) { return throw_division_by_zero(thread); }
Result<> index_out_of_bounds(JavaThread& thread, int32_t index, int32_t length) {
    return throw_index_out_of_bounds(thread, index, length);
}
Result<> negative_size(JavaThread& thread, int32_t length) {
    return allocate_primitive_array(thread, BasicType::kByte, length);
}
Result<> array_store(JavaThread& thread, const Object* value) { return throw_array_store(thread, value->klass()); }
Result<> class_cast(JavaThread& thread, const Object* object, uint32_t wanted) {
    return throw_class_cast(thread, object->klass(), as_class(wanted));
}
Result<> rethrow(JavaThread& thread, Object* exception) { return throw_object(thread, exception); }

// Compiled code marks no cards while it fills a new instance in, taking it to be young. This one may not be.
Result<Object*> new_instance(JavaThread& thread, uint32_t klass) {
    const Result<Object*> object = allocate_instance(thread, as_class(klass));
    if (object) dirty_cards(*object, as_class(klass).instance_size);
    return object;
}

Result<Array*> new_array(JavaThread& thread, uint32_t klass, int32_t length) {
    return allocate_array(thread, as_class(klass), length);
}

Result<Slot> new_multi_array(JavaThread& thread, Slot* arguments) {
    const Result<Array*> array =
        allocate_dimensions(thread, as_class(arguments[0].as<uint32_t>()), arguments + 2, arguments[1].as<uint32_t>());
    return array ? Result<Slot>(Slot::of(*array)) : kThrown;
}

Result<> enter(JavaThread& thread, Object* object) { return monitor_enter(thread, object, compiled_frame()); }
Result<> leave(JavaThread& thread, Object* object) { return monitor_exit(thread, object, compiled_frame()); }

Result<> check_frame(JavaThread& thread, uintptr_t stack_pointer) {
    return stack_pointer < thread.native_stack_limit ? throw_stack_overflow(thread) : poll_safepoint(thread);
}

// The C library works bit by bit. Whole numbers, which script engines keep in doubles, are quicker as integers.
template <typename T>
T remainder_of(T dividend, T divisor) {
    const auto is_whole = [](T value) {
        return std::abs(value) < T{0x1p62} && static_cast<T>(static_cast<int64_t>(value)) == value;
    };
    if (is_whole(dividend) && is_whole(divisor) && divisor != 0)
        return std::copysign(static_cast<T>(static_cast<int64_t>(dividend) % static_cast<int64_t>(divisor)), dividend);
    return std::fmod(dividend, divisor);
}

}  // namespace

constinit const RuntimeFunction kThrowNullPointer = runtime_function<null_pointer>("throw_null_pointer");
constinit const RuntimeFunction kThrowDivisionByZero = runtime_function<division_by_zero>("throw_division_by_zero");
constinit const RuntimeFunction kThrowIndexOutOfBounds =
    runtime_function<index_out_of_bounds>("throw_index_out_of_bounds");
constinit const RuntimeFunction kThrowNegativeSize = runtime_function<negative_size>("throw_negative_size");
constinit const RuntimeFunction kThrowArrayStore = runtime_function<array_store>("throw_array_store");
constinit const RuntimeFunction kThrowClassCast = runtime_function<class_cast>("throw_class_cast");
constinit const RuntimeFunction kThrowObject = runtime_function<rethrow>("throw");
constinit const RuntimeFunction kAllocateInstance = runtime_function<new_instance>("allocate_instance");
constinit const RuntimeFunction kAllocateArray = runtime_function<new_array>("allocate_array");
constinit const RuntimeFunction kAllocateMultiArray = {new_multi_array, "allocate_multi_array"};
constinit const RuntimeFunction kEnterMonitor = runtime_function<enter>("monitor_enter");
constinit const RuntimeFunction kPollSafepoint = runtime_function<poll_safepoint>("poll_safepoint");
constinit const RuntimeFunction kCheckNewFrame = runtime_function<check_frame>("check_new_frame");
constinit const RuntimeFunction kExitMonitor = runtime_function<leave>("monitor_exit");
constinit const RuntimeFunction kWakeSuccessor = runtime_function<Monitor::wake_successor>("Monitor::wake_successor");
constinit const RuntimeFunction kReportMissedWrite = runtime_function<report_missed_write>("report_missed_write");
constinit const RuntimeFunction kMoveElements = runtime_function<move_elements>("move_elements");
constinit const RuntimeFunction kFloatRemainder = runtime_function<remainder_of<float>>("fmodf");
constinit const RuntimeFunction kDoubleRemainder = runtime_function<remainder_of<double>>("fmod");

}  // namespace jmmvm::jit
