#include "runtime/classes/access.h"

#include <fmt/format.h>

#include <algorithm>

#include "runtime/classes/class_loader.h"
#include "runtime/classes/modules.h"
#include "runtime/classes/resolution.h"
#include "runtime/values/exceptions.h"
#include "vm/classfile/attributes.h"

namespace jmmvm::inline runtime {
namespace {

constexpr ExceptionType kVirtualMachineError{"java/lang/VirtualMachineError"};

// The JDK's classes were checked by javac, and the VM's generated ones stand in for privileged code.
bool is_exempt(const Class& from) { return from.is_trusted || is_reflection_accessor(from); }

// Nothing if the class is accessible; otherwise the reason, which is empty if the class is simply not public.
std::optional<std::string> class_access_fault(const Class& from, const Class& target) {
    const Class& bottom = target.bottom_class();
    if (is_exempt(from) || bottom.is_primitive() || from.is_in_same_runtime_package(bottom)) return std::nullopt;
    if (!bottom.flags.is_public()) return "";
    std::string failure = module_access_failure(from, bottom);
    return failure.empty() ? std::nullopt : std::optional(std::move(failure));
}

bool lists_as_member(const Class& host, const Class& klass) {
    if (host.file == nullptr || !host.is_in_same_runtime_package(klass)) return false;
    return std::ranges::any_of(nest_member_indexes(*host.file),
                               [&](uint16_t index) { return host.pool().class_name(index) == klass.name; });
}

Result<bool> can_access_member(JavaThread& thread, Class& from, const Class& named, Class& holder, AccessFlags flags) {
    if (flags.is_public() || &from == &holder || is_exempt(from)) return true;
    if (flags.is_private()) {
        const Result<Class*> own_host = nest_host_of(thread, from);
        const Result<Class*> other_host = own_host ? nest_host_of(thread, holder) : kThrown;
        if (!other_host) return kThrown;
        return *own_host == *other_host;
    }
    if (from.is_in_same_runtime_package(holder)) return true;
    if (!flags.is_protected() || from.is_interface() || !from.is_subtype_of(holder)) return false;
    return flags.is_static() || named.is_subtype_of(from) || from.is_subtype_of(named);
}

Result<> check_member_access(JavaThread& thread, Class& from, const Class& named, Class& holder, AccessFlags flags,
                             auto describe_member) {
    const Result<bool> allowed = can_access_member(thread, from, named, holder, flags);
    if (!allowed || *allowed) return allowed;
    return throw_new(
        thread, kIllegalAccessError,
        fmt::format("class {} tried to access {}{}{}{} ({})", from.external_name(),
                    flags.is_abstract() ? "abstract " : "", flags.is_protected() ? "protected " : "",
                    flags.is_private() ? "private " : "", describe_member(), describe_modules(from, holder)));
}

}  // namespace

Result<> check_class_access(JavaThread& thread, const Class& from, const Class& target) {
    std::optional<std::string> fault = class_access_fault(from, target);
    if (!fault) return {};
    if (fault->empty()) {
        fault = fmt::format("failed to access class {} from class {} ({})", target.bottom_class().external_name(),
                            from.external_name(), describe_modules(target.bottom_class(), from));
    }
    return throw_new(thread, kIllegalAccessError, *fault);
}

Result<> check_supertype_access(JavaThread& thread, const Class& klass, const Class& supertype) {
    // Extending the class that exempts reflection's accessors must not be a way to exempt oneself.
    const bool claims_exemption = is_reflection_accessor(supertype) &&
                                  klass.loader->object()->klass().name != "jdk/internal/reflect/DelegatingClassLoader";
    const std::optional<std::string> fault = claims_exemption ? "" : class_access_fault(klass, supertype);
    if (!fault) return {};
    const std::string_view relation = supertype.is_interface() ? "superinterface" : "superclass";
    if (!fault->empty())
        return throw_new(thread, kIllegalAccessError, fmt::format("{} check failed: {}", relation, *fault));
    const bool is_abstract_class = supertype.flags.is_abstract() && !supertype.is_interface();
    return throw_new(thread, kIllegalAccessError,
                     fmt::format("class {} cannot access its {}{} {} ({})", klass.external_name(),
                                 is_abstract_class ? "abstract " : "", relation, supertype.external_name(),
                                 describe_modules(klass, supertype)));
}

Result<> check_field_access(JavaThread& thread, Class& from, const Class& named, const Field& field) {
    return check_member_access(thread, from, named, *field.holder, field.flags,
                               [&] { return fmt::format("field {}.{}", field.holder->external_name(), field.name); });
}

Result<> check_method_access(JavaThread& thread, Class& from, const Class& named, const Method& method) {
    if (named.is_array() && method.name() == "clone") return {};  // JLS 10.7 makes it public.
    return check_member_access(thread, from, named, *method.holder, method.flags,
                               [&] { return fmt::format("method '{}'", method.source_signature()); });
}

Result<Class*> resolve_related_class(JavaThread& thread, Class& from, uint32_t index) {
    const Result<Class*> klass = resolve_class(thread, from, index);
    if (klass || is_pending(thread, kVirtualMachineError)) return klass;
    take_pending_exception(thread);
    return nullptr;
}

Result<Class*> nest_host_of(JavaThread& thread, Class& klass) {
    if (Class* known = klass.nest_host.load(std::memory_order_acquire)) return known;
    Class* host = &klass;
    if (const auto index = klass.file != nullptr ? nest_host_index(*klass.file) : std::nullopt) {
        const Result<Class*> claimed = resolve_related_class(thread, klass, *index);
        if (!claimed) return kThrown;
        if (*claimed != nullptr && lists_as_member(**claimed, klass)) host = *claimed;
    }
    klass.nest_host.store(host, std::memory_order_release);
    return host;
}

bool is_reflection_accessor(const Class& klass) {
    const Class* below_object = klass.primary_supers[1];
    return below_object != nullptr && below_object->name == "jdk/internal/reflect/MagicAccessorImpl" &&
           below_object->loader->is_boot();
}

}  // namespace jmmvm::inline runtime
