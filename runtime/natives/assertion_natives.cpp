// Whether a class's assert statements run, as -ea, -da, -esa and -dsa say (JLS 14.10).
#include "runtime/classes/class_loader.h"
#include "runtime/natives/builtins.h"
#include "runtime/values/new_objects.h"
#include "runtime/vm_options.h"

namespace jmmvm::inline runtime {
namespace {

constexpr std::string_view kDirectives = "java/lang/AssertionStatusDirectives";
const KnownClass kDirectivesClass{kDirectives};
const KnownField<Object*> kClasses{kDirectives, "classes"};
const KnownField<Object*> kClassEnabled{kDirectives, "classEnabled"};
const KnownField<Object*> kPackages{kDirectives, "packages"};
const KnownField<Object*> kPackageEnabled{kDirectives, "packageEnabled"};
const KnownField<bool> kDefault{kDirectives, "deflt"};

// The empty name stands for the unnamed package alone; any other covers its subpackages.
bool covers(std::string_view rule, std::string_view package) {
    return package == rule || (!rule.empty() && package.starts_with(rule) && package[rule.size()] == '.');
}

// A rule for the class goes before one for its package, and that before one for an enclosing package.
bool desired_assertion_status(const Object* mirror) {
    const Class& klass = class_of_mirror(mirror);
    if (klass.file == nullptr) return false;
    const AssertionOptions& options = vm_options().assertions;
    bool enabled = klass.loader->is_boot() ? options.in_system_classes : options.in_user_classes;
    size_t best_precision = 0;
    for (const AssertionRule& rule : options.rules) {
        const bool applies =
            rule.is_package ? covers(rule.name, to_external_name(klass.package())) : rule.name == klass.external_name();
        const size_t precision = rule.is_package ? rule.name.size() : SIZE_MAX;
        if (applies && precision >= best_precision) {
            best_precision = precision;
            enabled = rule.enabled;
        }
    }
    return enabled;
}

Result<> store_rules(JavaThread& thread, Handle<> directives, bool of_packages) {
    std::vector<std::string> names;
    std::vector<bool> settings;
    for (const AssertionRule& rule : vm_options().assertions.rules) {
        if (rule.is_package != of_packages) continue;
        names.push_back(rule.name);
        settings.push_back(rule.enabled);
    }
    if (!store_new(of_packages ? kPackages : kClasses, directives, new_string_array(thread, names))) return kThrown;
    const auto count = static_cast<int32_t>(settings.size());
    const Result<Array*> enabled = allocate_primitive_array(thread, BasicType::kBoolean, count);
    if (enabled) std::copy(settings.begin(), settings.end(), enabled->elements<bool>().begin());
    return store_new(of_packages ? kPackageEnabled : kClassEnabled, directives, enabled);
}

// For a loader whose program has begun to set assertion statuses itself.
Result<Object*> retrieve_directives(JavaThread& thread) {
    const Result<Object*> created = new_blank(thread, kDirectivesClass);
    if (!created) return kThrown;
    const Rooted<> directives(thread, *created);
    kDefault.set(directives.get(), vm_options().assertions.in_user_classes);
    if (!store_rules(thread, directives, false) || !store_rules(thread, directives, true)) return kThrown;
    return directives.get();
}

const Builtins kClassNatives{"java/lang/Class", {builtin<desired_assertion_status>("desiredAssertionStatus0")}};
const Builtins kLoaderNatives{"java/lang/ClassLoader", {builtin<retrieve_directives>("retrieveDirectives")}};

}  // namespace
}  // namespace jmmvm::inline runtime
