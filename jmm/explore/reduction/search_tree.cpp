#include "jmm/explore/reduction/search_tree.h"

#include <algorithm>

namespace jmmvm::jmm {
namespace {

constexpr size_t kMostBreadthFirst = 64;

}  // namespace

// Breadth first at the start, since the executions with the fewest departures make the best examples. Then depth first,
// which needs little memory, and lets a worker go on from a checkpoint of its last execution.
std::shared_ptr<SearchTree::Node> SearchTree::take() {
    if (++taken_ > kMostBreadthFirst) return take_newest();
    std::shared_ptr<Node> node = std::move(waiting_.front());
    waiting_.pop_front();
    return node;
}

std::shared_ptr<SearchTree::Node> SearchTree::take_newest() {
    std::shared_ptr<Node> node = std::move(waiting_.back());
    waiting_.pop_back();
    return node;
}

std::vector<Branch> SearchTree::branches_of(const Node& node) {
    std::vector<Branch> branches;
    for (const Node* at = &node; at->parent != nullptr; at = at->parent.get()) branches.push_back(at->branch);
    std::ranges::reverse(branches);
    return branches;
}

void SearchTree::add(const std::shared_ptr<Node>& finished, const std::vector<Alternative>& alternatives) {
    for (const Alternative& alternative : alternatives) {
        // A decision belongs to the execution that first reached it.
        const std::shared_ptr<Node>* owner = &finished;
        while ((*owner)->parent != nullptr && (*owner)->branch.decision >= alternative.decision)
            owner = &(*owner)->parent;
        const auto branch_off = [&](uint32_t choice, const AgentSet& asleep) {
            waiting_.push_back(
                std::make_shared<Node>(Node{*owner,
                                            {alternative.decision, choice, asleep, alternative.path_hash},
                                            alternative.state != 0 ? alternative.state : finished->state,
                                            {}}));
        };

        if (alternative.kind != Alternative::Kind::kOneAgent) {
            alternative.for_each_other_choice([&](uint32_t choice) { branch_off(choice, {}); });
            continue;
        }
        AgentSet& tried = (*owner)->tried[alternative.decision];
        tried.add(alternative.taken);
        alternative.agents.for_each([&](AgentId agent) {
            if (alternative.agents.intersects(tried)) return;
            branch_off(agent, tried);
            tried.add(agent);
        });
    }
}

}  // namespace jmmvm::jmm
