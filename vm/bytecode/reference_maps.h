// Tells the collector which slots of a frame hold references, for every instruction of one method.
//
// Frames carry no type tags, so the answer comes from data flow over the bytecode. Null and uninitialised objects are
// references. A slot that holds a reference on one path and something else on another does not count as one: verified
// code cannot read it, so it does not matter if what it points to moves or dies.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <string_view>
#include <vector>

#include "vm/classfile/class_file.h"

namespace jmmvm::inline vm {

// The state before one instruction: a view into its ReferenceMaps. Slots are numbered through the locals and then up
// the operand stack, and a long or a double takes two.
class FrameMap {
public:
    // Each set has one bit for a slot, lowest bit first.
    FrameMap(std::span<const uint32_t> local_references, std::span<const uint32_t> stack_references,
             uint32_t max_locals, uint32_t stack_depth)
        : locals_(local_references), stack_(stack_references), max_locals_(max_locals), stack_depth_(stack_depth) {}

    uint32_t stack_depth() const { return stack_depth_; }
    uint32_t slot_count() const { return max_locals_ + stack_depth_; }

    bool is_reference(uint32_t slot) const {
        return slot < max_locals_ ? test(locals_, slot) : test(stack_, slot - max_locals_);
    }

    // Calls visit(slot) for each reference, in ascending order.
    template <typename Visitor>
    void for_each_reference(Visitor visit) const {
        visit_bits(locals_, 0, visit);
        visit_bits(stack_, max_locals_, visit);
    }

    static constexpr uint32_t kBitsPerWord = 32;

private:
    using Bits = std::span<const uint32_t>;  // Words past the end count as zero.

    static bool test(Bits bits, uint32_t index) {
        return index / kBitsPerWord < bits.size() && ((bits[index / kBitsPerWord] >> (index % kBitsPerWord)) & 1) != 0;
    }

    template <typename Visitor>
    static void visit_bits(Bits bits, uint32_t first_slot, Visitor& visit) {
        for (uint32_t word : bits) {
            for (; word != 0; word &= word - 1) visit(first_slot + static_cast<uint32_t>(__builtin_ctz(word)));
            first_slot += kBitsPerWord;
        }
    }

    Bits locals_;
    Bits stack_;
    uint32_t max_locals_;
    uint32_t stack_depth_;
};

// Immutable once built, so any thread may ask.
class ReferenceMaps {
public:
    // The code must be verified or trusted, and free of jsr and ret (see subroutines.h).
    ReferenceMaps(const ConstantPool& pool, const Code& code, std::string_view descriptor, bool is_static);

    // Whether an instruction starts here and some path leads to it.
    bool is_reachable(uint32_t bci) const { return bci < entries_.size() && entries_[bci].is_reachable; }

    // Requires a reachable instruction. A call's arguments are still on the stack.
    FrameMap at(uint32_t bci) const;

private:
    class Builder;

    struct Entry {
        uint32_t locals = 0;  // Positions in bit_sets_.
        uint32_t stack = 0;
        uint16_t stack_depth = 0;
        bool is_reachable = false;
    };

    std::span<const uint32_t> bit_set(uint32_t position) const;

    uint32_t max_locals_;
    std::vector<Entry> entries_;      // By bci.
    std::vector<uint32_t> bit_sets_;  // Each is a count and that many words. Instructions share equal ones.
};

}  // namespace jmmvm::inline vm
