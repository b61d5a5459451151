// How a class answers interface calls. Interface methods have no common vtable index, so each class keeps a small hash
// table from what a call site names to the method selected for it (JVMS 5.4.6). It fills as calls are first made, which
// spares loading any work on default methods.
#pragma once

#include <atomic>
#include <cstdint>

#include "vm/address_space.h"
#include "vm/forward.h"

namespace jmmvm::inline vm {

// A resolved method reference: the class that it names and the method found from there, in one word.
class Selector {
public:
    Selector() = default;
    explicit Selector(uint64_t bits) : bits_(bits) {}
    Selector(const Class& named, const Method& method)
        : bits_(uint64_t{low_address(&named)} << 32 | low_address(&method)) {}

    Class& named_class() const { return *from_low_address<Class>(static_cast<uint32_t>(bits_ >> 32)); }
    Method& method() const { return *from_low_address<Method>(static_cast<uint32_t>(bits_)); }
    uint64_t bits() const { return bits_; }
    uint32_t hash() const { return static_cast<uint32_t>((bits_ * 0x9e37'79b9'7f4a'7c15) >> 40); }

private:
    uint64_t bits_ = 0;
};

// Readers take no lock. They start at `hash & mask` and step forward until the selector or an empty entry; the last
// entry always stays empty, so nobody wraps around. Growing stores `entries` before `mask` and readers load `mask`
// first, so a race can only make them miss.
struct DispatchTable {
    struct Entry {
        std::atomic<uint64_t> selector = 0;
        Method* target = nullptr;
    };

    std::atomic<Entry*> entries;
    std::atomic<uint32_t> mask = 0;
    uint32_t count = 0;

    DispatchTable();

    Method* find(Selector selector) const {
        const uint32_t start = selector.hash() & mask.load(std::memory_order_acquire);
        for (const Entry* entry = entries.load(std::memory_order_acquire) + start;; ++entry) {
            const uint64_t found = entry->selector.load(std::memory_order_acquire);
            if (found == selector.bits()) return entry->target;
            if (found == 0) return nullptr;
        }
    }

    // One writer at a time.
    void add(Selector selector, Method& target);
};

}  // namespace jmmvm::inline vm
