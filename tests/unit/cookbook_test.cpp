// Dropping redundant barriers must lose no ordering. The oracle is the cookbook's table of required barriers, applied
// to every pair of accesses on every path of random flow graphs.
#include <doctest/doctest.h>

#include <array>
#include <optional>
#include <random>

#include "vm/cookbook/redundancy.h"

namespace jmmvm::cookbook {
namespace {

using enum Barrier;
using enum StepKind;

Steps random_method(std::mt19937& random) {
    constexpr std::array kKinds = {kPlainLoad,     kPlainStore, kVolatileLoad, kVolatileStore,
                                   kVolatileStore, kMayThrow,   kMonitorEnter, kMonitorExit,
                                   kBranch,        kBranch,     kCall};
    Steps steps{{.kind = kEntry}};
    const auto add = [&](Barrier barrier, Rule rule) {
        steps.push_back({.kind = kBarrier, .barrier = barrier, .rule = rule});
    };
    std::vector<uint32_t> starts;
    for (int count = 0; count < 7; ++count) {
        starts.push_back(static_cast<uint32_t>(steps.size()));
        const StepKind kind = kKinds[random() % kKinds.size()];
        const bool releases = kind == kVolatileStore || kind == kMonitorExit;
        if (releases) add(kLoadStore, Rule::kBeforeRelease);
        if (releases) add(kStoreStore, Rule::kBeforeRelease);
        steps.push_back({.kind = kind});
        if (releases) add(kStoreLoad, kind == kMonitorExit ? Rule::kAfterMonitorExit : Rule::kAfterVolatileStore);
        if (is_acquire(kind)) add(kLoadLoad, Rule::kAfterAcquire);
        if (is_acquire(kind)) add(kLoadStore, Rule::kAfterAcquire);
    }
    for (uint32_t index = 0; index < steps.size(); ++index) {
        steps[index].successors.push_back(index + 1);
        if (steps[index].kind == kBranch) steps[index].successors.push_back(starts[random() % starts.size()]);
    }
    steps.push_back({.kind = kReturn});
    return steps;
}

std::optional<Barrier> required_between(StepKind first, StepKind second) {
    const auto releases = [](StepKind kind) { return kind == kVolatileStore || kind == kMonitorExit; };
    if (is_acquire(first)) return is_load(second) ? kLoadLoad : kLoadStore;
    if (releases(second)) return is_load(first) ? kLoadStore : kStoreStore;
    return releases(first) && is_acquire(second) ? std::optional(kStoreLoad) : std::nullopt;
}

// What a step may do. Unseen code brings its own barriers, so its plain accesses, and a volatile load, are the ones
// that rely on this method's.
std::vector<StepKind> accesses_of(StepKind kind, bool is_second) {
    if (is_load(kind) || is_store(kind)) return {kind};
    if (!is_unseen_code(kind) && !(kind == kMayThrow && is_second)) return {};
    return is_second ? std::vector{kPlainLoad, kPlainStore, kVolatileLoad} : std::vector{kPlainLoad, kPlainStore};
}

// Whether some path leads from an access to one that must wait for it, and passes no barrier that makes it wait.
bool loses_order(const Steps& steps, const std::vector<Verdict>& verdicts, uint32_t start, StepKind first,
                 Barrier needed) {
    std::vector<bool> seen(steps.size());
    for (std::vector<uint32_t> pending = steps[start].successors; !pending.empty();) {
        const uint32_t index = pending.back();
        pending.pop_back();
        if (seen[index]) continue;
        seen[index] = true;
        const Step& step = steps[index];
        const bool is_relied_on =
            step.rule != Rule::kAfterMonitorExit || (first == kMonitorExit && needed == kStoreLoad);
        if (step.kind == kBarrier && !verdicts[index].is_redundant && is_relied_on &&
            (step.barrier == needed || step.barrier == kStoreLoad)) {
            continue;
        }
        for (const StepKind second : accesses_of(step.kind, true)) {
            if (required_between(first, second) == needed) return true;
        }
        pending.insert(pending.end(), step.successors.begin(), step.successors.end());
    }
    return false;
}

bool is_sound(const Steps& steps, const std::vector<Verdict>& verdicts) {
    for (uint32_t index = 0; index < steps.size(); ++index) {
        for (const StepKind first : accesses_of(steps[index].kind, false)) {
            for (const Barrier needed : {kLoadLoad, kLoadStore, kStoreStore, kStoreLoad}) {
                if (loses_order(steps, verdicts, index, first, needed)) return false;
            }
        }
    }
    return true;
}

TEST_CASE("the barriers that remain order every pair of accesses that the cookbook orders") {
    std::mt19937 random(1);
    int dropped = 0;
    int broken_by_dropping_more = 0;
    for (int round = 0; round < 1500; ++round) {
        CAPTURE(round);
        const Steps steps = random_method(random);
        std::vector<Verdict> verdicts = judge_barriers(steps);
        CHECK(is_sound(steps, verdicts));
        for (const Verdict& verdict : verdicts) {
            if (!verdict.is_redundant) continue;
            ++dropped;
            CHECK(!verdict.witnesses.empty());
            for (const uint32_t witness : verdict.witnesses) CHECK(!verdicts[witness].is_redundant);
        }
        verdicts[random() % verdicts.size()].is_redundant = true;
        broken_by_dropping_more += is_sound(steps, verdicts) ? 0 : 1;
    }
    CHECK(dropped > 1500);
    CHECK(broken_by_dropping_more > 300);
}

}  // namespace
}  // namespace jmmvm::cookbook
