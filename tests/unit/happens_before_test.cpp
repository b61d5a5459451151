// Clock slots and wait-for cycles, without a VM.
#include <doctest/doctest.h>

#include <array>

#include "jmm/core/clock_slots.h"
#include "jmm/core/model_thread.h"
#include "runtime/locks/wait_for_graph.h"

namespace jmmvm::jmm {
namespace {

TEST_CASE("a clock slot is reused only after its thread's end happens-before the new start") {
    ClockSlots slots;
    std::array<ModelThread, 4> threads;
    auto& [main, first, unordered, successor] = threads;
    slots.assign(main, nullptr);
    slots.assign(first, &main);
    const Epoch of_first = first.epoch;
    const VectorClock at_end = first.clock;
    first.tick();
    slots.vacate(first);
    CHECK_FALSE(slots.have_all_ended_before(main));

    slots.assign(unordered, &main);
    CHECK(uint64_t{unordered.epoch.slot} != uint64_t{of_first.slot});

    main.learn(at_end);
    slots.assign(successor, &main);
    CHECK(uint64_t{successor.epoch.slot} == uint64_t{of_first.slot});
    CHECK(successor.clock.covers(of_first));
    CHECK_FALSE(main.clock.covers(successor.epoch));
    CHECK(slots.owner_of(of_first) == &first);
    CHECK(slots.owner_of(successor.epoch) == &successor);
}

TEST_CASE("a wait-for cycle leaves out the threads that only lead to it") {
    const std::vector<std::optional<size_t>> waits_for = {1, 2, 1, std::nullopt, 4, 3};
    CHECK(find_wait_cycles(waits_for) == std::vector<std::vector<size_t>>{{1, 2}, {4}});
}

}  // namespace
}  // namespace jmmvm::jmm
