// The table of modules and packages. The JDK refills it at every start with some 70 modules and 900 packages, so an
// entry costs no more than one hash lookup.
#include "runtime/classes/module_table.h"

#include <fmt/format.h>

#include <algorithm>
#include <atomic>
#include <unordered_map>

#include "runtime/classes/class_loader.h"
#include "runtime/classes/mirrors.h"
#include "runtime/classes/modules.h"
#include "runtime/classes/unloading.h"
#include "runtime/jdk/known.h"
#include "runtime/memory/global_roots.h"
#include "runtime/threads/mutex.h"

namespace jmmvm::inline runtime {
namespace {

constexpr std::string_view kJavaBase = "java.base";
constexpr size_t kPackagesInTheJdk = 1024;

struct ModuleEntry : NamedModule {
    std::vector<std::string> packages;  // The table's keys are views of these.
    mutable std::vector<ModuleId> reads;
};

struct PackageKey {
    const ClassLoader* loader;
    std::string_view name;

    bool operator==(const PackageKey&) const = default;
};

struct PackageHash {
    size_t operator()(const PackageKey& key) const {
        return std::hash<std::string_view>()(key.name) ^ std::hash<const ClassLoader*>()(key.loader);
    }
};

struct Package {
    const NamedModule* module = nullptr;
    bool is_exported_to_all = false;
    std::vector<ModuleId> exported_to;
};

struct Table {
    Table() { packages.reserve(kPackagesInTheJdk); }

    Package* find(const ClassLoader* loader, std::string_view name) {
        const auto found = packages.find({loader, name});
        return found == packages.end() ? nullptr : &found->second;
    }

