// Lays the unfolded control flow of subroutine_graph.h out as bytecode. A jsr becomes aconst_null, which stands in for
// the return address, and a goto; a ret becomes a goto.
#include "vm/bytecode/subroutines.h"

#include <algorithm>
#include <numeric>

#include "vm/bytecode/instruction.h"
#include "vm/bytecode/subroutine_graph.h"
#include "vm/classfile/limits.h"
#include "vm/support/byte_writer.h"

namespace jmmvm::inline vm {
namespace {

constexpr size_t kExpansionSteps = size_t{1} << 26;

bool has_subroutines(const Code& code) {
    for (const Instruction instruction : Instructions(code.bytecode)) {
        if (instruction.flow() == Flow::kJsr || instruction.flow() == Flow::kRet) return true;
    }
    return false;
}

// Conditions come in pairs: ifeq and ifne, and so on.
Opcode opposite_condition(Opcode opcode) {
    const Opcode first = opcode >= Opcode::ifnull ? Opcode::ifnull : Opcode::ifeq;
    return opcode_at(first, opcode_distance(first, opcode) ^ 1);
}

class Layout {
public:
    Layout(const Code& code, std::vector<SubroutineNode> nodes, WorkBudget& budget)
        : code_(code), nodes_(std::move(nodes)), budget_(budget), order_(nodes_.size()), places_(nodes_.size()) {
        // Each copy keeps the original's order, so that most instructions still fall through.
        std::iota(order_.begin(), order_.end(), 0);
        std::ranges::sort(order_, {}, [&](uint32_t node) { return std::pair(nodes_[node].context, nodes_[node].bci); });
    }

    // Null if the result is too large.
    std::unique_ptr<SubroutineFreeCode> build() {
        do {
            emit_all();
            if (out_.size() > kMaxCodeLength) return nullptr;
        } while (!resolve_jumps());
        ByteWriter handlers = exception_table();
        if (handlers.size() / Code::kHandlerSize > kMaxCodeLength) return nullptr;
        return std::make_unique<SubroutineFreeCode>(code_, out_.take(), handlers.take(), std::move(original_bcis_));
    }

private:
    struct Place {
        size_t start = 0;
        size_t end = 0;
        bool jumps_far = false;  // A 16-bit offset has proved too short.
    };
    struct Jump {
        uint32_t from;
        uint32_t to;
        size_t instruction;
        size_t operand;
        bool is_wide;
    };

    void emit_all() {
        out_ = {};
        jumps_.clear();
        original_bcis_.clear();
        for (size_t position = 0; position < order_.size(); ++position) {
            const uint32_t node = order_[position];
            places_[node].start = out_.size();
            emit(node, position + 1 < order_.size() ? std::optional(order_[position + 1]) : std::nullopt);
            places_[node].end = out_.size();
            original_bcis_.resize(out_.size(), static_cast<uint16_t>(nodes_[node].bci));
        }
        budget_.spend(out_.size());
    }

    void emit(uint32_t node, std::optional<uint32_t> neighbour) {
        const Instruction instruction(code_.bytecode, nodes_[node].bci);
        const std::vector<uint32_t>& successors = nodes_[node].successors;
        switch (instruction.flow()) {
            case Flow::kReturn:
            case Flow::kThrow: out_.append(instruction.bytes()); return;
            case Flow::kSwitch: emit_switch(node, instruction); return;
            case Flow::kGoto:
            case Flow::kRet: emit_goto(node, successors.back()); return;
            case Flow::kNext: out_.append(instruction.bytes()); break;
            case Flow::kJsr: emit_opcode(Opcode::aconst_null); break;
            case Flow::kBranch: emit_branch(node, instruction.opcode(), successors.front()); break;
        }
        if (successors.back() != neighbour) emit_goto(node, successors.back());
    }

    void emit_opcode(Opcode opcode) { out_.u1(static_cast<uint8_t>(opcode)); }

    void emit_offset(uint32_t from, uint32_t to, size_t instruction, bool is_wide) {
        jumps_.push_back({from, to, instruction, out_.size(), is_wide});
        out_.u2(0);
        if (is_wide) out_.u2(0);
    }

