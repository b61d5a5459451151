// The search alone, without a VM: its strategies, its reduction and its tree, on programs that are lists of accesses.
#include <doctest/doctest.h>

#include <map>
#include <set>
#include <vector>

#include "jmm/explore/reduction/search_tree.h"
#include "jmm/explore/strategies/strategy.h"
#include "jmm/scheduling/random.h"

namespace jmmvm::jmm {
namespace {

struct ToyAccess {
    uint64_t variable;
    bool is_write;
};
using ToyProgram = std::vector<std::vector<ToyAccess>>;  // By thread.

// For each access, by thread and position, the write to its variable that came last before it. Two interleavings agree
// in this exactly if they order all conflicting accesses alike, and so are the same Mazurkiewicz trace.
using AccessId = std::pair<size_t, size_t>;
using Trace = std::map<AccessId, std::optional<AccessId>>;

// None if the strategy gives the execution up.
std::optional<Trace> run(const ToyProgram& program, const Plan& plan, Findings& findings) {
    const std::unique_ptr<SchedulingStrategy> strategy = make_strategy(plan, findings);
    StepGraph graph(true);
    std::vector<size_t> next(program.size());
    std::map<uint64_t, std::optional<AccessId>> last_writes;
    std::optional<Trace> trace = Trace();
    while (trace) {
        std::vector<Move> moves;
        for (AgentId agent = 0; agent < program.size(); ++agent) {
            if (next[agent] == program[agent].size()) continue;
            const ToyAccess access = program[agent][next[agent]];
            moves.push_back({Move::Kind::kRun, agent, nullptr});
            moves.back().footprint.add(Key{100 + access.variable}, access.is_write);
        }
        if (moves.empty()) break;
        ChoicePoint choice_point;
        const Move* move = strategy->choose_move(moves, choice_point);
        if (move == nullptr) {
            trace.reset();
            break;
        }
        graph.begin_step(move->agent, move->footprint, choice_point,
                         plan.strategy == Strategy::kDpor && strategy->is_past_plan());
        graph.end_step();
        const AccessId id{move->agent, next[move->agent]++};
        const ToyAccess access = program[id.first][id.second];
        (*trace)[id] = last_writes[access.variable];
        if (access.is_write) last_writes[access.variable] = id;
    }
    for (const Alternative& alternative : graph.take_alternatives()) findings.alternatives.push_back(alternative);
    return trace;
}

std::multiset<Trace> exhaust(const ToyProgram& program, Strategy strategy) {
    std::multiset<Trace> traces;
    for (SearchTree tree; !tree.is_empty();) {
        const std::shared_ptr<SearchTree::Node> node = tree.take();
        Plan plan;
        plan.strategy = strategy;
        plan.wants_alternatives = true;
        plan.branches = SearchTree::branches_of(*node);
        Findings findings;
        if (const std::optional<Trace> trace = run(program, plan, findings)) traces.insert(*trace);
        REQUIRE_FALSE(findings.has_diverged);
        tree.add(node, findings.alternatives);
    }
    return traces;
}

const ToyProgram kStoreBuffering = {{{0, true}, {1, false}}, {{1, true}, {0, false}}};

TEST_CASE("the unreduced search runs every interleaving, and the reduced one each trace") {
    CHECK(exhaust(kStoreBuffering, Strategy::kUnreduced).size() == 6);
    CHECK(exhaust(kStoreBuffering, Strategy::kDpor).size() == 3);
}

TEST_CASE("threads that share nothing need one execution") {
    const ToyProgram disjoint = {{{0, true}, {0, false}}, {{1, true}, {1, false}}, {{2, true}}};
    CHECK(exhaust(disjoint, Strategy::kDpor).size() == 1);
}

TEST_CASE("on random programs the reduction finds every trace exactly once") {
    Random random(1);
    for (int round = 0; round < 60; ++round) {
        ToyProgram program(3);
        for (std::vector<ToyAccess>& thread : program) {
            for (uint32_t left = 1 + random.below(3); left > 0; --left)
                thread.push_back({random.below(3), random.one_in(2)});
        }
        const std::multiset<Trace> all = exhaust(program, Strategy::kUnreduced);
        const std::set<Trace> distinct(all.begin(), all.end());
        CAPTURE(round);
        CHECK(exhaust(program, Strategy::kDpor) == std::multiset<Trace>(distinct.begin(), distinct.end()));
    }
}

TEST_CASE("a sampling strategy repeats itself with a seed, and reaches every trace with many") {
    for (const Strategy strategy : {Strategy::kRandom, Strategy::kPct}) {
        std::set<Trace> traces;
        Plan plan;
        plan.strategy = strategy;
        plan.expected_steps = 4;
        for (plan.seed = 0; plan.seed < 100; ++plan.seed) {
            Findings findings;
            const std::optional<Trace> trace = run(kStoreBuffering, plan, findings);
            CHECK(trace == run(kStoreBuffering, plan, findings));
            traces.insert(trace.value_or(Trace()));
        }
        CHECK(traces.size() == 3);
    }
}

TEST_CASE("a plan that names an agent that cannot move has diverged") {
    Plan plan;
    plan.branches.push_back({.decision = 0, .choice = 5});
    Findings findings;
    CHECK_FALSE(run(kStoreBuffering, plan, findings).has_value());
    CHECK(findings.has_diverged);
}

}  // namespace
}  // namespace jmmvm::jmm
