// Finding a class by name: in the loader's table, on the boot class path, or by asking the loader's loadClass.
#include "runtime/classes/loading.h"

#include <optional>

#include "runtime/classes/boot_class_path.h"
#include "runtime/classes/core_classes.h"
#include "runtime/classes/loader_constraints.h"
#include "runtime/frames/calls.h"
#include "runtime/locks/synchronizer.h"
#include "runtime/model_hooks.h"
#include "runtime/values/exceptions.h"
#include "runtime/values/strings.h"
#include "vm/bytecode/opcodes.h"
#include "vm/classfile/limits.h"

namespace jmmvm::inline runtime {
namespace {

const KnownMethod kLoadClass{"java/lang/ClassLoader", "loadClass", "(Ljava/lang/String;)Ljava/lang/Class;"};
const KnownField<Object*> kParallelLockMap{"java/lang/ClassLoader", "parallelLockMap"};

Result<Class*> load_array_class(JavaThread& thread, ClassLoader& loader, std::string_view name) {
    const size_t dimensions = name.find_first_not_of('[');
    if (dimensions > kMaxArrayDimensions) return nullptr;
    const std::string_view element = name.substr(dimensions);
    Result<Class*> klass = nullptr;
    if (element.size() == 1 && kArrayTypeCodes.find(element.front()) != std::string_view::npos) {
        klass = &primitive_class(basic_type_of(element));
    } else if (element.size() > 2 && element.front() == 'L' && element.back() == ';' && element[1] != '[') {
        klass = try_load_class(thread, loader, class_name_of_descriptor(element));
    }
    for (size_t level = 0; level < dimensions && klass && *klass != nullptr; ++level) {
        klass = array_class_of(thread, **klass);
    }
    return klass;
}

Result<Class*> load_boot_class(JavaThread& thread, std::string_view name) {
    std::optional<BootClassFile> file = find_boot_class_file(name);
    if (!file) return nullptr;
    ClassDefinition definition;
    definition.expected_name = name;
    definition.source = file->source;
    definition.is_from_boot_class_path = true;
    return define_class(thread, ClassLoader::boot(), std::move(file->bytes), definition);
}

// JVMS 5.3.2
Result<Class*> ask_loader(JavaThread& thread, ClassLoader& loader, std::string_view name) {
    const VmAction action;
    // A loader that has not registered as parallel capable relies on the VM to lock it.
    std::optional<ObjectLocker> locker;
    if (kParallelLockMap.get(loader.object().get()) == nullptr) {
        locker.emplace(thread, loader.object());
        if (Class* loaded_meanwhile = loader.find(name)) return loaded_meanwhile;
    }
    const Result<Object*> string = new_string(thread, to_external_name(name));
    if (!string) return kThrown;
    const Rooted<> external_name(thread, *string);
    const Result<Object*> mirror = call<Object*>(thread, kLoadClass, loader.object(), external_name);
    if (!mirror) return kThrown;
    if (*mirror == nullptr) return nullptr;
    Class& klass = class_of_mirror(*mirror);
    if (klass.name != name || klass.is_primitive()) return nullptr;
    return record_if_consistent(thread, loader, klass);
}

}  // namespace

Result<Class*> try_load_class(JavaThread& thread, ClassLoader& loader, std::string_view name) {
    if (name.starts_with('[')) return load_array_class(thread, loader, name);
    if (Class* loaded = loader.find(name)) return loaded;
    return loader.is_boot() ? load_boot_class(thread, name) : ask_loader(thread, loader, name);
}

Result<Class*> load_class(JavaThread& thread, ClassLoader& loader, std::string_view name) {
    const Result<Class*> klass = try_load_class(thread, loader, name);
    if (klass && *klass != nullptr) return klass;
    if (klass) return throw_new(thread, kNoClassDefFoundError, name);
    if (!is_pending(thread, kClassNotFoundException)) return kThrown;
    const Rooted<> cause(thread, take_pending_exception(thread));
    return throw_with_cause(thread, kNoClassDefFoundError, name, cause);
}

Result<Class*> load_type(JavaThread& thread, Class& from, std::string_view descriptor) {
    const BasicType type = basic_type_of(descriptor);
    if (type != BasicType::kReference) return &primitive_class(type);
    return load_class(thread, *from.loader, class_name_of_descriptor(descriptor));
}

}  // namespace jmmvm::inline runtime
