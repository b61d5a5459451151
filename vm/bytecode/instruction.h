// Decodes bytecode that is known to be well formed: verified, or trusted. Nothing here checks bounds.
//
//     for (const Instruction instruction : Instructions(code.bytecode)) ...
#pragma once

#include <cstddef>
#include <cstdint>

#include "vm/bytecode/opcodes.h"
#include "vm/classfile/constant_pool.h"
#include "vm/support/bytes.h"

namespace jmmvm::inline vm {

// The cases of a tableswitch or a lookupswitch, in ascending order of key. Targets are bytecode indexes.
class SwitchTable {
public:
    SwitchTable(const uint8_t* bytecode, uint32_t bci)
        : words_(bytecode + align_up(bci + 1, 4)),
          bci_(bci),
          is_dense_(static_cast<Opcode>(bytecode[bci]) == Opcode::tableswitch) {}

    bool is_dense() const { return is_dense_; }  // A tableswitch: the keys run from key(0) without gaps.
    uint32_t size() const { return is_dense_ ? word(2) - word(1) + 1 : word(1); }
    int32_t key(uint32_t index) const {
        return static_cast<int32_t>(is_dense_ ? word(1) + index : word(2 + 2 * index));
    }
    uint32_t target(uint32_t index) const { return bci_ + word(3 + (is_dense_ ? index : 2 * index)); }
    uint32_t default_target() const { return bci_ + word(0); }
    uint32_t end_bci() const {
        return static_cast<uint32_t>(align_up(bci_ + 1, 4)) + 4 * (is_dense_ ? 3 + size() : 2 + 2 * size());
    }

    // Where the instruction goes for a value.
    uint32_t target_for(int32_t value) const {
        if (is_dense_) {
            const uint32_t index = static_cast<uint32_t>(value) - word(1);
            return index < size() ? target(index) : default_target();
        }
        uint32_t low = 0;
        uint32_t high = size();
        while (low < high) {
            const uint32_t middle = (low + high) / 2;
            if (key(middle) == value) return target(middle);
            if (key(middle) < value) {
                low = middle + 1;
            } else {
                high = middle;
            }
        }
        return default_target();
    }

private:
    uint32_t word(size_t index) const { return read_u4(words_ + 4 * index); }

    const uint8_t* words_;
    uint32_t bci_;
    bool is_dense_;
};

// One instruction. Each operand accessor requires an instruction that has such an operand.
class Instruction {
public:
    Instruction(const uint8_t* bytecode, uint32_t bci)
        : at_(bytecode + bci),
          bci_(bci),
          is_wide_(static_cast<Opcode>(*at_) == Opcode::wide),
          opcode_(static_cast<Opcode>(is_wide_ ? at_[1] : at_[0])) {}
    Instruction(Bytes bytecode, uint32_t bci) : Instruction(bytecode.data(), bci) {}

    Opcode opcode() const { return opcode_; }  // Never wide, but the opcode that it modifies.
    const OpcodeInfo& info() const { return opcode_info(opcode_); }
    Flow flow() const { return info().flow; }
    bool is_wide() const { return is_wide_; }

    uint32_t bci() const { return bci_; }
    uint32_t next_bci() const { return bci_ + length(); }
    uint32_t length() const {
        if (is_wide_) return 2 * info().length;
        return info().length != 0 ? info().length : switch_table().end_bci() - bci_;
    }
    Bytes bytes() const { return {at_, length()}; }

    // Loads and stores in all their forms, iinc and ret.
    uint16_t local_index() const {
        if (info().format == OperandFormat::kImpliedLocal) {
            const Opcode first = is_local_load(opcode_) ? Opcode::iload_0 : Opcode::istore_0;
            return static_cast<uint16_t>(opcode_distance(first, opcode_) % 4);
        }
        return is_wide_ ? read_u2(at_ + 2) : at_[1];
    }

    uint16_t pool_index() const { return opcode_ == Opcode::ldc ? at_[1] : read_u2(at_ + 1); }

    // The value of iconst_<n>, lconst_<n>, fconst_<n>, dconst_<n>, bipush and sipush, or the increment of iinc.
    int32_t immediate() const {
        using enum Opcode;
        if (opcode_ <= iconst_5) return opcode_distance(iconst_0, opcode_);
        if (opcode_ <= lconst_1) return opcode_distance(lconst_0, opcode_);
        if (opcode_ <= fconst_2) return opcode_distance(fconst_0, opcode_);
        if (opcode_ <= dconst_1) return opcode_distance(dconst_0, opcode_);
        if (opcode_ == bipush) return read_s1(at_ + 1);
        if (opcode_ == sipush) return read_s2(at_ + 1);
        return is_wide_ ? read_s2(at_ + 4) : read_s1(at_ + 2);
    }

    uint32_t branch_target() const {
        const int32_t offset = info().format == OperandFormat::kWideBranch ? read_s4(at_ + 1) : read_s2(at_ + 1);
        return bci_ + static_cast<uint32_t>(offset);
    }

    SwitchTable switch_table() const { return {at_ - bci_, bci_}; }
    BasicType element_type() const { return newarray_element_type(at_[1]); }  // newarray
    uint8_t dimensions() const { return at_[3]; }                             // multianewarray

    // Calls visit(bci) for each place that the instruction names as a destination, perhaps more than once.
    template <typename Visitor>
    void for_each_target(Visitor visit) const {
        if (flow() == Flow::kSwitch) {
            const SwitchTable table = switch_table();
            for (uint32_t index = 0; index < table.size(); ++index) visit(table.target(index));
            visit(table.default_target());
        } else if (flow() == Flow::kBranch || flow() == Flow::kGoto || flow() == Flow::kJsr) {
            visit(branch_target());
        }
    }

private:
    const uint8_t* at_;
    uint32_t bci_;
    bool is_wide_;
    Opcode opcode_;
};

// A method's instructions in the order in which they stand.
class Instructions {
public:
    class Iterator {
    public:
        Iterator(const uint8_t* bytecode, uint32_t bci) : bytecode_(bytecode), bci_(bci) {}
        Instruction operator*() const { return {bytecode_, bci_}; }
        Iterator& operator++() {
            bci_ = (**this).next_bci();
            return *this;
        }
        bool operator==(const Iterator&) const = default;

    private:
        const uint8_t* bytecode_;
        uint32_t bci_;
    };

    explicit Instructions(Bytes bytecode) : bytecode_(bytecode) {}
    Iterator begin() const { return {bytecode_.data(), 0}; }
    Iterator end() const { return {bytecode_.data(), static_cast<uint32_t>(bytecode_.size())}; }

private:
    Bytes bytecode_;
};

// What any instruction does to the operand stack, counted in slots.
struct StackEffect {
    uint32_t popped;
    uint32_t pushed;
    bool pushes_reference;  // False for the shuffles, whose results depend on what they pop.
};

StackEffect stack_effect(const Instruction& instruction, const ConstantPool& pool);

// The type of the value that ldc, ldc_w or ldc2_w pushes.
BasicType loadable_type(const ConstantPool& pool, uint16_t index);

}  // namespace jmmvm::inline vm
