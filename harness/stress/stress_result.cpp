// What `jmmvm stress` has seen of one test or program.
#include "harness/stress/stress_result.h"

#include <algorithm>
#include <array>
#include <tuple>

namespace jmmvm::harness {

std::string_view name_of(RunStatus status) {
    constexpr auto kNames = std::to_array<std::string_view>({"ok", "exception", "timeout", "exit", "crash"});
    return kNames[static_cast<size_t>(status)];
}

std::string_view name_of(Tier tier) { return tier == Tier::kCompiled ? "compiled" : "interpreted"; }

void StressResult::add(ObservedOutcome outcome, Tier tier) {
    if (tier == Tier::kCompiled) outcome.compiled_count = outcome.count;
    const auto identity = [](const ObservedOutcome& each) { return std::tie(each.status, each.text, each.cause); };
    const auto place = std::ranges::lower_bound(outcomes, identity(outcome), {}, identity);
    if (place != outcomes.end() && identity(*place) == identity(outcome)) {
        place->count += outcome.count;
        place->compiled_count += outcome.compiled_count;
    } else {
        outcomes.insert(place, std::move(outcome));
    }
}

uint64_t StressResult::samples() const {
    uint64_t sum = 0;
    for (const ObservedOutcome& outcome : outcomes) sum += outcome.count;
    return sum;
}

bool StressResult::fails() const { return std::ranges::any_of(outcomes, &ObservedOutcome::fails); }

}  // namespace jmmvm::harness
