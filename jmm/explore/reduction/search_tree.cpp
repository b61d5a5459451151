#include "jmm/explore/reduction/search_tree.h"

#include <algorithm>
#include <bit>

namespace jmmvm::jmm {
namespace {

constexpr size_t kMostWaiting = 100'000;

}  // namespace

// Breadth first, since most bugs need few departures from the default, and their examples are the shortest. When too
// many wait, depth first, which needs little memory.
std::shared_ptr<SearchTree::Node> SearchTree::take() {
    const bool is_crowded = waiting_.size() > kMostWaiting;
    std::shared_ptr<Node> node = std::move(is_crowded ? waiting_.back() : waiting_.front());
    if (is_crowded) {
        waiting_.pop_back();
    } else {
        waiting_.pop_front();
    }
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
        const auto branch_off = [&](uint32_t choice, AgentSet asleep) {
            waiting_.push_back(std::make_shared<Node>(
                Node{*owner, {alternative.decision, choice, asleep, alternative.path_hash}, {}}));
        };

        if (alternative.kind == Alternative::Kind::kEachValue) {
            for (uint32_t value = 1; value < alternative.options; ++value) branch_off(value, 0);
            continue;
        }
        AgentSet& tried = (*owner)->tried[alternative.decision];
        tried |= set_of(alternative.taken);
        const bool wants_each = alternative.kind == Alternative::Kind::kEachAgent;
        while (wants_each ? (alternative.options & ~tried) != 0 : (alternative.options & tried) == 0) {
            const auto agent = static_cast<AgentId>(std::countr_zero(alternative.options & ~tried));
            branch_off(agent, strategy_ == Strategy::kExhaustive ? tried : 0);
            tried |= set_of(agent);
        }
    }
}

}  // namespace jmmvm::jmm
