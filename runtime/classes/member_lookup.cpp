#include "runtime/classes/member_lookup.h"

#include <algorithm>
#include <vector>

namespace jmmvm::inline runtime {
namespace {

bool is_inheritable(const Method* method) {
    return method != nullptr && !method->flags.has_any(AccessFlags::kPrivate | AccessFlags::kStatic);
}

Method* find_signature_polymorphic(const Class& klass, std::string_view name) {
    if (!klass.name.starts_with("java/lang/invoke/")) return nullptr;
    for (Method& method : klass.methods) {
        if (method.is_signature_polymorphic && method.name() == name) return &method;
    }
    return nullptr;
}

// JVMS 5.4.3.3: among the maximally specific superinterface methods, a default one if there is any.
Selection select_from_interfaces(const Class& klass, std::string_view name, std::string_view descriptor) {
    std::vector<Method*> candidates;
    for (Class* const* supertype = klass.secondary_supers; *supertype != nullptr; ++supertype) {
        Method* method = (*supertype)->is_interface() ? (*supertype)->find_declared_method(name, descriptor) : nullptr;
        if (is_inheritable(method)) candidates.push_back(method);
    }
    Selection selection;
    for (Method* method : candidates) {
        const auto is_more_specific = [&](const Method* other) {
            return other != method && other->holder->is_subtype_of(*method->holder);
        };
        if (std::ranges::any_of(candidates, is_more_specific)) continue;
        if (selection.method == nullptr || selection.method->flags.is_abstract()) {
            selection.method = method;
        } else if (!method->flags.is_abstract()) {
            selection.conflict = method;
        }
    }
    return selection;
}

// An interface inherits only the public instance methods of Object (JVMS 5.4.3.4).
bool is_visible_from(const Class& klass, const Method& method) {
    return !klass.is_interface() || method.holder == &klass || (method.flags.is_public() && !method.flags.is_static());
}

// Searches the class and its superclasses for a method that `accepts`, and then the superinterfaces.
template <typename Predicate>
Selection search(const Class& klass, std::string_view name, std::string_view descriptor, Predicate accepts) {
    for (const Class* current = &klass; current != nullptr; current = current->super) {
        Method* method = current->find_declared_method(name, descriptor);
        if (method != nullptr && is_visible_from(klass, *method) && accepts(method)) return {method};
    }
    return select_from_interfaces(klass, name, descriptor);
}

}  // namespace

// The order is the class, its superinterfaces depth first, then its superclass.
Field* lookup_field(const Class& klass, std::string_view name, std::string_view descriptor) {
    if (Field* own = klass.find_declared_field(name, descriptor)) return own;
    std::vector<const Class*> pending{&klass};
    std::vector<const Class*> visited;
    while (!pending.empty()) {
        const Class* current = pending.back();
        pending.pop_back();
        if (std::ranges::find(visited, current) != visited.end()) continue;
        if (Field* field = current->find_declared_field(name, descriptor)) return field;
        if (current->is_interface()) visited.push_back(current);
        if (!current->is_interface() && current->super != nullptr) pending.push_back(current->super);
        pending.insert(pending.end(), current->interfaces.rbegin(), current->interfaces.rend());
    }
    return nullptr;
}

Method* lookup_method(const Class& klass, std::string_view name, std::string_view descriptor) {
    // An exact match comes first: VarHandle's subclasses have static methods named like its access modes.
    if (Method* exact = search(klass, name, descriptor, [](const Method* /*any*/) { return true; }).method)
        return exact;
    for (const Class* current = &klass; current != nullptr; current = current->super) {
        if (Method* polymorphic = find_signature_polymorphic(*current, name)) return polymorphic;
    }
    return nullptr;
}

Selection select_method(Class& receiver, Method& resolved) {
    if (resolved.vtable_index != Method::kNoVtableIndex) return {receiver.vtable()[resolved.vtable_index]};
    if (!is_inheritable(&resolved)) return {&resolved};
    return search(receiver, resolved.name(), resolved.descriptor(), is_inheritable);
}

Selection select_special_method(const Class& start, const Method& resolved) {
    return search(start, resolved.name(), resolved.descriptor(),
                  [](const Method* method) { return !method->flags.is_static(); });
}

}  // namespace jmmvm::inline runtime
