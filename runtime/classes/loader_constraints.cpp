#include "runtime/classes/loader_constraints.h"

#include <fmt/core.h>

#include <algorithm>
#include <unordered_map>
#include <vector>

#include "runtime/threads/mutex.h"
#include "runtime/values/exceptions.h"

namespace jmmvm::inline runtime {
namespace {

// For one class name: each loader, and those that must agree with it directly.
using Agreements = std::unordered_map<const ClassLoader*, std::vector<const ClassLoader*>>;

Mutex mutex;
std::unordered_map<std::string_view, Agreements> constraints;

// The class that `loader`, or any loader that must agree with it, has under the name.
Class* agreed_class(const ClassLoader& loader, std::string_view name) {
    const auto agreements = constraints.find(name);
    if (agreements == constraints.end()) return loader.find(name);
    std::vector<const ClassLoader*> reached{&loader};
    for (size_t next = 0; next < reached.size(); ++next) {
        if (Class* klass = reached[next]->find(name)) return klass;
        for (const ClassLoader* other : agreements->second[reached[next]]) {
            if (std::ranges::find(reached, other) == reached.end()) reached.push_back(other);
        }
    }
    return nullptr;
}

bool impose(std::string_view name, const ClassLoader& one, const ClassLoader& other) {
    if (name.starts_with("java/")) return true;  // Only the JDK's loaders can define these.
    const MutexGuard guard(mutex);
    const Class* first = agreed_class(one, name);
    const Class* second = agreed_class(other, name);
    if (first != nullptr && second != nullptr && first != second) return false;
    Agreements& agreements = constraints[name];
    if (std::ranges::find(agreements[&one], &other) == agreements[&one].end()) {
        agreements[&one].push_back(&other);
        agreements[&other].push_back(&one);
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
        agreed = agreed_class(loader, klass.name);
        if (agreed == nullptr || agreed == &klass || agreed == loader.find(klass.name)) return &loader.record(klass);
    }
    return throw_new(thread, kLinkageError,
                     fmt::format("loader constraint violation: loader {} wants to load class {}. A different class "
                                 "with the same name was previously loaded by {}.",
                                 loader.description(), klass.external_name(), agreed->loader->description()));
}

}  // namespace jmmvm::inline runtime
