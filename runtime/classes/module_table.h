// The named modules and their packages, as java.lang.Module defines them. Nothing here reaches a safepoint.
//
// An unnamed module needs no record: it is all the other packages of its class loader, reads every module and exports
// everything (JVMS 5.3.6).
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "runtime/values/handles.h"
#include "vm/objects/class.h"

namespace jmmvm::inline runtime {

struct NamedModule {
    std::string name;
    std::string version;   // Empty if it has none.
    std::string location;  // A URL such as "jrt:/java.base"; empty if it has none.
    bool is_open = false;
    const ClassLoader* loader = nullptr;
    Handle<> object;
};

// Any module: a named one, or the unnamed module of a loader.
struct ModuleId {
    const ClassLoader* loader;
    const NamedModule* named;  // Null for the unnamed module.

    bool operator==(const ModuleId&) const = default;
};

// Stands for all unnamed modules at once, as the target of a read edge or an export.
inline constexpr ModuleId kAllUnnamedModules{nullptr, nullptr};

ModuleId module_of_object(const Object* module_object);
ModuleId module_of(const Class& klass);
inline const NamedModule* named_module_of(const Class& klass) { return module_of(klass).named; }

// Packages have internal names: "java/lang". Returns why the module cannot be defined, or "" once it is.
std::string define_module(Object* module_object, NamedModule module, std::vector<std::string> packages);
void set_boot_unnamed_module(Object* module_object);

void add_read_edge(const NamedModule& from, ModuleId to);
bool can_read(ModuleId from, ModuleId to);

// To every module if there is no target. False if the module has no such package.
bool add_export(const NamedModule& from, std::string_view package, std::optional<ModuleId> to);
bool is_exported(ModuleId from, std::string_view package, ModuleId to);

void forget_modules_of_unloaded_classes();

}  // namespace jmmvm::inline runtime
