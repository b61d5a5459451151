#include "runtime/values/exceptions.h"

#include <fmt/format.h>

#include <cstdio>
#include <string>
#include <utility>

#include "runtime/classes/core_classes.h"
#include "runtime/classes/loading.h"
#include "runtime/classes/modules.h"
#include "runtime/classes/resolution.h"
#include "runtime/frames/backtrace.h"
#include "runtime/frames/calls.h"
#include "runtime/frames/stack_walk.h"
#include "runtime/jdk/members.h"
#include "runtime/memory/allocation.h"
#include "runtime/values/strings.h"
#include "vm/support/check.h"

namespace jmmvm::inline runtime {
namespace {

constexpr ExceptionType kArithmeticException{"java/lang/ArithmeticException"};

const KnownClass kStackOverflowError{"java/lang/StackOverflowError"};
const KnownField<Object*> kCause{"java/lang/Throwable", "cause"};
const KnownMethod kPrintStackTrace{"java/lang/Throwable", "printStackTrace", "()V"};

Result<Object*> new_exception(JavaThread& thread, ExceptionType type, std::optional<std::string_view> message) {
    if (core_classes().throwable == nullptr) {
        fatal(fmt::format("{} while loading the core classes: {}", type.class_name, message.value_or("")));
    }
    thread.pending_exception = nullptr;
    const Result<Object*> string = message ? new_string(thread, *message) : nullptr;
    if (!string) return kThrown;
    const Rooted<> text(thread, *string);

    const Result<Class*> klass = load_class(thread, ClassLoader::boot(), type.class_name);
    if (!klass) return kThrown;
    const Result<Object*> created = instantiate(thread, **klass);
    if (!created) return kThrown;
    const Rooted<> exception(thread, *created);

    Method* constructor = klass->find_declared_method("<init>", message ? "(Ljava/lang/String;)V" : "()V");
    check(constructor != nullptr, "the exception class lacks the usual constructors");
    if (!(message ? call(thread, *constructor, exception, text) : call(thread, *constructor, exception)))
        return kThrown;
    return exception.get();
}

Thrown throw_if_made(JavaThread& thread, Result<Object*> exception) {
    return exception ? throw_object(thread, *exception) : kThrown;
}

// What printStackTrace would say, without running any Java code.
void print_natively(const Object* exception) {
    fmt::print(stderr, "{}\n", describe_exception(exception));
    for (const CodeLocation& location : read_backtrace(exception)) {
        fmt::print(stderr, "\tat {}\n", describe_location(*location.method, location.bci));
    }
    if (const Object* cause = kCause.get(exception); cause != nullptr && cause != exception) {
        fmt::print(stderr, "Caused by: ");
        print_natively(cause);
    }
}

}  // namespace

Thrown throw_object(JavaThread& thread, Object* exception) {
    thread.pending_exception = exception;
    return kThrown;
}

Thrown throw_new(JavaThread& thread, ExceptionType type) {
    return throw_if_made(thread, new_exception(thread, type, std::nullopt));
}

Thrown throw_new(JavaThread& thread, ExceptionType type, std::string_view message) {
    return throw_if_made(thread, new_exception(thread, type, message));
}

Thrown throw_with_cause(JavaThread& thread, ExceptionType type, std::string_view message, Handle<> cause) {
    const Result<Object*> exception = new_exception(thread, type, message);
    if (exception) kCause.set(*exception, cause.get());
    return throw_if_made(thread, exception);
}

Thrown throw_null_pointer(JavaThread& thread) { return throw_new(thread, kNullPointerException); }

Thrown throw_division_by_zero(JavaThread& thread) { return throw_new(thread, kArithmeticException, "/ by zero"); }

Thrown throw_index_out_of_bounds(JavaThread& thread, int32_t index, int32_t length) {
    return throw_new(thread, kArrayIndexOutOfBoundsException,
                     fmt::format("Index {} out of bounds for length {}", index, length));
}

Thrown throw_array_store(JavaThread& thread, const Class& value_class) {
    return throw_new(thread, kArrayStoreException, value_class.external_name());
}

Thrown throw_class_cast(JavaThread& thread, const Class& actual, const Class& wanted) {
    return throw_new(thread, kClassCastException,
                     fmt::format("class {} cannot be cast to class {} ({})", actual.external_name(),
                                 wanted.external_name(), describe_modules(actual, wanted)));
}

Thrown throw_stack_overflow(JavaThread& thread) {
    const Result<Object*> created = allocate_instance(thread, kStackOverflowError.get());
    if (!created) return kThrown;
    const Rooted<> error(thread, *created);
    fill_in_backtrace(thread, error);
    return throw_object(thread, error.get());
}

Result<> check_native_stack(JavaThread& thread, size_t margin) {
    if (reinterpret_cast<uintptr_t>(__builtin_frame_address(0)) - margin > thread.native_stack_limit) return {};
    return throw_stack_overflow(thread);
}

bool is_pending(const JavaThread& thread, ExceptionType type) {
    const Class* klass = ClassLoader::boot().find(type.class_name);
    return klass != nullptr && is_instance_of(thread.pending_exception, *klass);
}

Object* take_pending_exception(JavaThread& thread) { return std::exchange(thread.pending_exception, nullptr); }

std::optional<uint32_t> find_exception_handler(JavaThread& thread, Method& method, uint32_t bci) {
    for (size_t index = 0; index < method.code->handler_count(); ++index) {
        const ExceptionHandler entry = method.code->handler(index);
        if (bci < entry.start || bci >= entry.end) continue;
        if (entry.catch_type == 0) return entry.handler;

        // Resolving may run a class loader, which must not see the exception.
        const Rooted<> exception(thread, take_pending_exception(thread));
        const Result<Class*> caught = resolve_class(thread, *method.holder, entry.catch_type);
        if (!caught) continue;
        thread.pending_exception = exception.get();
        if (is_instance_of(exception.get(), **caught)) return entry.handler;
    }
    return std::nullopt;
}

std::string describe_exception(const Object* exception) {
    const Object* message = jdk::kThrowableDetailMessage.get(exception);
    return exception->klass().external_name() + (message != nullptr ? ": " + to_utf8(message) : "");
}

void print_pending_exception(JavaThread& thread) {
    const Rooted<> exception(thread, take_pending_exception(thread));
    const bool has_system_err = ClassLoader::boot().find("java/lang/System") && jdk::kSystemErr.get_static() != nullptr;
    if (has_system_err && call(thread, kPrintStackTrace, exception)) return;
    thread.pending_exception = nullptr;
    print_natively(exception.get());
}

}  // namespace jmmvm::inline runtime
