#include "runtime/natives/builtins.h"

#include <fmt/format.h>

#include "runtime/classes/class_loader.h"
#include "runtime/classes/dispatch.h"
#include "runtime/jdk/release.h"
#include "runtime/jni/jni_calls.h"
#include "runtime/model_hooks.h"
#include "vm/support/check.h"

namespace jmmvm::inline runtime {
namespace {

const Builtins* all_builtins = nullptr;

Result<Slot> call_abstract_method(JavaThread& thread, Slot* arguments) {
    return throw_abstract_method(thread, arguments[0].as<Object*>()->klass(), *thread.top_frame->method);
}

constexpr NativeMethod kAbstractMethod{call_abstract_method, false, 1, {}, {}};

// Only the JDK's own classes and the jmmvm API have builtins: a program cannot get one by borrowing a name.
bool may_have_builtins(const Class& klass) { return klass.loader->is_privileged() || klass.name.starts_with("jmmvm/"); }

void bind_builtin(Class& klass, std::string_view name, const NativeMethod& builtin) {
    for (Method& method : klass.methods) {
        if (method.name() != name) continue;
        if (!builtin.descriptor.empty() && method.descriptor() != builtin.descriptor) continue;
        if (builtin.argument_slots > method.argument_slots) {
            fatal(fmt::format("the builtin for {} takes too many arguments", method.source_signature()));
        }
        method.kind = MethodKind::kNative;
        method.native.store(&builtin, std::memory_order_release);
    }
}

}  // namespace

Builtins::Builtins(std::string_view class_name, std::initializer_list<NativeMethod> methods)
    : class_name_(class_name), methods_(methods), next_(std::exchange(all_builtins, this)) {}

void bind_native_methods(Class& klass) {
    for (Method& method : klass.methods) {
        // JNI may have registered a function already.
        if (method.kind != MethodKind::kNative || method.native.load(std::memory_order_relaxed) != nullptr) continue;
        method.native.store(method.flags.is_abstract() ? &kAbstractMethod : &kUnlinkedJniMethod,
                            std::memory_order_release);
    }
    if (!may_have_builtins(klass)) return;
    for (const Builtins* builtins = all_builtins; builtins != nullptr; builtins = builtins->next_) {
        if (builtins->class_name_ != klass.name || builtins->since_.jdk_version > jdk_release().version) continue;
        for (const NativeMethod& builtin : builtins->methods_) {
            const JdkMember member = jdk_release().locate({klass.name, builtin.name});
            if (member.class_name == klass.name) bind_builtin(klass, member.name, builtin);
        }
    }
    if (model_hooks != nullptr) model_hooks->class_linked(klass);
}

}  // namespace jmmvm::inline runtime
