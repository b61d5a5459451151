// Access across modules (JVMS 5.4.4), and how error messages name a class's module.
#include "runtime/classes/modules.h"

#include <fmt/format.h>

#include "runtime/classes/class_loader.h"
#include "runtime/classes/mirrors.h"
#include "runtime/classes/module_table.h"

namespace jmmvm::inline runtime {
namespace {

// An unnamed module goes by its identity hash. Making one could reach a safepoint, so until the object has one, the
// address of its loader's record tells it from the others.
std::string name_for_access_error(const Class& klass) {
    if (const NamedModule* named = named_module_of(klass)) return "module " + named->name;
    const Object* module_object = kMirrorModule.get(klass.mirror);
    const MarkWord mark = module_object == nullptr ? MarkWord::unlocked() : module_object->mark();
    const uint32_t hash = mark.is_unlocked() ? mark.hash() : 0;
    return fmt::format("unnamed module @{:#x}", hash != 0 ? hash : low_address(klass.loader));
}

// The versions of the JDK's own modules would only be noise.
bool shows_version(const NamedModule& module) {
    if (module.version.empty() || module.location.starts_with("jrt:/java.")) return false;
    return !module.location.starts_with("jrt:/jdk.") || !module.loader->is_privileged();
}

std::string describe_module(const Class& klass) {
    const NamedModule* named = named_module_of(klass);
    std::string module = named == nullptr ? "unnamed module" : "module " + named->name;
    if (named != nullptr && shows_version(*named)) module += "@" + named->version;
    return fmt::format("{} of loader {}", module, klass.loader->description());
}

}  // namespace

bool is_in_same_module(const Class& one, const Class& other) { return module_of(one) == module_of(other); }

std::string module_access_failure(const Class& from, const Class& target) {
    const Class& accessed = target.bottom_class();
    if (accessed.is_primitive()) return {};
    const ModuleId user = module_of(from);
    const ModuleId owner = module_of(accessed);
    const bool readable = can_read(user, owner);
    if (readable && is_exported(owner, accessed.package(), user)) return {};

    const std::string user_name = name_for_access_error(from);
    const std::string owner_name = name_for_access_error(accessed);
    const std::string reason = readable ? fmt::format("{} does not export {} to {}", owner_name,
                                                      to_external_name(accessed.package()), user_name)
                                        : fmt::format("{} does not read {}", user_name, owner_name);
    return fmt::format("class {} (in {}) cannot access class {} (in {}) because {}", from.external_name(), user_name,
                       accessed.external_name(), owner_name, reason);
}

std::string describe_modules(const Class& one, const Class& other) {
    if (is_in_same_module(one, other)) {
        return fmt::format("{} and {} are in {}", one.external_name(), other.external_name(), describe_module(one));
    }
    return fmt::format("{} is in {}; {} is in {}", one.external_name(), describe_module(one), other.external_name(),
                       describe_module(other));
}

}  // namespace jmmvm::inline runtime
