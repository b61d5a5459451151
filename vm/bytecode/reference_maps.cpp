// The data flow behind reference maps. A state is one bit for each slot, and paths merge by AND, so bits only ever fall
// and the iteration ends.
#include "vm/bytecode/reference_maps.h"

#include <algorithm>
#include <map>
#include <utility>

#include "vm/bytecode/block_starts.h"
#include "vm/bytecode/instruction.h"
#include "vm/classfile/parameter_types.h"
#include "vm/support/check.h"

namespace jmmvm::inline vm {
namespace {

// It never ends in a zero word, so equal sets are equal vectors and a huge max_locals costs nothing by itself.
class SlotSet {
public:
    bool contains(uint32_t slot) const {
        return word_of(slot) < words_.size() && (words_[word_of(slot)] & bit_of(slot)) != 0;
    }

    void set(uint32_t slot, bool is_member) {
        if (is_member) {
            if (word_of(slot) >= words_.size()) words_.resize(word_of(slot) + 1);
            words_[word_of(slot)] |= bit_of(slot);
        } else if (contains(slot)) {
            words_[word_of(slot)] &= ~bit_of(slot);
            trim();
        }
    }

    // Returns whether the set shrank.
    bool intersect(const SlotSet& other) {
        bool shrank = false;
        for (size_t index = 0; index < words_.size(); ++index) {
            const uint32_t common = index < other.words_.size() ? words_[index] & other.words_[index] : 0;
            shrank |= common != words_[index];
            words_[index] = common;
        }
        trim();
        return shrank;
    }

    const std::vector<uint32_t>& words() const { return words_; }

private:
    static size_t word_of(uint32_t slot) { return slot / FrameMap::kBitsPerWord; }
    static uint32_t bit_of(uint32_t slot) { return 1U << (slot % FrameMap::kBitsPerWord); }
    void trim() {
        while (!words_.empty() && words_.back() == 0) words_.pop_back();
    }

    std::vector<uint32_t> words_;
};

struct OperandStack {
    SlotSet references;
    uint32_t depth = 0;

    void push(bool is_reference) { references.set(depth++, is_reference); }
    bool pop() {
        const bool is_reference = references.contains(--depth);
        references.set(depth, false);
        return is_reference;
    }
};

struct State {
    SlotSet locals;
    OperandStack stack;
};

State entry_state(std::string_view descriptor, bool is_static) {
    State state;
    uint32_t slot = 0;
    if (!is_static) state.locals.set(slot++, true);
    for_each_parameter(descriptor, [&](std::string_view parameter) {
        state.locals.set(slot, basic_type_of(parameter) == BasicType::kReference);
        slot += slot_count(basic_type_of(parameter));
    });
    return state;
}

void execute(const Instruction& instruction, const ConstantPool& pool, State& state) {
    const OpcodeInfo& info = instruction.info();
    check(info.flow != Flow::kJsr && info.flow != Flow::kRet, "subroutines are expanded before maps are built");
    if (is_shuffle(instruction.opcode())) {
        std::array<bool, 4> popped{};
        for (size_t index = info.pops.size(); index-- > 0;) popped[index] = state.stack.pop();
        for (const char value : info.pushes) state.stack.push(popped[value - 'a']);
        return;
    }
    const StackEffect effect = stack_effect(instruction, pool);
    for (uint32_t slot = 0; slot < effect.popped; ++slot) {
        const bool is_reference = state.stack.pop();
        if (is_local_store(instruction.opcode())) state.locals.set(instruction.local_index() + slot, is_reference);
    }
    for (uint32_t slot = 0; slot < effect.pushed; ++slot) state.stack.push(effect.pushes_reference);
}

}  // namespace

class ReferenceMaps::Builder {
public:
    Builder(ReferenceMaps& maps, const ConstantPool& pool, const Code& code)
        : maps_(maps), pool_(pool), code_(code), is_block_start_(find_block_starts(code)) {
        thrown_.push(true);
    }

