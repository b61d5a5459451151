// The hashes of the states that a search has reached. It lies in memory that the search shares with all its workers.
#pragma once

#include <atomic>
#include <cstdint>
#include <span>

namespace jmmvm::jmm {

using StateHash = uint64_t;

class StateTable {
public:
    // Make it before the workers are forked. Its pages cost nothing until they are used.
    StateTable();
    StateTable(const StateTable&) = delete;
    StateTable& operator=(const StateTable&) = delete;
    ~StateTable();

    // Whether the state is new. So that nothing is ever missed, a table that is too full takes every state for new.
    bool add(StateHash state);

    // Maps all pages into this process at once. One by one, each would look like news to restore_checkpoint.
    void populate();

    // While no worker runs an execution.
    void clear();

private:
    std::span<std::atomic<StateHash>> entries_;  // Open addressing; 0 is free.
};

}  // namespace jmmvm::jmm
