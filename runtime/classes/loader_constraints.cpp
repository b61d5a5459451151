#include "runtime/classes/loader_constraints.h"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <memory>
#include <unordered_map>
#include <unordered_set>
#include <vector>

#include "runtime/classes/unloading.h"
#include "runtime/threads/mutex.h"
#include "runtime/values/exceptions.h"

namespace jmmvm::inline runtime {
namespace {

// Loaders that must agree on one class name. It outlives the loader through which two others came to be in it, since
// that one may have passed objects between them.
struct Constraint {
    std::vector<const ClassLoader*> loaders;
    Class* klass = nullptr;  // Once one of them has loaded it.
};

using ConstraintsOnName = std::unordered_map<const ClassLoader*, std::shared_ptr<Constraint>>;

Mutex mutex;
auto& constraints = *new std::map<std::string, ConstraintsOnName, std::less<>>;  // Daemon threads outlive destructors.

Constraint* find_constraint(const ClassLoader& loader, std::string_view name) {
    const auto on_name = constraints.find(name);
    if (on_name == constraints.end()) return nullptr;
    const auto found = on_name->second.find(&loader);
    return found == on_name->second.end() ? nullptr : found->second.get();
}

bool impose(std::string_view name, const ClassLoader& one, const ClassLoader& other) {
    if (name.starts_with("java/")) return true;  // Only the JDK's loaders can define these.
    const MutexGuard guard(mutex);
    ConstraintsOnName& on_name = constraints[std::string(name)];
    const auto constraint_of = [&](const ClassLoader& loader) {
        std::shared_ptr<Constraint>& entry = on_name[&loader];
        if (entry == nullptr) entry = std::make_shared<Constraint>(Constraint{{&loader}, loader.find(name)});
        return entry;
    };
    std::shared_ptr<Constraint> larger = constraint_of(one);
    std::shared_ptr<Constraint> smaller = constraint_of(other);
    if (larger == smaller) return true;
    if (larger->klass != nullptr && smaller->klass != nullptr && larger->klass != smaller->klass) return false;
    if (larger->loaders.size() < smaller->loaders.size()) std::swap(larger, smaller);
    if (larger->klass == nullptr) larger->klass = smaller->klass;
    for (const ClassLoader* loader : smaller->loaders) {
        larger->loaders.push_back(loader);
        on_name[loader] = larger;
    }
    return true;
}

}  // namespace

Result<> impose_constraints(JavaThread& thread, const Class& user, const Class& holder, NameAndType member) {
    if (user.loader == holder.loader) return {};
    const std::string_view descriptor = member.descriptor;
    for (size_t start = descriptor.find('L'); start != std::string_view::npos;) {
        const size_t end = descriptor.find(';', start);
        const std::string_view name = descriptor.substr(start + 1, end - start - 1);
        start = descriptor.find('L', end);
        if (impose(name, *user.loader, *holder.loader)) continue;
        return throw_new(thread, kLinkageError,
                         fmt::format("loader constraint violation: the class loader {} of {} and the class loader {} "
                                     "of {} have different Class objects for the type {} used by its member {}",
                                     user.loader->description(), user.external_name(), holder.loader->description(),
                                     holder.external_name(), to_external_name(name), member.name));
    }
    return {};
}

Result<Class*> record_if_consistent(JavaThread& thread, ClassLoader& loader, Class& klass) {
    const Class* agreed = nullptr;
    {
        const MutexGuard guard(mutex);
        Constraint* constraint = find_constraint(loader, klass.name);
        if (constraint != nullptr && constraint->klass == nullptr) constraint->klass = &klass;
        agreed = constraint != nullptr ? constraint->klass : &klass;
        if (agreed == &klass || agreed == loader.find(klass.name)) return &loader.record(klass);
    }
    return throw_new(thread, kLinkageError,
                     fmt::format("loader constraint violation: loader {} wants to load class {}. A different class "
                                 "with the same name was previously loaded by {}.",
                                 loader.description(), klass.external_name(), agreed->loader->description()));
}

void forget_constraints_of_unloaded_classes() {
    const MutexGuard guard(mutex);
    for (auto& [name, on_name] : constraints) {
        std::erase_if(on_name, [](const auto& entry) { return is_unloading(entry.first); });
        std::unordered_set<const Constraint*> cleaned;
        for (const auto& [loader, constraint] : on_name) {
            if (!cleaned.insert(constraint.get()).second) continue;
            std::erase_if(constraint->loaders, is_unloading);
            if (constraint->klass != nullptr && is_unloading(constraint->klass)) constraint->klass = nullptr;
        }
    }
    std::erase_if(constraints, [](const auto& entry) { return entry.second.empty(); });
}

}  // namespace jmmvm::inline runtime
