// --strategy=random: every possible move is as likely as any other, at every step.
//
// Where a parent has started all its children first (Bias::starts_all_first), there is often a crowd of them at one
// line. Then the walk draws a line first and one of its threads second, so that a lone reader is as likely to move as a
// hundred writers together. Half of these walks keep their lines' priorities for long, and so hold a whole crowd back
// at one line: between two critical sections, say, while the reader looks at both.
#include <algorithm>
#include <utility>

#include "jmm/core/model_thread.h"
#include "jmm/explore/strategies/strategy.h"
#include "jmm/library/code_kinds.h"
#include "jmm/scheduling/random.h"
#include "vm/objects/class.h"
#include "vm/objects/method.h"
#include "vm/support/fnv_hash.h"

namespace jmmvm::jmm {
namespace {

class RandomWalk final : public SchedulingStrategy {
public:
    explicit RandomWalk(const Plan& plan)
        : random_(plan.seed),
          draws_places_(plan.bias.starts_all_first),
          steps_per_draw_(plan.seed % 2 == 0 ? 1 : std::max<uint64_t>(2 * plan.expected_steps, Streak::kLongest)) {}

    const Move* choose_move(std::span<const Move> moves, ChoicePoint& /*choice_point*/) override {
        if (!draws_places_) return &moves[random_.below(moves.size())];
        // A place's salted hash is its random priority, and the tie among its threads is drawn afresh.
        if (salt_ == 0 || random_.below(steps_per_draw_) == 0) salt_ = random_.next();
        const Move* best = nullptr;
        std::pair<uint64_t, uint64_t> highest;
        for (const Move& move : moves) {
            const CodeLocation place = program_location(move.thread->java->top_frame);
            const uint64_t name = place.method != nullptr
                                      ? FnvHash().add(place.method->holder->name).add(place.method->name()).value()
                                      : 0;
            const std::pair priority(
                Random(salt_ + name + (uint64_t{place.bci} << 32) + static_cast<uint64_t>(move.kind)).next(),
                random_.next());
            if (best != nullptr && priority < highest) continue;
            best = &move;
            highest = priority;
        }
        if (best->gives_way) salt_ = 0;  // Or a loop that yields would starve the thread that it waits for.
        return best;
    }
    uint32_t choose_value(uint32_t count) override { return random_.below(count); }

private:
    Random random_;
    bool draws_places_;
    uint64_t steps_per_draw_;  // On average.
    uint64_t salt_ = 0;
};

}  // namespace

std::unique_ptr<SchedulingStrategy> make_random_walk(const Plan& plan) { return std::make_unique<RandomWalk>(plan); }

}  // namespace jmmvm::jmm
