// Keeps an execution's steps in bounded memory. A loop shrinks to its first round, a marker and its last round, which
// leaves every variable with the right value. If there are still too many, those in the middle give way to a marker.
#pragma once

#include <array>
#include <cstdint>
#include <deque>

#include "views/report/step.h"

namespace jmmvm::views::report {

class StepLog {
public:
    // It keeps this many steps from the beginning, and a twentieth as many from the end.
    explicit StepLog(size_t limit) : limit_(limit) {}

    void add(Step step);
    std::vector<Step> take_steps();

private:
    static constexpr size_t kLongestPeriod = 32;
    static constexpr size_t kFewestRounds = 4;
    static constexpr size_t kLongestFold = kLongestPeriod * kFewestRounds;

    struct Entry {
        Step step;
        uint64_t shape;  // Equal for steps that differ only in their values.
    };

    bool repeats(size_t period) const;
    void extend_fold();
    void look_for_fold();
    void retire_oldest();

    size_t limit_;
    std::vector<Step> head_;
    Step cut_{.kind = StepKind::kCut};
    std::deque<Step> tail_;
    std::deque<Entry> recent_;  // These may still be folded.

    size_t foldable_ = 0;  // How many of the newest steps are of one thread, with no marker among them.
    std::array<size_t, kLongestPeriod + 1> streaks_{};  // By period: how many of the newest steps repeat with it.
    size_t period_ = 0;                                 // Of the fold that is still growing, or 0.
};

}  // namespace jmmvm::views::report
