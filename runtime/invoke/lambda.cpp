// Reads the arguments of LambdaMetafactory's two bootstrap methods, and checks the linkage invariants that it
// documents.
#include "runtime/invoke/lambda.h"

#include <algorithm>
#include <optional>

#include "runtime/classes/core_classes.h"
#include "runtime/classes/resolution.h"
#include "runtime/invoke/conversions.h"
#include "runtime/invoke/direct_links.h"

namespace jmmvm::inline runtime {
namespace {

// Both bootstrap methods start with the erased type, the implementation and the dynamic type.
constexpr size_t kCommonArguments = 3;

// What altMetafactory adds, as pool indexes.
struct Extras {
    static constexpr uint32_t kSerializable = 1;
    static constexpr uint32_t kHasMarkers = 2;
    static constexpr uint32_t kHasBridges = 4;

    bool is_serializable = false;
    std::vector<uint16_t> markers;
    std::vector<uint16_t> bridges;
};

std::optional<Extras> read_extras(const DynamicSite& site) {
    size_t next = kCommonArguments;
    const auto read_int = [&]() -> std::optional<uint32_t> {
        if (!site.has_argument(next, ConstantTag::kInteger)) return std::nullopt;
        return site.caller.pool().bits32(site.arguments[next++]);
    };
    const auto read_list = [&](ConstantTag tag, std::vector<uint16_t>& list) {
        const std::optional<uint32_t> count = read_int();
        while (count && list.size() < *count && site.has_argument(next, tag)) list.push_back(site.arguments[next++]);
        return count == list.size();
    };

    const std::optional<uint32_t> flags = read_int();
    if (!flags) return std::nullopt;
    Extras extras;
    extras.is_serializable = (*flags & Extras::kSerializable) != 0;
    if ((*flags & Extras::kHasMarkers) != 0 && !read_list(ConstantTag::kClass, extras.markers)) return std::nullopt;
    if ((*flags & Extras::kHasBridges) != 0 && !read_list(ConstantTag::kMethodType, extras.bridges))
        return std::nullopt;
    if (next != site.arguments.size()) return std::nullopt;
    return extras;
}

Result<> resolve_into(Signature& signature, JavaThread& thread, Class& caller, std::string_view descriptor) {
    Result<Signature> resolved = resolve_signature(thread, caller, descriptor);
    if (!resolved) return kThrown;
    signature = std::move(*resolved);
    return {};
}

Result<> resolve_implementation(Lambda& lambda, JavaThread& thread, Class& caller, uint16_t handle_index) {
    const Result<HandleTarget> target = resolve_handle_target(thread, caller, handle_index);
    if (!target) return kThrown;
    lambda.target = *target;
    const MemberRef member = caller.pool().member(caller.pool().method_handle(handle_index).member_index);
    if (!resolve_into(lambda.implementation, thread, caller, member.descriptor)) return kThrown;
    if (target->kind == ReferenceKind::kNewInvokeSpecial) {
        lambda.implementation.result = target->named;
    } else if (target->kind != ReferenceKind::kInvokeStatic) {
        lambda.implementation.parameters.insert(lambda.implementation.parameters.begin(), target->named);
    }
    return {};
}

// In the order in which the JDK's way would resolve these, so that the same error comes first.
Result<> resolve_lambda(Lambda& lambda, JavaThread& thread, const DynamicSite& site, const Extras& extras) {
    Class& caller = site.caller;
    const auto method_type = [&](Signature& signature, uint16_t index) {
        return resolve_into(signature, thread, caller, caller.pool().method_type(index));
    };
    const auto add_interface = [&](Class* interface) {
        if (std::ranges::count(lambda.interfaces, interface) == 0) lambda.interfaces.push_back(interface);
    };

    if (!resolve_into(lambda.factory, thread, caller, site.descriptor) ||
        !method_type(lambda.methods.emplace_back(), site.arguments[0]) ||
        !resolve_implementation(lambda, thread, caller, site.arguments[1]) ||
        !method_type(lambda.dynamic, site.arguments[2])) {
        return kThrown;
    }
    add_interface(lambda.factory.result);
    for (const uint16_t index : extras.markers) {
        const Result<Class*> marker = resolve_class(thread, caller, index);
        if (!marker) return kThrown;
        add_interface(*marker);
    }
    for (const uint16_t index : extras.bridges) {
        if (!method_type(lambda.methods.emplace_back(), index)) return kThrown;
    }
    lambda.method_name = site.name;
    lambda.is_serializable = extras.is_serializable;
    return {};
}

// A method that any nestmate of the caller could call with an ordinary instruction, and to the same effect.
bool is_plain_target(const Class& caller, const HandleTarget& target) {
    const Method& method = *target.method;
    if (method.is_signature_polymorphic || method.kind == MethodKind::kLinker || is_caller_sensitive(method)) {
        return false;
    }
    if (target.kind == ReferenceKind::kInvokeSpecial) return method.flags.is_private() && target.named == &caller;
    if (target.kind == ReferenceKind::kNewInvokeSpecial && target.named->flags.is_abstract()) return false;
    return !method.flags.is_protected() || method.holder->is_in_same_runtime_package(caller);
}

bool is_assignable(const Class* from, const Class* to) {
    return from == to || (!from->is_primitive() && !to->is_primitive() && from->is_subtype_of(*to));
}

bool fits_implementation(const Lambda& lambda) {
    const std::vector<Class*>& wanted = lambda.implementation.parameters;
    std::vector<Class*> given = lambda.factory.parameters;
    given.insert(given.end(), lambda.dynamic.parameters.begin(), lambda.dynamic.parameters.end());
    if (given.size() != wanted.size()) return false;

    const bool has_receiver = !lambda.target.method->flags.is_static() && !lambda.target.method->is_constructor;
    for (size_t i = 0; i < given.size(); ++i) {
        if (i == 0 && has_receiver) {
            if (!is_assignable(given[i], wanted[i])) return false;
        } else if (i < lambda.factory.parameters.size() ? given[i] != wanted[i]
                                                        : !always_converts(*given[i], *wanted[i])) {
            return false;
        }
    }
    const Class& result = *lambda.dynamic.result;
    return result.basic_type() == BasicType::kVoid || may_convert(*lambda.implementation.result, result);
}

bool specializes(const Signature& dynamic, const Signature& erased) {
    return std::ranges::equal(dynamic.parameters, erased.parameters, is_assignable) &&
           is_assignable(dynamic.result, erased.result);
}

bool has_valid_methods(const Lambda& lambda) {
    for (const Signature& method : lambda.methods) {
        if (!specializes(lambda.dynamic, method) || std::ranges::count(lambda.methods, method) != 1) return false;
    }
    return !lambda.method_name.starts_with('<');
}

bool has_serializable_interface(const Lambda& lambda) {
    return std::ranges::any_of(lambda.interfaces,
                               [](const Class* type) { return is_assignable(type, core_classes().serializable); });
}

// The JDK has its own ways with a lambda that is Serializable by accident, and of naming an inherited default method.
bool has_plain_serialization(const Lambda& lambda) {
    if (!lambda.is_serializable) return !has_serializable_interface(lambda);
    const Class* holder = lambda.target.method->holder;
    return holder == lambda.target.named || (!holder->is_interface() && !lambda.target.named->is_interface());
}

Result<Method*> link(JavaThread& thread, const DynamicSite& site, const Extras& extras) {
    if (!site.has_argument(0, ConstantTag::kMethodType) || !site.has_argument(1, ConstantTag::kMethodHandle) ||
        !site.has_argument(2, ConstantTag::kMethodType) ||
        is_field_kind(site.caller.pool().method_handle(site.arguments[1]).kind)) {
        return nullptr;
    }
    Lambda lambda;
    if (!resolve_lambda(lambda, thread, site, extras)) return kThrown;
    if (!std::ranges::all_of(lambda.interfaces, &Class::is_interface) || !is_plain_target(site.caller, lambda.target) ||
        !fits_implementation(lambda) || !has_valid_methods(lambda) || !has_plain_serialization(lambda)) {
        return nullptr;
    }
    if (lambda.is_serializable && !has_serializable_interface(lambda)) {
        lambda.interfaces.push_back(core_classes().serializable);
    }
    return define_lambda_class(thread, site.caller, lambda);
}

}  // namespace

Result<Method*> link_lambda(JavaThread& thread, const DynamicSite& site) {
    if (site.arguments.size() != kCommonArguments) return nullptr;
    return link(thread, site, {});
}

Result<Method*> link_lambda_with_flags(JavaThread& thread, const DynamicSite& site) {
    const std::optional<Extras> extras = read_extras(site);
    if (!extras) return nullptr;
    return link(thread, site, *extras);
}

}  // namespace jmmvm::inline runtime
