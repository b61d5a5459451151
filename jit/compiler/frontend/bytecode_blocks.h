// A method's basic blocks, in an order in which the parser meets each after all its predecessors but loops' back edges.
#pragma once

#include <map>
#include <optional>
#include <vector>

#include "jit/tiering/profile.h"
#include "vm/classfile/class_file.h"

namespace jmmvm::jit {

struct BytecodeBlock {
    uint32_t start;
    uint32_t copy;  // Which copy of this bytecode it is. Only on-stack replacement makes more than one.
    std::vector<BytecodeBlock*> successors;
    std::vector<BytecodeBlock*> predecessors;
    uint32_t index = 0;
    double count = 0;  // About how often the interpreter has run it.
    bool is_loop_header = false;
    std::vector<bool> assigned_in_loop;  // By local.
};

class BytecodeBlocks {
public:
    // Throws a Bailout if a loop has two entries, which javac never writes.
    BytecodeBlocks(const Code& code, const MethodProfile& profile, std::optional<uint32_t> osr_bci);

    const std::vector<BytecodeBlock*>& in_order() const { return order_; }

    // A block ends before a jump's target or a handler, and after any instruction that does not just go on.
    bool is_target(uint32_t bci) const { return is_target_[bci]; }
    static const BytecodeBlock& successor_at(const BytecodeBlock& from, uint32_t bci);

private:
    struct Range {
        uint32_t first;
        uint32_t last;
        bool contains(uint32_t bci) const { return first <= bci && bci <= last; }
    };

    template <typename Visitor>
    void for_each_instruction(const BytecodeBlock& block, Visitor visit) const;
    void find_targets(std::optional<uint32_t> osr_bci);
    BytecodeBlock& block_at(uint32_t bci, uint32_t copy_of_predecessor);
    void add_successors(BytecodeBlock& block);
    void order_from(BytecodeBlock& entry);
    void scan_loop(BytecodeBlock& header);
    void estimate_counts();

    const Code& code_;
    const MethodProfile& profile_;
    std::vector<bool> is_target_;
    std::vector<Range> loops_around_entry_;  // Outermost first.
    std::map<std::pair<uint32_t, uint32_t>, BytecodeBlock> blocks_;
    std::vector<BytecodeBlock*> order_;
};

}  // namespace jmmvm::jit
