#include "runtime/classes/linking.h"

#include <fmt/format.h>

#include "runtime/classes/access.h"
#include "runtime/classes/loader_constraints.h"
#include "runtime/classes/loading.h"
#include "runtime/classes/member_lookup.h"
#include "runtime/classes/mirrors.h"
#include "runtime/engine.h"
#include "runtime/locks/synchronizer.h"
#include "runtime/natives/native_method.h"
#include "runtime/threads/mutex.h"
#include "runtime/values/exceptions.h"
#include "vm/bytecode/subroutines.h"
#include "vm/objects/metadata.h"
#include "vm/verifier/verifier.h"

namespace jmmvm::inline runtime {
namespace {

Mutex linking_mutex;

// Answers the verifier's questions by loading classes. A failure stays pending in the thread.
class LoadingContext final : public VerifierContext {
public:
    LoadingContext(JavaThread& thread, Class& verified) : thread_(thread), verified_(verified) {}

    std::optional<bool> is_interface(std::string_view class_name) override {
        const Result<Class*> klass = load(class_name);
        if (!klass) return std::nullopt;
        return klass->is_interface();
    }

    std::optional<std::string_view> superclass_name(std::string_view class_name, uint32_t depth) override {
        const Result<Class*> klass = load(class_name);
        if (!klass) return std::nullopt;
        const Class* super = *klass;
        for (; depth > 0 && super != nullptr; --depth) super = super->super;
        return super != nullptr ? super->name : "";
    }

    std::optional<bool> is_protected_in_other_package(std::string_view class_name, std::string_view name,
                                                      std::string_view descriptor) override {
        const Result<Class*> klass = load(class_name);
        if (!klass) return std::nullopt;
        const auto is_foreign = [&](const auto* member) {
            return member && member->flags.is_protected() && !verified_.is_in_same_runtime_package(*member->holder);
        };
        return descriptor.starts_with('(') ? is_foreign(lookup_method(**klass, name, descriptor))
                                           : is_foreign(lookup_field(**klass, name, descriptor));
    }

private:
    Result<Class*> load(std::string_view name) {
        return name == verified_.file->name ? &verified_ : load_class(thread_, *verified_.loader, name);
    }

    JavaThread& thread_;
    Class& verified_;
};

Result<> verify(JavaThread& thread, Class& klass) {
    LoadingContext context(thread, klass);
    const std::optional<VerificationError> error = verify_class(*klass.file, context);
    if (!error) return {};
    if (error->kind == VerificationError::Kind::kLoadFailed) return kThrown;
    const bool is_format_error = error->kind == VerificationError::Kind::kClassFormatError;
    return throw_new(thread, is_format_error ? kClassFormatError : kVerifyError, error->message);
}

// JVMS 5.4.2. Implementations of interface methods are constrained when they are first selected.
Result<> constrain_overriding_methods(JavaThread& thread, Class& klass) {
    for (uint32_t index = 0; index < klass.super->vtable_length; ++index) {
        const Method& inherited = *klass.super->vtable()[index];
        if (klass.vtable()[index] == &inherited) continue;
        if (!impose_constraints(thread, klass, *inherited.holder, {inherited.name(), inherited.descriptor()})) {
            return kThrown;
        }
    }
    return {};
}

// Returns a method that has become too large, if there is one.
const Method* remove_subroutines(Class& klass) {
    if (klass.file->major_version >= kFirstVersionWithoutSubroutines) return nullptr;
    for (Method& method : klass.methods) {
        if (method.kind != MethodKind::kBytecode) continue;
        SubroutineExpansion result = expand_subroutines(klass.pool(), *method.code);
        if (result.is_too_large) return &method;
        if (result.expanded == nullptr) continue;
        method.subroutine_free_code = &give_to_group(group_of(&klass), std::move(result.expanded));
        method.code = &method.subroutine_free_code->code();
    }
    return nullptr;
}

// Threads may verify a class side by side, but only one prepares it.
Result<> prepare(JavaThread& thread, Class& klass) {
    const Method* too_large = nullptr;
    {
        const MutexGuard guard(linking_mutex);
        if (klass.is_linked()) return {};
        too_large = remove_subroutines(klass);
        if (too_large == nullptr) {
            bind_native_methods(klass);
            for (Method& method : klass.methods) engine().prepare(method);
            klass.state.store(ClassState::kLinked, std::memory_order_release);
            return {};
        }
    }
    return throw_new(thread, kVerifyError,
                     fmt::format("{} is too large once its subroutines are expanded", too_large->source_signature()));
}

}  // namespace

Result<> link_class(JavaThread& thread, Class& klass) {
    if (klass.is_linked()) return {};
    if (!check_native_stack(thread)) return kThrown;
    if (klass.super != nullptr && !link_class(thread, *klass.super)) return kThrown;
    for (Class* interface : klass.interfaces) {
        if (!link_class(thread, *interface)) return kThrown;
    }
    if (!klass.is_trusted && !is_reflection_accessor(klass)) {
        if (!verify(thread, klass) || !constrain_overriding_methods(thread, klass)) return kThrown;
    }
    hash_linked_class(thread, mirror_of(klass));
    engine().before_linking(thread, klass);
    return prepare(thread, klass);
}

}  // namespace jmmvm::inline runtime