    void build(const State& entry) {
        merge(0, entry.locals, entry.stack);
        while (!pending_.empty()) {
            const uint32_t start = pending_.back();
            pending_.pop_back();
            propagate(start);
        }
        for (const auto& [start, block] : blocks_) record(start, block.state);
    }

private:
    struct Block {
        State state;
        bool is_pending = false;
    };

    void merge(uint32_t bci, const SlotSet& locals, const OperandStack& stack) {
        const auto [position, is_new] = blocks_.try_emplace(bci);
        Block& block = position->second;
        bool changed = is_new;
        if (is_new) {
            block.state = {locals, stack};
        } else {
            changed |= block.state.locals.intersect(locals);
            changed |= block.state.stack.references.intersect(stack.references);
        }
        if (changed && !std::exchange(block.is_pending, true)) pending_.push_back(bci);
    }

    void merge_into_handlers(uint32_t bci, const SlotSet& locals) {
        for (size_t index = 0; index < code_.handler_count(); ++index) {
            const ExceptionHandler entry = code_.handler(index);
            if (entry.start <= bci && bci < entry.end) merge(entry.handler, locals, thrown_);
        }
    }

    // A handler sees the locals as they were before each instruction that it covers, which is also what the verifier
    // promises it. What a store at the very end of the range leaves behind does not count: a store cannot throw.
    void propagate(uint32_t bci) {
        Block& block = blocks_.at(bci);
        block.is_pending = false;
        State state = block.state;
        bool locals_are_new = true;
        do {
            const Instruction instruction(code_.bytecode, bci);
            if (locals_are_new) merge_into_handlers(bci, state.locals);
            execute(instruction, pool_, state);
            locals_are_new = is_local_store(instruction.opcode());
            instruction.for_each_target([&](uint32_t target) { merge(target, state.locals, state.stack); });
            if (!falls_through(instruction.opcode())) return;
            bci = instruction.next_bci();
        } while (!is_block_start_[bci]);
        merge(bci, state.locals, state.stack);
    }

    void record(uint32_t bci, State state) {
        uint32_t locals = intern(state.locals);
        do {
            const Instruction instruction(code_.bytecode, bci);
            maps_.entries_[bci] = {locals, intern(state.stack.references), static_cast<uint16_t>(state.stack.depth),
                                   true};
            if (!falls_through(instruction.opcode())) return;
            execute(instruction, pool_, state);
            if (is_local_store(instruction.opcode())) locals = intern(state.locals);
            bci = instruction.next_bci();
        } while (!is_block_start_[bci]);
    }

    uint32_t intern(const SlotSet& set) {
        std::vector<uint32_t>& storage = maps_.bit_sets_;
        const auto [entry, is_new] = positions_.try_emplace(set.words(), static_cast<uint32_t>(storage.size()));
        if (is_new) {
            storage.push_back(static_cast<uint32_t>(set.words().size()));
            storage.insert(storage.end(), set.words().begin(), set.words().end());
        }
        return entry->second;
    }

    ReferenceMaps& maps_;
    const ConstantPool& pool_;
    const Code& code_;
    std::vector<bool> is_block_start_;
    OperandStack thrown_;  // A handler's stack: only the exception.
    std::map<uint32_t, Block> blocks_;
    std::vector<uint32_t> pending_;
    std::map<std::vector<uint32_t>, uint32_t> positions_;
};

ReferenceMaps::ReferenceMaps(const ConstantPool& pool, const Code& code, std::string_view descriptor, bool is_static)
    : max_locals_(code.max_locals), entries_(code.bytecode.size()) {
    if (!code.bytecode.empty()) Builder(*this, pool, code).build(entry_state(descriptor, is_static));
}

FrameMap ReferenceMaps::at(uint32_t bci) const {
    check(is_reachable(bci), "a frame stands at a reachable instruction");
    const Entry& entry = entries_[bci];
    return {bit_set(entry.locals), bit_set(entry.stack), max_locals_, entry.stack_depth};
}

std::span<const uint32_t> ReferenceMaps::bit_set(uint32_t position) const {
    return std::span(bit_sets_).subspan(position + 1, bit_sets_[position]);
}

}  // namespace jmmvm::inline vm
