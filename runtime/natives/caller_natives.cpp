// Asking who called: caller-sensitive methods, and the protection domains on the stack.
#include "runtime/natives/caller_natives.h"

#include "runtime/classes/class_loader.h"
#include "runtime/classes/mirrors.h"
#include "runtime/frames/stack_walk.h"
#include "runtime/frames/virtual_frames.h"
#include "runtime/natives/builtins.h"
#include "runtime/values/new_objects.h"

namespace jmmvm::inline runtime {
namespace {

const KnownClass kProtectionDomain{"java/security/ProtectionDomain"};
const KnownField<Object*> kInheritedContext{"java/lang/Thread", "inheritedAccessControlContext"};

constexpr std::string_view kContext = "java/security/AccessControlContext";
const KnownClass kContextClass{kContext};
const KnownField<Object*> kContextDomains{kContext, "context"};
const KnownField<Object*> kContextOfPrivilegedCall{kContext, "privilegedContext"};
const KnownField<bool> kContextIsPrivileged{kContext, "isPrivileged"};
const KnownField<bool> kContextIsAuthorized{kContext, "isAuthorized"};

bool extends_boot_class(const Class& klass, std::string_view name) {
    for (const Class* super = klass.super; super != nullptr; super = super->super) {
        if (super->name == name && super->loader->is_boot()) return true;
    }
    return false;
}

Object* caller_class(JavaThread& thread) {
    int own_frames = 2;  // getCallerClass, and the method that asks.
    for (const VirtualFrame& frame : VirtualFrames(thread)) {
        if (own_frames-- <= 0 && !only_forwards(frame.method())) return frame.method().holder->mirror;
    }
    return nullptr;
}

Result<Array*> class_context(JavaThread& thread) {
    std::vector<Class*> classes;
    for (const VirtualFrame& frame : VirtualFrames(thread)) {
        if (!frame.method().flags.is_native() && !only_forwards(frame.method()))
            classes.push_back(frame.method().holder);
    }
    return new_mirror_array(thread, classes);
}

// Where deserialization looks for classes.
Object* latest_user_defined_loader(JavaThread& thread) {
    for (const VirtualFrame& frame : VirtualFrames(thread)) {
        const Class& holder = *frame.method().holder;
        if (holder.loader->is_privileged() || extends_boot_class(holder, "jdk/internal/reflect/MagicAccessorImpl")) {
            continue;
        }
        return holder.loader->object().get();
    }
    return nullptr;
}

// The stack down to the nearest doPrivileged.
struct StackDomains {
    std::vector<const Class*> classes;  // One for each run of frames in the same protection domain.
    bool is_privileged = false;
    Handle<> privileged_context;
};

Object* domain_of(const Class* klass) { return kMirrorProtectionDomain.get(klass->mirror); }

StackDomains collect_domains(const JavaThread& thread) {
    // Every doPrivileged ends in executePrivileged(action, context, caller).
    constexpr size_t kContextSlot = 1;
    constexpr size_t kCallerSlot = 2;
    StackDomains found;
    for (const VirtualFrame& frame : VirtualFrames(thread)) {
        const Class* klass = frame.method().holder;
        if (is_privileged_call(frame.method())) {
            Slot* arguments = frame.interpreter_frame()->slots();  // It is never compiled.
            found.is_privileged = true;
            found.privileged_context = Handle<>(&arguments[kContextSlot].reference());
            if (const Object* caller = arguments[kCallerSlot].reference()) klass = &class_of_mirror(caller);
        }
        const Object* domain = domain_of(klass);
        if (domain != nullptr && (found.classes.empty() || domain_of(found.classes.back()) != domain)) {
            found.classes.push_back(klass);
        }
        if (found.is_privileged) break;
    }
    return found;
}

// Null means that only privileged system code is running.
Result<Object*> stack_access_control_context(JavaThread& thread) {
    const StackDomains found = collect_domains(thread);
    if (found.classes.empty() && found.is_privileged && found.privileged_context.is_null()) return nullptr;
    const Result<Object*> created = new_blank(thread, kContextClass);
    if (!created) return kThrown;
    const Rooted<> context(thread, *created);
    kContextOfPrivilegedCall.set(context.get(), found.privileged_context.get());
    kContextIsPrivileged.set(context.get(), found.is_privileged);
    kContextIsAuthorized.set(context.get(), true);
    if (!found.classes.empty() &&
        !store_new(kContextDomains, context,
                   new_array_from(thread, kProtectionDomain.get(), found.classes, domain_of))) {
        return kThrown;
    }
    return context.get();
}

Object* inherited_access_control_context(JavaThread& thread) {
    return thread.thread_object == nullptr ? nullptr : kInheritedContext.get(thread.thread_object);
}

const Builtins kReflectionNatives{"jdk/internal/reflect/Reflection", {builtin<caller_class>("getCallerClass")}};

const Builtins kSecurityManagerNatives{"java/lang/SecurityManager", {builtin<class_context>("getClassContext")}};

const Builtins kVmNatives{"jdk/internal/misc/VM", {builtin<latest_user_defined_loader>("latestUserDefinedLoader0")}};

const Builtins kAccessControllerNatives{
    "java/security/AccessController",
    {
        builtin<stack_access_control_context>("getStackAccessControlContext"),
        builtin<inherited_access_control_context>("getInheritedAccessControlContext"),
        builtin<nothing_to_do>("ensureMaterializedForStackWalk"),  // An interpreter keeps every local in its frame.
    }};

}  // namespace

// Method.invoke and method handles only pass a call on; the caller is whoever used them. A lambda's class is hidden
// too, but it does count, since it belongs to the class that wrote the lambda.
bool only_forwards(const Method& method) {
    const Class& holder = *method.holder;
    if (holder.loader->is_boot()) {
        if (holder.name == "java/lang/reflect/Method") return method.name() == "invoke";
        if (holder.name.starts_with("java/lang/invoke/")) return method.is_hidden();
    }
    return extends_boot_class(holder, "jdk/internal/reflect/MethodAccessorImpl");
}

}  // namespace jmmvm::inline runtime
