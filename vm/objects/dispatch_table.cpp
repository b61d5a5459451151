#include "vm/objects/dispatch_table.h"

#include <span>

#include "vm/objects/metadata.h"

namespace jmmvm::inline vm {
namespace {

using Entry = DispatchTable::Entry;

constexpr uint32_t kFirstCapacity = 8;

// A table is at most half full. Even if every search starts at its last bucket, this many entries end in an empty one.
constexpr size_t entries_for(uint32_t capacity) { return size_t{capacity} + capacity / 2; }

Entry empty_table;

void insert(Entry* table, uint32_t mask, Selector selector, Method* target) {
    Entry* entry = table + (selector.hash() & mask);
    while (entry->selector.load(std::memory_order_relaxed) != 0) ++entry;
    entry->target = target;
    entry->selector.store(selector.bits(), std::memory_order_release);
}

void grow(DispatchTable& table) {
    const uint32_t old_capacity = table.mask + 1;
    const uint32_t capacity = table.count == 0 ? kFirstCapacity : 2 * old_capacity;
    Entry* grown = new_metadata_array<Entry>(entries_for(capacity), group_of(&table)).data();
    for (const Entry& entry : std::span(table.entries.load(), entries_for(old_capacity))) {
        if (entry.selector != 0) insert(grown, capacity - 1, Selector(entry.selector), entry.target);
    }
    table.entries.store(grown, std::memory_order_release);
    table.mask.store(capacity - 1, std::memory_order_release);
}

}  // namespace

DispatchTable::DispatchTable() : entries(&empty_table) {}

void DispatchTable::add(Selector selector, Method& target) {
    if (find(selector) != nullptr) return;
    if (2 * (count + 1) > mask + 1) grow(*this);
    insert(entries, mask, selector, &target);
    ++count;
}

}  // namespace jmmvm::inline vm
