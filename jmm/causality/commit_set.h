// The actions that JLS 17.4.8 has committed so far, with what every later execution must keep of them.
#pragma once

#include <map>
#include <set>
#include <span>
#include <vector>

#include "jmm/causality/commitment.h"

namespace jmmvm::jmm {

// A data race of an execution: the read does not see the write, but might. Both are indices into its racy actions.
struct Commit {
    size_t read;
    size_t write;
};

class CommitSet {
public:
    // Whether the execution has all that is committed (rules 1 and 4), in the same happens-before order (rule 2), and
    // after at least as much synchronization (rule 8).
    bool is_kept_by(const RacyActions& execution) const;

    // For each read that is not committed, the ways to commit it.
    std::vector<std::vector<Commit>> possible_commits(const RacyActions& execution) const;

    // By rule 7, each read brings with it both the write that it is to see, and the one that it has seen so far.
    CommitSet with(const RacyActions& execution, std::span<const Commit> commits) const;

    std::vector<CommittedRead> reads() const { return {reads_.begin(), reads_.end()}; }

    auto operator<=>(const CommitSet&) const = default;

private:
    struct Committed {
        std::set<ActionName> before;  // The committed actions that happen-before it.
        std::vector<Acquired> acquired;

        auto operator<=>(const Committed&) const = default;
    };

    std::set<ActionName> committed_before(const RacyActions& execution, const RacyAction& action) const;

    std::map<ActionName, Committed> actions_;
    std::set<CommittedRead> reads_;
};

}  // namespace jmmvm::jmm
