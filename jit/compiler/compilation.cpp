#include "jit/compiler/compilation.h"

#include "runtime/events/lock_event.h"

namespace jmmvm::jit {

bool Compilation::reports_locks() const { return lock_events.is_observed() && !task.is_preview; }

const MethodProfile& Compilation::profile(const Method& method) {
    const auto [entry, is_new] = profiles_.try_emplace(&method);
    if (is_new) entry->second = profile_of(method);
    return entry->second;
}

void Compilation::remark(Remark::Kind kind, Origin where, std::string subject, std::string reason, Origin other) {
    event.remarks.push_back({kind, location_of(where), std::move(subject), std::move(reason), location_of(other)});
}

InlinedLocation location_of(Origin origin) {
    InlinedLocation location;
    for (; origin.scope != nullptr; origin = origin.caller()) location.push_back({origin.scope->method, origin.bci});
    return location;
}

}  // namespace jmmvm::jit
