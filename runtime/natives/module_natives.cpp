// java.lang.Module and BootLoader: how the JDK tells the VM about modules, and asks it about the boot loader's
// packages.
#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>

#include "runtime/classes/class_loader.h"
#include "runtime/classes/module_table.h"
#include "runtime/jdk/members.h"
#include "runtime/natives/builtins.h"
#include "runtime/values/exceptions.h"
#include "runtime/values/new_objects.h"
#include "runtime/values/strings.h"
#include "runtime/vm_options.h"

namespace jmmvm::inline runtime {
namespace {

std::string text_or_empty(const Object* string) { return string == nullptr ? "" : to_modified_utf8(string); }

std::string package_name(const Object* string) {
    std::string name = to_modified_utf8(string);
    std::ranges::replace(name, '.', '/');
    return name;
}

Result<> define(JavaThread& thread, Object* module_object, bool is_open, const Object* version, const Object* location,
                const Array* package_names) {
    const ClassLoader& loader = *module_of_object(module_object).loader;
    std::vector<std::string> packages;
    packages.reserve(static_cast<size_t>(package_names->length()));
    for (int32_t i = 0; i < package_names->length(); ++i) {
        const std::string& package = packages.emplace_back(package_name(package_names->at(i)));
        if ((package == "java" || package.starts_with("java/")) && !loader.is_privileged()) {
            return throw_new(thread, kIllegalArgumentException,
                             fmt::format("Class loader (instance of): {} tried to define prohibited package name: {}",
                                         loader.description(), to_external_name(package)));
        }
    }
    NamedModule module{to_modified_utf8(jdk::kModuleName.get(module_object)),
                       text_or_empty(version),
                       text_or_empty(location),
                       is_open,
                       &loader,
                       {}};
    const std::string conflict = define_module(module_object, std::move(module), std::move(packages));
    if (!conflict.empty()) return throw_new(thread, kIllegalStateException, conflict);
    return {};
}

void add_reads(const Object* from, const Object* to) {
    if (const NamedModule* named = module_of_object(from).named) {
        add_read_edge(*named, to == nullptr ? kAllUnnamedModules : module_of_object(to));
    }
}

Result<> export_package(JavaThread& thread, const Object* from, const Object* package, std::optional<ModuleId> to) {
    const NamedModule* named = module_of_object(from).named;
    if (named == nullptr || add_export(*named, package_name(package), to)) return {};
    return throw_new(thread, kIllegalArgumentException,
                     fmt::format("Package {} not found in module {}", to_utf8(package), named->name));
}

Result<> add_exports(JavaThread& thread, const Object* from, const Object* package, const Object* to) {
    return export_package(thread, from, package, module_of_object(to));
}

Result<> add_exports_to_all(JavaThread& thread, const Object* from, const Object* package) {
    return export_package(thread, from, package, std::nullopt);
}

Result<> add_exports_to_all_unnamed(JavaThread& thread, const Object* from, const Object* package) {
    return export_package(thread, from, package, kAllUnnamedModules);
}

const Builtins kModuleNatives{"java/lang/Module",
                              {
                                  builtin<define>("defineModule0"),
                                  builtin<add_reads>("addReads0"),
                                  builtin<add_exports>("addExports0"),
                                  builtin<add_exports_to_all>("addExportsToAll0"),
                                  builtin<add_exports_to_all_unnamed>("addExportsToAllUnnamed0"),
                              }};

// A system package is one from which the boot loader has loaded a class.
bool is_in_system_package(const Class& klass) {
    return klass.loader->is_boot() && klass.file != nullptr && !klass.package().empty();
}

// Empty for the packages of proxies, which were loaded from nowhere. The JDK makes no Package for those.
std::string location_of_package(const Class& klass) {
    if (const NamedModule* module = named_module_of(klass)) return module->location;
    for (const std::string& folder : vm_options().boot_class_path) {
        if (access(fmt::format("{}/{}", folder, klass.package()).c_str(), F_OK) == 0) return folder;
    }
    return {};
}

Result<Array*> system_package_names(JavaThread& thread) {
    std::vector<std::string> names;
    for (const Class* klass = newest_class(); klass != nullptr; klass = klass->previously_loaded) {
        if (is_in_system_package(*klass) && std::ranges::find(names, klass->package()) == names.end() &&
            !location_of_package(*klass).empty()) {
            names.emplace_back(klass->package());
        }
    }
    return new_string_array(thread, names);
}

Result<Object*> system_package_location(JavaThread& thread, const Object* name) {
    const std::string package = to_modified_utf8(name);
    for (const Class* klass = newest_class(); klass != nullptr; klass = klass->previously_loaded) {
        if (!is_in_system_package(*klass) || klass->package() != package) continue;
        if (const std::string location = location_of_package(*klass); !location.empty())
            return new_string(thread, location);
    }
    return nullptr;
}

const Builtins kBootLoaderNatives{"jdk/internal/loader/BootLoader",
                                  {
                                      builtin<system_package_names>("getSystemPackageNames"),
                                      builtin<system_package_location>("getSystemPackageLocation"),
                                      builtin<set_boot_unnamed_module>("setBootLoaderUnnamedModule0"),
                                  }};

}  // namespace
}  // namespace jmmvm::inline runtime
