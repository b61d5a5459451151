// Throwing and catching Java exceptions. Each throw_* leaves the exception pending in the thread.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "runtime/values/handles.h"
#include "runtime/values/result.h"
#include "vm/forward.h"

namespace jmmvm::inline runtime {

// A Throwable class of the boot loader. Name one that only a single file throws in that file.
struct ExceptionType {
    std::string_view class_name;
};

inline constexpr ExceptionType kAbstractMethodError{"java/lang/AbstractMethodError"};
inline constexpr ExceptionType kArrayIndexOutOfBoundsException{"java/lang/ArrayIndexOutOfBoundsException"};
inline constexpr ExceptionType kArrayStoreException{"java/lang/ArrayStoreException"};
inline constexpr ExceptionType kClassCastException{"java/lang/ClassCastException"};
inline constexpr ExceptionType kClassFormatError{"java/lang/ClassFormatError"};
inline constexpr ExceptionType kClassNotFoundException{"java/lang/ClassNotFoundException"};
inline constexpr ExceptionType kError{"java/lang/Error"};
inline constexpr ExceptionType kIllegalAccessError{"java/lang/IllegalAccessError"};
inline constexpr ExceptionType kIllegalArgumentException{"java/lang/IllegalArgumentException"};
inline constexpr ExceptionType kIllegalMonitorStateException{"java/lang/IllegalMonitorStateException"};
inline constexpr ExceptionType kIllegalStateException{"java/lang/IllegalStateException"};
inline constexpr ExceptionType kIncompatibleClassChangeError{"java/lang/IncompatibleClassChangeError"};
inline constexpr ExceptionType kInstantiationError{"java/lang/InstantiationError"};
inline constexpr ExceptionType kInstantiationException{"java/lang/InstantiationException"};
inline constexpr ExceptionType kInternalError{"java/lang/InternalError"};
inline constexpr ExceptionType kInterruptedException{"java/lang/InterruptedException"};
inline constexpr ExceptionType kLinkageError{"java/lang/LinkageError"};
inline constexpr ExceptionType kNegativeArraySizeException{"java/lang/NegativeArraySizeException"};
inline constexpr ExceptionType kNoClassDefFoundError{"java/lang/NoClassDefFoundError"};
inline constexpr ExceptionType kNoSuchFieldError{"java/lang/NoSuchFieldError"};
inline constexpr ExceptionType kNoSuchMethodError{"java/lang/NoSuchMethodError"};
inline constexpr ExceptionType kNullPointerException{"java/lang/NullPointerException"};
inline constexpr ExceptionType kOutOfMemoryError{"java/lang/OutOfMemoryError"};
inline constexpr ExceptionType kUnsatisfiedLinkError{"java/lang/UnsatisfiedLinkError"};
inline constexpr ExceptionType kUnsupportedOperationException{"java/lang/UnsupportedOperationException"};
inline constexpr ExceptionType kVerifyError{"java/lang/VerifyError"};

// If the exception cannot be made, what went wrong is pending instead. Neither call reaches a safepoint before it has
// copied the message, and without one getMessage() is null.
Thrown throw_new(JavaThread& thread, ExceptionType type);
Thrown throw_new(JavaThread& thread, ExceptionType type, std::string_view message);
Thrown throw_with_cause(JavaThread& thread, ExceptionType type, std::string_view message, Handle<> cause);
Thrown throw_object(JavaThread& thread, Object* exception);

// What instructions throw, with HotSpot's messages.
Thrown throw_null_pointer(JavaThread& thread);
Thrown throw_division_by_zero(JavaThread& thread);
Thrown throw_index_out_of_bounds(JavaThread& thread, int32_t index, int32_t length);
Thrown throw_array_store(JavaThread& thread, const Class& value_class);
Thrown throw_class_cast(JavaThread& thread, const Class& actual, const Class& wanted);
Thrown throw_stack_overflow(JavaThread& thread);  // Runs no Java code, so it needs no Java stack.

// For C++ code that recurses as deep as the program wants: throws StackOverflowError if the native stack is nearly
// full, or would be after `margin` more bytes.
Result<> check_native_stack(JavaThread& thread, size_t margin = 0);

// Reaches no safepoint.
bool is_pending(const JavaThread& thread, ExceptionType type);
Object* take_pending_exception(JavaThread& thread);

// Where the method handles the pending exception if it is thrown at `bci` (JVMS 2.10). It stays pending. If a catch
// type fails to resolve, that error replaces it. The method's frame must be the top one, still in its state at `bci`.
std::optional<uint32_t> find_exception_handler(JavaThread& thread, Method& method, uint32_t bci);

// As Throwable.toString would by default, but without running Java code.
std::string describe_exception(const Object* exception);

// Prints the pending exception's stack trace on stderr and clears it. Works before System.err exists, too.
void print_pending_exception(JavaThread& thread);

}  // namespace jmmvm::inline runtime
