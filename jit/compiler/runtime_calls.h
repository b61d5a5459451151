// The C++ behind compiled code's rare paths. Each has a native method's signature, and gets its arguments in
// JavaThread::arguments, one slot each. Those are no roots, so it must be done with references before any safepoint.
#pragma once

#include <string_view>

#include "runtime/natives/native_method.h"

namespace jmmvm::jit {

struct RuntimeFunction {
    NativeFunction function;
    std::string_view name;
};

// These always throw.
extern const RuntimeFunction kThrowNullPointer;
extern const RuntimeFunction kThrowDivisionByZero;
extern const RuntimeFunction kThrowIndexOutOfBounds;  // The index and the length.
extern const RuntimeFunction kThrowNegativeSize;      // The length.
extern const RuntimeFunction kThrowArrayStore;        // The value.
extern const RuntimeFunction kThrowClassCast;         // The object and the class.
extern const RuntimeFunction kThrowObject;            // The exception.

extern const RuntimeFunction kAllocateInstance;    // The class.
extern const RuntimeFunction kAllocateArray;       // The class and the length.
extern const RuntimeFunction kAllocateMultiArray;  // The class, the number of lengths, and those.
extern const RuntimeFunction kEnterMonitor;        // The object.
extern const RuntimeFunction kPollSafepoint;
extern const RuntimeFunction kCheckNewFrame;  // The stack pointer.

// These reach no safepoint.
extern const RuntimeFunction kExitMonitor;        // The object.
extern const RuntimeFunction kWakeSuccessor;      // The Monitor.
extern const RuntimeFunction kReportMissedWrite;  // The value.
extern const RuntimeFunction kMoveElements;       // As System.arraycopy, but unchecked.
extern const RuntimeFunction kFloatRemainder;
extern const RuntimeFunction kDoubleRemainder;  // As in a frame, the second argument is in the third slot.

}  // namespace jmmvm::jit
