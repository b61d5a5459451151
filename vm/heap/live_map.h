// What a full collection knows about the heap: one bit for each word of a live object, and for each block of 64 words
// the place where its first live word will go. An object's new address follows from counting the bits before it, so no
// forwarding pointer has to overwrite its header.
#pragma once

#include <bit>
#include <cstdint>

#include "vm/heap/pages.h"
#include "vm/heap/space.h"
#include "vm/objects/class.h"

namespace jmmvm::inline vm {

class LiveMap {
public:
    explicit LiveMap(Region covered) : blocks_(covered) {}

    bool is_marked(const Object* object) const {
        return (blocks_.entry_for(address_of(object)).live_words & bit_of(address_of(object))) != 0;
    }

    // Marks the first word only, without reading the object. False if it was marked already.
    bool try_mark(const Object* object) {
        if (is_marked(object)) return false;
        blocks_.entry_for(address_of(object)).live_words |= bit_of(address_of(object));
        return true;
    }

    void mark_all_words(const Object* object, size_t size) {
        const uintptr_t last_word = address_of(object) + size - kObjectAlignment;
        Block* block = &blocks_.entry_for(address_of(object));
        uint64_t words = ~bits_below(address_of(object));
        for (const Block* last = &blocks_.entry_for(last_word); block != last; ++block) {
            block->live_words |= words;
            words = ~uint64_t{0};
        }
        block->live_words |= words & (bits_below(last_word) | bit_of(last_word));
    }

    // Plans to pack the region's live words from `target` on. Returns where they will end.
    uintptr_t plan(Region region, uintptr_t target) {
        for (uintptr_t at = align_down(region.start, kBlockSize); at < region.end(); at += kBlockSize) {
            Block& block = blocks_.entry_for(at);
            if (block.live_words == 0) continue;
            block.target = target;
            target += count_bits(block.live_words) * kObjectAlignment;
        }
        return target;
    }

    Object* new_place_of(const Object* object) const {
        const Block& block = blocks_.entry_for(address_of(object));
        const size_t words_before = count_bits(block.live_words & bits_below(address_of(object)));
        return object_at(block.target + words_before * kObjectAlignment);
    }

    // The first live word at or after `at`; `end` or more if there is none before that.
    uintptr_t next_live(uintptr_t at, uintptr_t end) const {
        for (; at < end; at = align_down(at, kBlockSize) + kBlockSize) {
            const uint64_t words = blocks_.entry_for(at).live_words >> index_of(at);
            if (words != 0) return at + static_cast<size_t>(std::countr_zero(words)) * kObjectAlignment;
        }
        return end;
    }

private:
    static constexpr size_t kWordsPerBlock = 64;
    static constexpr size_t kBlockSize = kWordsPerBlock * kObjectAlignment;

    struct Block {
        uint64_t live_words;
        uintptr_t target;
    };

    static size_t index_of(uintptr_t address) { return (address / kObjectAlignment) % kWordsPerBlock; }
    static uint64_t bit_of(uintptr_t address) { return uint64_t{1} << index_of(address); }
    static uint64_t bits_below(uintptr_t address) { return bit_of(address) - 1; }

    // std::popcount would be a library call, since the compiler may not assume the instruction.
    static size_t count_bits(uint64_t bits) {
        asm("popcnt %0, %0" : "+r"(bits) : : "cc");
        return bits;
    }

    SideTable<Block, std::countr_zero(kBlockSize)> blocks_;
};

}  // namespace jmmvm::inline vm
