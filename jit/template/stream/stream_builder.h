// Collects the instructions of one method, resolves the jumps between them and copies them into a Stream.
#pragma once

#include <cstdint>
#include <initializer_list>
#include <span>
#include <vector>

#include "jit/template/stream/stream.h"

namespace jmmvm::jit {

struct Operand {
    enum class Kind : uint8_t { kSlot, kImmediate, kUnused };  // Unused: the second half of a long or a double.

    Kind kind = Kind::kUnused;
    Word word = 0;
    bool is_last_use = false;  // Nothing reads the slot again before it is written.

    static Operand slot(Word offset) { return {Kind::kSlot, offset}; }
    // As a long, the value is sign-extended. Null is 0.
    static Operand immediate(int32_t value) { return {Kind::kImmediate, static_cast<Word>(value)}; }

    bool is_immediate() const { return kind == Kind::kImmediate; }
    bool operator==(const Operand& other) const { return kind == other.kind && word == other.word; }
};

class StreamBuilder {
public:
    // Forgets the last method, but keeps the memory.
    void start(size_t bytecode_length);

    // Says which bytecode the following instructions stand for.
    void set_origin(uint32_t bci, uint16_t pending) {
        bci_ = static_cast<uint16_t>(bci);
        pending_ = pending;
    }
    void clear_pending(uint32_t stack_index) { pending_ &= static_cast<uint16_t>(~(1U << stack_index)); }

    // Fills in the shape's operand forms. Data words that are not given are zero.
    void emit(Shape shape, std::span<const Operand> operands, std::initializer_list<Word> data = {}, Word result = 0);
    void emit(Shape shape, std::initializer_list<Operand> operands, std::initializer_list<Word> data = {},
              Word result = 0) {
        emit(shape, std::span(operands), data, result);
    }
    void emit_move(Operand from, Word to) { emit({.operation = Operation::kMove}, {from}, {}, to); }

    // Makes the first data word of the last instruction the address of the code for `bci`.
    void set_target(uint32_t bci);
    // For the tables that follow switches.
    void append_word(Word word) { words_.push_back(word); }
    void append_target(uint32_t bci);

    // The next instruction is where jumps to `bci` arrive.
    void bind(uint32_t bci);
    bool is_bound(uint32_t bci) const { return positions_[bci] != kUnbound; }
    void add_handler(uint32_t bci) { handlers_.push_back({bci, positions_[bci]}); }

    Stream& finish(Method& method, bool keeps_receiver);

private:
    static constexpr uint32_t kUnbound = UINT32_MAX;
    static constexpr Word kNothingCached = 0;

    std::vector<Word> words_;
    std::vector<Site> sites_;
    std::vector<HandlerEntry> handlers_;
    std::vector<uint32_t> positions_;  // By bci.
    std::vector<uint32_t> targets_;    // The positions of words that hold a bci until finish().
    uint16_t bci_ = 0;
    uint16_t pending_ = 0;
    bool is_at_target_ = false;
    Word cached_slot_ = kNothingCached;  // The slot whose value is still in a register.
    bool is_float_cached_ = false;
};

}  // namespace jmmvm::jit
