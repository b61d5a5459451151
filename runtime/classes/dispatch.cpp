#include "runtime/classes/dispatch.h"

#include <fmt/format.h>

#include "runtime/classes/loader_constraints.h"
#include "runtime/classes/member_lookup.h"
#include "runtime/threads/mutex.h"
#include "runtime/values/exceptions.h"

namespace jmmvm::inline runtime {
namespace {

Mutex tables_mutex;

std::string_view kind_of(const Class& klass) {
    if (klass.is_interface()) return "interface";
    return klass.flags.is_abstract() ? "abstract class" : "class";
}

}  // namespace

Thrown throw_abstract_method(JavaThread& thread, const Class& receiver, const Method& method) {
    std::string signature = method.source_signature();
    const std::string qualifier = method.holder->external_name() + "." + std::string(method.name());
    if (const size_t at = signature.find(qualifier); at != std::string::npos) {
        signature.replace(at, qualifier.size(), method.name());
    }
    return throw_new(thread, kAbstractMethodError,
                     fmt::format("Receiver class {} does not define or inherit an implementation of the resolved "
                                 "method '{}{}' of {} {}.",
                                 receiver.external_name(), method.flags.is_abstract() ? "abstract " : "", signature,
                                 kind_of(*method.holder), method.holder->external_name()));
}

Thrown throw_conflicting_defaults(JavaThread& thread, const Method& one, const Method& other) {
    return throw_new(thread, kIncompatibleClassChangeError,
                     fmt::format("Conflicting default methods: {}.{} {}.{}", other.holder->name, other.name(),
                                 one.holder->name, one.name()));
}

// JVMS 6.5 invokeinterface. The verifier lets any reference pass for an interface, so the receiver is checked here.
Result<Method*> dispatch_slowly(JavaThread& thread, Class& receiver, Selector selector) {
    if (!receiver.is_subtype_of(selector.named_class())) {
        return throw_new(thread, kIncompatibleClassChangeError,
                         fmt::format("Class {} does not implement the requested interface {}", receiver.external_name(),
                                     selector.named_class().external_name()));
    }
    Method& resolved = selector.method();
    const auto [target, conflict] = select_method(receiver, resolved);
    if (conflict != nullptr) return throw_conflicting_defaults(thread, *target, *conflict);
    if (target == nullptr) return throw_abstract_method(thread, receiver, resolved);
    if (resolved.holder->is_interface() && !target->flags.is_public() && !target->flags.is_private()) {
        return throw_new(thread, kIllegalAccessError, fmt::format("'{}'", target->source_signature()));
    }
    if (target->flags.is_abstract()) return throw_abstract_method(thread, receiver, resolved);
    if (!impose_constraints(thread, *target->holder, *resolved.holder, {resolved.name(), resolved.descriptor()})) {
        return kThrown;
    }
    const MutexGuard guard(tables_mutex);
    receiver.dispatch_table.add(selector, *target);
    return target;
}

}  // namespace jmmvm::inline runtime