    Mutex mutex;  // Guards everything here, and the modules' read edges.
    std::unordered_multimap<const ClassLoader*, ModuleEntry> modules;
    std::unordered_map<PackageKey, Package, PackageHash> packages;
    std::atomic<const NamedModule*> java_base = nullptr;
    Handle<> boot_unnamed_module;
};

// Never destroyed: daemon threads may load classes while the process ends.
Table& table() {
    static Table& instance = *new Table;
    return instance;
}

const KnownField<uint64_t> kModuleEntry{"java/lang/Module", "vmData"};
const KnownField<Object*> kModuleLoader{"java/lang/Module", "loader"};
const KnownField<Object*> kUnnamedModule{"java/lang/ClassLoader", "unnamedModule"};

const NamedModule* named_module_of_object(const Object* module_object) {
    return reinterpret_cast<const NamedModule*>(kModuleEntry.get(module_object));
}

bool includes(const std::vector<ModuleId>& targets, ModuleId module) {
    return std::ranges::any_of(targets, [&](ModuleId target) {
        return target == module || (target == kAllUnnamedModules && module.named == nullptr);
    });
}

// Boot loads hundreds of classes before there is a Module object to put in their mirrors.
void patch_early_mirrors() {
    for (const Class* klass = newest_class(); klass != nullptr; klass = klass->previously_loaded) {
        if (kMirrorModule.get(klass->mirror) == nullptr) kMirrorModule.set(klass->mirror, module_object_for(*klass));
    }
}

std::string package_conflict(const NamedModule& module, std::string_view package, std::string_view where) {
    return fmt::format("Package {} for module {} is already in {} defined to the class loader",
                       to_external_name(package), module.name, where);
}

std::string conflict_with_named_modules(const NamedModule& module, const std::vector<std::string>& packages) {
    for (auto [other, end] = table().modules.equal_range(module.loader); other != end; ++other) {
        if (other->second.name == module.name) return fmt::format("Module {} is already defined", module.name);
    }
    for (const std::string& package : packages) {
        if (const Package* taken = table().find(module.loader, package)) {
            return package_conflict(module, package, fmt::format("another module, {},", taken->module->name));
        }
    }
    return {};
}

std::string conflict_with_unnamed_module(const NamedModule& module, const std::vector<std::string>& packages) {
    if (module.location.starts_with("jrt:/")) return {};  // The JDK's modules come before any class path.
    for (const Class* klass = newest_class(); klass != nullptr; klass = klass->previously_loaded) {
        if (klass->loader == module.loader && std::ranges::find(packages, klass->package()) != packages.end()) {
            return package_conflict(module, klass->package(), "the unnamed module");
        }
    }
    return {};
}

}  // namespace

ModuleId module_of_object(const Object* module_object) {
    if (const NamedModule* named = named_module_of_object(module_object)) return {named->loader, named};
    return {&ClassLoader::of(kModuleLoader.get(module_object)), nullptr};
}

ModuleId module_of(const Class& klass) {
    // The supertypes of a class are checked before it has a mirror.
    const Object* module_object = klass.mirror != nullptr ? kMirrorModule.get(klass.mirror) : module_object_for(klass);
    return {klass.loader, module_object == nullptr ? nullptr : named_module_of_object(module_object)};
}

std::string define_module(Object* module_object, NamedModule module, std::vector<std::string> packages) {
    const ModuleEntry* entry = nullptr;
    {
        const MutexGuard guard(table().mutex);
        std::string conflict = conflict_with_named_modules(module, packages);
        if (conflict.empty() && table().java_base != nullptr) conflict = conflict_with_unnamed_module(module, packages);
        if (!conflict.empty()) return conflict;

        const ClassLoader* loader = module.loader;
        module.object = Handle<>(add_group_root(group_of(loader), module_object));
        entry = &table().modules.emplace(loader, ModuleEntry{std::move(module), std::move(packages), {}})->second;
        kModuleEntry.set(module_object, reinterpret_cast<uint64_t>(static_cast<const NamedModule*>(entry)));
        for (const std::string& package : entry->packages) table().packages[{entry->loader, package}].module = entry;
    }
    if (entry->loader->is_boot() && entry->name == kJavaBase) {
        table().java_base = entry;
        patch_early_mirrors();
    }
    return {};
}

void set_boot_unnamed_module(Object* module_object) {
    table().boot_unnamed_module = Handle<>(add_global_root(module_object));
    patch_early_mirrors();
}

void add_read_edge(const NamedModule& from, ModuleId to) {
    const MutexGuard guard(table().mutex);
    std::vector<ModuleId>& reads = static_cast<const ModuleEntry&>(from).reads;
    if (!includes(reads, to)) reads.push_back(to);
}

bool can_read(ModuleId from, ModuleId to) {
    if (from.named == nullptr || from == to || to.named == table().java_base) return true;
    const MutexGuard guard(table().mutex);
    return includes(static_cast<const ModuleEntry*>(from.named)->reads, to);
}

bool add_export(const NamedModule& from, std::string_view package, std::optional<ModuleId> to) {
    const MutexGuard guard(table().mutex);
    Package* entry = table().find(from.loader, package);
    if (entry == nullptr || entry->module != &from) return false;
    if (!to) {
        entry->is_exported_to_all = true;
    } else if (!includes(entry->exported_to, *to)) {
        entry->exported_to.push_back(*to);
    }
    return true;
}

bool is_exported(ModuleId from, std::string_view package, ModuleId to) {
    if (from.named == nullptr || from.named->is_open || from == to) return true;
    const MutexGuard guard(table().mutex);
    const Package* entry = table().find(from.loader, package);
    return entry != nullptr && (entry->is_exported_to_all || includes(entry->exported_to, to));
}

Object* module_object_for(const Class& klass) {
    const NamedModule* java_base = table().java_base;
    if (java_base == nullptr) return nullptr;
    if (klass.bottom_class().is_primitive()) return java_base->object.get();
    const MutexGuard guard(table().mutex);
    if (const Package* package = table().find(klass.loader, klass.package())) return package->module->object.get();
    if (klass.loader->is_boot()) return table().boot_unnamed_module.get();
    return kUnnamedModule.get(klass.loader->object().get());
}

std::string_view boot_module_of_package(std::string_view package) {
    if (table().java_base == nullptr) return kJavaBase;
    const MutexGuard guard(table().mutex);
    const Package* entry = table().find(&ClassLoader::boot(), package);
    return entry == nullptr ? std::string_view() : entry->module->name;
}

void forget_modules_of_unloaded_classes() {
    const auto is_dead = [](ModuleId module) { return module.loader != nullptr && is_unloading(module.loader); };
    const MutexGuard guard(table().mutex);
    std::erase_if(table().packages, [](const auto& entry) { return is_unloading(entry.first.loader); });
    std::erase_if(table().modules, [](const auto& entry) { return is_unloading(entry.first); });
    for (auto& [key, package] : table().packages) std::erase_if(package.exported_to, is_dead);
    for (auto& [loader, module] : table().modules) std::erase_if(module.reads, is_dead);
}

}  // namespace jmmvm::inline runtime
