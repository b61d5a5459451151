#include "jit/tiering/dependencies.h"

#include <fmt/format.h>

#include <algorithm>
#include <unordered_map>

#include "jit/code/compiled_frames.h"
#include "jit/tiering/history.h"
#include "vm/objects/class.h"

namespace jmmvm::jit {
namespace {

auto& dependents = *new std::unordered_map<const Method*, std::vector<CompiledMethod*>>;

}  // namespace

bool add_dependencies(CompiledMethod& compiled) {
    std::vector<Method*>& methods = compiled.never_overridden;
    if (std::ranges::any_of(methods, [](const Method* method) { return method->is_overridden.load(); })) return false;
    std::ranges::sort(methods);
    methods.erase(std::ranges::unique(methods).begin(), methods.end());
    for (const Method* method : methods) dependents[method].push_back(&compiled);
    return true;
}

void remove_dependencies(const CompiledMethod& compiled) {
    for (const Method* method : compiled.never_overridden) {
        const auto found = dependents.find(method);
        if (found != dependents.end() && std::erase(found->second, &compiled) != 0 && found->second.empty())
            dependents.erase(found);
    }
}

// Threads may link one class side by side. Dependents leave the table only while the world is stopped, so none of those
// threads returns before the work is done.
void note_overridden_methods(JavaThread& thread, Class& klass) {
    if (klass.super == nullptr || klass.is_interface()) return;
    std::vector<const Method*> assumed;
    {
        const MutexGuard guard(history_mutex());
        for (uint32_t index = 0; index < klass.super->vtable_length; ++index) {
            Method* inherited = klass.super->vtable()[index];
            if (klass.vtable()[index] == inherited) continue;
            inherited->is_overridden.store(true, std::memory_order_relaxed);
            if (dependents.contains(inherited)) assumed.push_back(inherited);
        }
    }
    if (assumed.empty()) return;

    const LockedThreads threads(thread);
    const WorldStop stop(threads);
    const MutexGuard guard(history_mutex());
    std::vector<const CompiledMethod*> broken;
    for (const Method* method : assumed) {
        for (CompiledMethod* compiled : dependents[method]) {
            invalidate(*compiled, fmt::format("{} now overrides {}::{}", klass.external_name(),
                                              method->holder->external_name(), method->name()));
            broken.push_back(compiled);
        }
        dependents.erase(method);
    }
    for (const JavaThread* each : threads.all()) {
        for_each_compiled_frame(*each, [&](const CompiledFrame& frame) {
            if (std::ranges::count(broken, &frame.code()) != 0) frame.deoptimize_on_return();
        });
    }
}

}  // namespace jmmvm::jit
