// The executions that an exhaustive search has yet to run. Each is known by its last branch and the execution that
// suggested it, so the tree holds only the decisions at which executions part.
#pragma once

#include <deque>
#include <map>
#include <memory>

#include "jmm/explore/plan.h"

namespace jmmvm::jmm {

class SearchTree {
public:
    struct Node {
        std::shared_ptr<Node> parent;  // Null for the first execution, which has no branch.
        Branch branch;
        uint64_t state = 0;  // See Alternative.
        // For the decisions after its branch: the agents that some execution starts with there.
        std::map<uint32_t, AgentSet> tried;
    };

    SearchTree() : waiting_{std::make_shared<Node>()} {}

    bool is_empty() const { return waiting_.empty(); }
    // They may be run in any order, and several at once.
    std::shared_ptr<Node> take();
    std::shared_ptr<Node> take_newest();
    static std::vector<Branch> branches_of(const Node& node);

    void add(const std::shared_ptr<Node>& finished, const std::vector<Alternative>& alternatives);

private:
    uint64_t taken_ = 0;
    std::deque<std::shared_ptr<Node>> waiting_;
};

}  // namespace jmmvm::jmm
