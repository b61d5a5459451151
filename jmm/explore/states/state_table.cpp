#include "jmm/explore/states/state_table.h"

#include <sys/mman.h>

#include <algorithm>

#include "vm/support/child_process.h"

namespace jmmvm::jmm {
namespace {

constexpr size_t kEntries = size_t{1} << 21;
constexpr size_t kMostProbes = 64;

}  // namespace

StateTable::StateTable() {
    void* memory = mmap(nullptr, kEntries * sizeof(StateHash), PROT_READ | PROT_WRITE,
                        MAP_SHARED | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    checked_for_child(memory == MAP_FAILED ? -1 : 0);
    entries_ = {static_cast<std::atomic<StateHash>*>(memory), kEntries};
}

StateTable::~StateTable() { munmap(entries_.data(), entries_.size_bytes()); }

bool StateTable::add(StateHash state) {
    state = std::max<StateHash>(state, 1);
    for (size_t probe = 0; probe < kMostProbes; ++probe) {
        StateHash found = 0;
        if (entries_[(state + probe) % kEntries].compare_exchange_strong(found, state)) return true;
        if (found == state) return false;
    }
    return true;
}

void StateTable::populate() { madvise(entries_.data(), entries_.size_bytes(), MADV_POPULATE_WRITE); }

void StateTable::clear() {
    for (std::atomic<StateHash>& entry : entries_) entry.store(0, std::memory_order_relaxed);
}

}  // namespace jmmvm::jmm
