#include "runtime/classes/class_loader.h"

#include <unordered_map>

#include "runtime/classes/access.h"
#include "runtime/classes/mirrors.h"
#include "runtime/classes/unloading.h"
#include "runtime/jdk/members.h"
#include "runtime/threads/mutex.h"
#include "runtime/values/strings.h"
#include "runtime/vm_options.h"

namespace jmmvm::inline runtime {
namespace {

const KnownField<int64_t> kVmData{"java/lang/ClassLoader", "vmData"};
const KnownField<Object*> kNameAndId{"java/lang/ClassLoader", "nameAndId"};

Mutex creation_mutex;
std::atomic<Class*> newest = nullptr;

constexpr std::string_view kPlatformLoader = "jdk/internal/loader/ClassLoaders$PlatformClassLoader";
constexpr std::string_view kApplicationLoader = "jdk/internal/loader/ClassLoaders$AppClassLoader";

bool is_of_jdk_class(const Object* object, std::string_view name) {
    return object->klass().name == name && object->klass().loader->is_boot();
}

}  // namespace

struct ClassLoader::Table {
    Mutex mutex;
    std::unordered_map<std::string_view, Class*> classes;
    bool is_privileged = false;
};

ClassLoader::ClassLoader(Object* loader_object)
    : object_(loader_object != nullptr ? Handle<>(add_group_root(group_of(this), loader_object)) : Handle<>()),
      table_(std::make_unique<Table>()) {
    table_->is_privileged = loader_object == nullptr || is_of_jdk_class(loader_object, kPlatformLoader);
}

ClassLoader::~ClassLoader() = default;

ClassLoader& ClassLoader::boot() {
    static auto& boot_loader = new_metadata<ClassLoader>(nullptr);
    return boot_loader;
}

ClassLoader& ClassLoader::of(Object* loader_object) {
    if (loader_object == nullptr) return boot();
    if (kVmData.get(loader_object) == 0) {
        const MutexGuard guard(creation_mutex);
        if (kVmData.get(loader_object) == 0) {
            const bool is_permanent = !vm_options().memory.unloads_classes ||
                                      is_of_jdk_class(loader_object, kPlatformLoader) ||
                                      is_of_jdk_class(loader_object, kApplicationLoader);
            const auto* created =
                &new_metadata_in<ClassLoader>(is_permanent ? nullptr : &new_class_group(), loader_object);
            std::atomic_thread_fence(std::memory_order_release);
            kVmData.set(loader_object, reinterpret_cast<int64_t>(created));
        }
    }
    return *reinterpret_cast<ClassLoader*>(kVmData.get(loader_object));
}

bool ClassLoader::is_privileged() const { return table_->is_privileged; }

Class* ClassLoader::find(std::string_view name) const {
    const MutexGuard guard(table_->mutex);
    const auto found = table_->classes.find(name);
    return found == table_->classes.end() ? nullptr : found->second;
}

Class& ClassLoader::record(Class& klass) {
    keep_loaded(this, &klass);
    const MutexGuard guard(table_->mutex);
    return *table_->classes.emplace(klass.name, &klass).first->second;
}

std::string ClassLoader::description() const {
    if (is_boot()) return "'bootstrap'";
    const Object* name = kNameAndId.get(object_.get());
    return name != nullptr ? to_utf8(name) : object_->klass().external_name();
}

Class* newest_class() { return newest.load(std::memory_order_acquire); }

void add_to_all_classes(Class& klass) {
    klass.previously_loaded = newest.load(std::memory_order_relaxed);
    while (!newest.compare_exchange_weak(klass.previously_loaded, &klass, std::memory_order_release)) {
    }
}

void remove_from_all_classes(bool (*is_dead)(const Class&)) {
    Class* first = newest_class();
    for (Class** link = &first; *link != nullptr;) {
        if (is_dead(**link)) {
            *link = (*link)->previously_loaded;
        } else {
            link = &(*link)->previously_loaded;
        }
    }
    newest.store(first, std::memory_order_release);
}

bool is_program_class(const Class& klass) {
    const Class& bottom = klass.bottom_class();
    if (bottom.loader->is_privileged() || is_reflection_accessor(bottom) || bottom.name.starts_with("jmmvm/")) {
        return false;
    }
    // The JDK's tools, such as javac, are in the application's loader.
    const Object* module = bottom.mirror != nullptr ? kMirrorModule.get(bottom.mirror) : nullptr;
    const Object* module_name = module != nullptr ? jdk::kModuleName.get(module) : nullptr;
    return module_name == nullptr || !encoded_text(module_name).bytes.starts_with("jdk.");
}

}  // namespace jmmvm::inline runtime
