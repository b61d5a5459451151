#include "runtime/classes/repeated_errors.h"

#include "runtime/classes/class_loader.h"
#include "runtime/frames/calls.h"
#include "runtime/jdk/members.h"
#include "runtime/values/exceptions.h"

namespace jmmvm::inline runtime {
namespace {

const KnownField<Object*> kCause{"java/lang/Throwable", "cause"};

// A new exception of the same class with the same message; the exception itself if its class cannot make one.
Result<Object*> copy_of(JavaThread& thread, Handle<> exception) {
    Class& klass = exception->klass();
    const Rooted<> message(thread, jdk::kThrowableDetailMessage.get(exception.get()));
    Method* constructor = klass.find_declared_method("<init>", "(Ljava/lang/String;)V");
    if (constructor == nullptr) return exception.get();
    const Result<Object*> created = instantiate(thread, klass);
    if (!created) return kThrown;
    const Rooted<> copy(thread, *created);
    if (!call(thread, *constructor, copy, message)) return kThrown;
    return copy.get();
}

}  // namespace

Thrown throw_again(JavaThread& thread, Object* error) {
    const Rooted<> original(thread, error);
    const Result<Object*> copy = copy_of(thread, original);
    if (!copy) return kThrown;
    // A Throwable that has no cause holds itself in that field.
    if (Object* cause = kCause.get(original.get()); cause != original.get()) kCause.set(*copy, cause);
    return throw_object(thread, *copy);
}

}  // namespace jmmvm::inline runtime
