#include "runtime/jdk/known.h"

#include <fmt/format.h>

#include "runtime/classes/initialization.h"
#include "runtime/classes/loading.h"
#include "runtime/jdk/release.h"
#include "vm/support/check.h"

namespace jmmvm::inline runtime {

Class* KnownClass::if_loaded() const {
    Class* klass = class_.load(std::memory_order_acquire);
    if (klass == nullptr) {
        klass = ClassLoader::boot().find(name_);
        if (klass != nullptr) class_.store(klass, std::memory_order_release);
    }
    return klass;
}

Class& KnownClass::get() const {
    Class* klass = if_loaded();
    if (klass == nullptr) fatal(fmt::format("{} is used before it is loaded", name_));
    return *klass;
}

Result<Class*> KnownClass::load(JavaThread& thread) const {
    if (Class* klass = if_loaded()) return klass;
    return load_class(thread, ClassLoader::boot(), name_);
}

Result<Class*> KnownClass::initialize(JavaThread& thread) const {
    const Result<Class*> klass = load(thread);
    if (!klass || !initialize_class(thread, **klass)) return kThrown;
    return klass;
}

uint32_t KnownFieldBase::find_offset() const {
    const JdkMember member = jdk_release().locate({holder_.get().name, name_});
    for (const Field& field : KnownClass(member.class_name).get().fields) {
        if (field.name != member.name) continue;
        offset_.store(field.offset, std::memory_order_relaxed);
        return field.offset;
    }
    fatal(fmt::format("this JDK's {} has no field {}", holder_.get().name, name_));
}

Result<Method*> KnownMethod::resolve(JavaThread& thread) const {
    const Result<Class*> holder = holder_.initialize(thread);
    if (!holder) return kThrown;
    Method* method = method_.load(std::memory_order_acquire);
    if (method == nullptr) {
        const JdkMember member = jdk_release().locate({holder->name, name_});
        const Result<Class*> declaring = KnownClass(member.class_name).initialize(thread);
        if (!declaring) return kThrown;
        for (Method& each : declaring->methods) {
            if (each.name() == member.name && (descriptor_.empty() || each.descriptor() == descriptor_)) method = &each;
        }
        if (method == nullptr) fatal(fmt::format("this JDK's {} has no method {}{}", holder->name, name_, descriptor_));
        method_.store(method, std::memory_order_release);
    }
    return method;
}

}  // namespace jmmvm::inline runtime
