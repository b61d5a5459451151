// Operands, and the moves that the register allocator asks for. No move changes the flags.
#include <algorithm>

#include "jit/compiler/backend/emitter.h"
#include "vm/objects/class.h"
#include "vm/support/check.h"

namespace jmmvm::jit {
namespace {

using namespace x86;

bool is_float_register(Location location) { return location.is_register() && location.index >= kFirstFloatRegister; }

uint32_t size_of(Type type) { return static_cast<uint32_t>(bit_width(type)) / 8; }

}  // namespace

Gp Emitter::gp(const Node& value) const {
    const Location location = location_of(value);
    DEBUG_CHECK(location.is_register() && !is_float_register(location), "the value is in a general register");
    return general(static_cast<Register>(location.index), value.type);
}

Xmm Emitter::xmm(const Node& value) const {
    DEBUG_CHECK(is_float_register(location_of(value)), "the value is in an xmm register");
    return x86::xmm(location_of(value).index - kFirstFloatRegister);
}

Mem Emitter::float_constant(int64_t bits) {
    auto found = std::ranges::find(float_constants_, bits, &std::pair<int64_t, Label>::first);
    if (found == float_constants_.end()) {
        found = float_constants_.emplace(found, bits, newLabel());
        // Wide enough, and aligned, for the instructions that take a whole register's worth.
        data_.emplace_back([this, constant = *found] {
            align(asmjit::AlignMode::kZero, 16);
            bind(constant.second);
            embedInt64(constant.first, 2);
        });
    }
    return ptr(found->second);
}

asmjit::Operand Emitter::operand(const Node& value) {
    if (lowering_.is_folded(value)) {
        if (value.is(Op::kLoad)) note_access(value, "read");
        return address_of(value);
    }
    if (fits_immediate(value)) return asmjit::Imm(value.bits);
    const Location location = location_of(value);
    if (location.kind == Location::Kind::kStack)
        return ptr(rsp, static_cast<int32_t>(location.index * sizeof(Slot)), size_of(value.type));
    if (!location.is_register()) return float_constant(value.bits);
    return is_floating(value.type) ? asmjit::Operand(xmm(value)) : gp(value);
}

void Emitter::copy(const asmjit::Operand& to, const asmjit::Operand& from) {
    if (to != from) emit(Reg::isXmm(to) ? Inst::kIdMovaps : Inst::kIdMov, to, from);
}

void Emitter::emit_constant(const Node& constant, Location to) {
    if (is_float_register(to)) {
        const Xmm target = x86::xmm(to.index - kFirstFloatRegister);
        constant.bits == 0 ? xorps(target, target) : movsd(target, float_constant(constant.bits));
        return;
    }
    const bool is_object = constant.type == Type::kReference && !constant.is_null();
    if (!to.is_register()) {
        if (!is_object && constant.bits == static_cast<int32_t>(constant.bits)) {
            mov(to.kind == Location::Kind::kStack ? qword_ptr(rsp, static_cast<int32_t>(to.index * sizeof(Slot)))
                                                  : argument_slot(to.index),
                constant.bits);
            return;
        }
        emit_constant(constant, Location::in(kRax));
        return emit_move({&constant, Location::in(kRax), to});
    }
    if (is_object) {
        if (takes_notes()) {
            add_note(CodeNote::Kind::kComment,
                     constant.klass != nullptr
                         ? constant.klass->external_name() + ".class, which holds the static fields"
                         : "a constant " + to_source_type(constant.stamp.klass->descriptor()));
        }
        mov(gpq(to.index), qword_ptr_abs(static_cast<uint64_t>(constant.bits)));
    } else if (bit_width(constant.type) == 32 || constant.bits == static_cast<uint32_t>(constant.bits)) {
        mov(gpd(to.index), static_cast<uint32_t>(constant.bits));
    } else {
        mov(gpq(to.index), constant.bits);
    }
}

// A load or a move of an int clears the upper half. A store writes the whole word, so that any load can be forwarded.
void Emitter::emit_move(const Move& move) {
    const auto& [value, from, to] = move;
    if (from.kind == Location::Kind::kConstant) return emit_constant(*value, to);
    const auto place = [&](Location location, Type type) -> asmjit::Operand {
        if (is_float_register(location)) return x86::xmm(location.index - kFirstFloatRegister);
        if (location.is_register()) return general(static_cast<Register>(location.index), type);
        Mem memory = location.kind == Location::Kind::kStack
                         ? ptr(rsp, static_cast<int32_t>(location.index * sizeof(Slot)))
                         : argument_slot(location.index);
        memory.setSize(size_of(type));
        return memory;
    };
    if (!from.is_register() && !to.is_register()) {
        emit_move({value, from, Location::in(kRax)});
        return emit_move({value, Location::in(kRax), to});
    }
    const Type type = to.is_register() && value->type == Type::kInt ? Type::kInt : Type::kLong;
    if (is_float_register(from) && is_float_register(to)) {
        emit(Inst::kIdMovaps, place(to, type), place(from, type));
    } else if (is_float_register(from) || is_float_register(to)) {
        emit(type == Type::kInt ? Inst::kIdMovd : Inst::kIdMovq, place(to, type), place(from, type));
    } else {
        emit(Inst::kIdMov, place(to, type), place(from, type));
    }
}

// A move is safe once no other still reads its destination. If none is, the rest form cycles, and one value steps
// aside.
void Emitter::emit_moves(ParallelMove moves) {
    std::erase_if(moves, [](const Move& move) { return move.from == move.to; });
    while (!moves.empty()) {
        const auto safe = std::ranges::find_if(
            moves, [&](const Move& move) { return std::ranges::count(moves, move.to, &Move::from) == 0; });
        if (safe != moves.end()) {
            emit_move(*safe);
            moves.erase(safe);
            continue;
        }
        const Move blocked = moves.front();
        const bool copies_memory = std::ranges::any_of(moves, [](const Move& move) { return !move.to.is_register(); });
        const Location aside = Location::in(copies_memory || is_float_register(blocked.from) ? kScratchFloat : kRax);
        emit_move({blocked.value, blocked.from, aside});
        for (Move& move : moves) {
            if (move.from == blocked.from) move.from = aside;
        }
    }
}

}  // namespace jmmvm::jit