    void emit_goto(uint32_t from, uint32_t to) {
        emit_opcode(places_[from].jumps_far ? Opcode::goto_w : Opcode::goto_);
        emit_offset(from, to, out_.size() - 1, places_[from].jumps_far);
    }

    void emit_branch(uint32_t from, Opcode condition, uint32_t to) {
        if (places_[from].jumps_far) {
            emit_opcode(opposite_condition(condition));
            out_.u2(opcode_length(condition) + opcode_length(Opcode::goto_w));
            emit_goto(from, to);
        } else {
            emit_opcode(condition);
            emit_offset(from, to, out_.size() - 1, false);
        }
    }

    void emit_switch(uint32_t node, const Instruction& instruction) {
        const SwitchTable table = instruction.switch_table();
        const size_t start = out_.size();
        emit_opcode(instruction.opcode());
        out_.pad_to(4);
        emit_offset(node, nodes_[node].successors.back(), start, true);
        if (table.is_dense()) {
            out_.u4(static_cast<uint32_t>(table.key(0)));
            out_.u4(static_cast<uint32_t>(table.key(table.size() - 1)));
        } else {
            out_.u4(table.size());
        }
        for (uint32_t index = 0; index < table.size(); ++index) {
            if (!table.is_dense()) out_.u4(static_cast<uint32_t>(table.key(index)));
            emit_offset(node, nodes_[node].successors[index], start, true);
        }
    }

    // False if some jumps must be widened, which calls for a new layout.
    bool resolve_jumps() {
        bool all_reach = true;
        for (const Jump& jump : jumps_) {
            const auto offset = static_cast<int32_t>(places_[jump.to].start - jump.instruction);
            if (jump.is_wide) {
                out_.patch_u4(jump.operand, static_cast<uint32_t>(offset));
            } else if (std::in_range<int16_t>(offset)) {
                out_.patch_u2(jump.operand, static_cast<uint16_t>(offset));
            } else {
                places_[jump.from].jumps_far = true;
                all_reach = false;
            }
        }
        return all_reach;
    }

    // Each original entry becomes one entry for each run of its copies, so handlers are still tried in the same order.
    ByteWriter exception_table() const {
        struct Run {
            size_t start;
            size_t end;
            uint32_t handler;
        };
        std::vector<std::vector<Run>> runs_by_entry(code_.handler_count());
        for (const uint32_t node : order_) {
            for (const auto [index, handler] : nodes_[node].catches) {
                std::vector<Run>& runs = runs_by_entry[index];
                if (runs.empty() || runs.back().end != places_[node].start || runs.back().handler != handler) {
                    runs.push_back({places_[node].start, 0, handler});
                }
                runs.back().end = places_[node].end;
            }
        }
        ByteWriter table;
        for (size_t index = 0; index < runs_by_entry.size(); ++index) {
            for (const Run& run : runs_by_entry[index]) {
                table.u2(run.start);
                table.u2(run.end);
                table.u2(places_[run.handler].start);
                table.u2(code_.handler(index).catch_type);
            }
        }
        return table;
    }

    const Code& code_;
    std::vector<SubroutineNode> nodes_;
    WorkBudget& budget_;
    std::vector<uint32_t> order_;
    std::vector<Place> places_;
    ByteWriter out_;
    std::vector<Jump> jumps_;
    std::vector<uint16_t> original_bcis_;
};

}  // namespace

SubroutineExpansion expand_subroutines(const ConstantPool& pool, const Code& code) {
    SubroutineExpansion result;
    if (!has_subroutines(code)) return result;
    try {
        WorkBudget budget(kExpansionSteps);
        result.expanded = Layout(code, unfold_subroutines(pool, code, budget), budget).build();
        result.is_too_large = result.expanded == nullptr;
    } catch (const WorkBudget::Exhausted&) {
        result.is_too_large = true;
    } catch (const BrokenFlow& broken) {
        result.broken_at = broken.bci;
    }
    return result;
}

}  // namespace jmmvm::inline vm
