// The unused parts of a region of memory. Neighbours are joined, and a request gets the smallest part that is enough.
#pragma once

#include <cstddef>
#include <cstdint>
#include <map>
#include <optional>
#include <set>
#include <utility>

namespace jmmvm::inline vm {

class FreeRanges {
public:
    void add(uintptr_t start, size_t size);
    // Where that many bytes start, which are then no longer free.
    std::optional<uintptr_t> take(size_t size);
    size_t largest() const { return by_size_.empty() ? 0 : by_size_.rbegin()->first; }

private:
    void remove(uintptr_t start, size_t size);

    std::map<uintptr_t, size_t> by_start_;
    std::set<std::pair<size_t, uintptr_t>> by_size_;
};

}  // namespace jmmvm::inline vm
