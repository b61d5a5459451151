// Tests, branches, guards, polls and calls.
#include <fmt/format.h>

#include "jit/compiler/backend/emitter.h"
#include "vm/objects/class.h"

namespace jmmvm::jit {
namespace {

using namespace x86;

// A jump table must be at least this full, and have this many cases, to beat a binary search.
constexpr int64_t kLeastTableDensity = 4;
constexpr size_t kLeastTableCases = 4;

Mem class_field(const Gp& klass, size_t offset, uint32_t size = sizeof(void*)) {
    return field_at(klass.r64(), offset, size);
}

std::string_view purpose_of(const Node& guard) {
    if (guard.trap == Trap::kUnreached) return "the other way has never been taken, so it is not compiled";
    if (guard.trap == Trap::kLoopRange) return "one check for all the indexes of the loop";
    if (guard.test == Test::kBelow) return "index check";
    if (guard.test == Test::kCanUseClass) return "is the class initialised?";
    if (guard.test != Test::kEqual && guard.test != Test::kLess) return "type check";
    if (guard.inputs[1]->is_null()) return "null check";
    return guard.inputs[0]->is(Op::kClassOf) ? "is it the class that the profile has seen?" : "check";
}

}  // namespace

// ---- Tests ----

// Sets the flags, and returns the condition under which the comparison holds. Equality of floats needs two jumps.
CondCode Emitter::compare(const Comparison& comparison) {
    const auto [kind, left, right, is_negated] = comparison;
    CondCode condition = CondCode::kE;
    if (is_floating(left->type)) {
        // NaN sets the carry flag, so "above" is false of it, as Java's comparisons are.
        emit(left->type == Type::kDouble ? Inst::kIdUcomisd : Inst::kIdUcomiss, xmm(*right), xmm(*left));
        if (kind != Test::kEqual) condition = kind == Test::kLess ? CondCode::kA : CondCode::kAE;
    } else {
        if (kind != Test::kEqual) condition = kind == Test::kLess ? CondCode::kL : CondCode::kB;
        asmjit::Operand a = operand(*left);
        asmjit::Operand b = operand(*right);
        if (a.isImm() && b.isImm()) {
            copy(scratch(left->type), a);
            a = scratch(left->type);
        } else if (a.isImm()) {
            std::swap(a, b);
            condition = reverseCond(condition);
        }
        const bool is_against_zero = a.isReg() && b.isImm() && b.as<asmjit::Imm>().value() == 0;
        emit(is_against_zero ? Inst::kIdTest : Inst::kIdCmp, a, is_against_zero ? a : b);
    }
    return is_negated ? negateCond(condition) : condition;
}

void Emitter::jump_if(const Comparison& comparison, const Label& target) {
    if (comparison.test == Test::kInstanceOf || comparison.test == Test::kCastable)
        return jump_if_instance(comparison, target);
    const Label other = newLabel();
    const Label& if_true = comparison.is_negated ? other : target;
    const Label& if_false = comparison.is_negated ? target : other;
    if (comparison.test == Test::kIsArray) {
        mov(eax, class_of(gp(*comparison.left)));
        cmp(class_field(rax, offsetof(Class, element_size), 1), 0);
        j(comparison.is_negated ? CondCode::kE : CondCode::kNE, target);
    } else if (comparison.test == Test::kCanUseClass) {
        const Class& klass = *comparison.left->as_class();
        cmp(dword_ptr_abs(low_address(&klass.state)), static_cast<uint32_t>(ClassState::kInitialized));
        je(if_true);
        cmp(qword_ptr_abs(low_address(&klass.initializing_thread)), kThread);
        j(comparison.is_negated ? CondCode::kNE : CondCode::kE, target);
    } else {
        const CondCode condition = compare(comparison);
        if (comparison.test == Test::kEqual && is_floating(comparison.left->type)) jp(if_false);
        j(condition, target);
    }
    bind(other);
}

// Class::is_subtype_of, with as much as possible known now.
void Emitter::jump_if_instance(const Comparison& comparison, const Label& target) {
    const Label other = newLabel();
    const Label& if_true = comparison.is_negated ? other : target;
    const Label& if_false = comparison.is_negated ? target : other;
    const Gp object = gp(*comparison.left);
    const asmjit::Operand wanted =
        comparison.right->is_constant() ? operand(*comparison.right) : gp(*comparison.right).r64();
    const auto search_secondary_supers = [=, this] {
        const Label next = newLabel();
        mov(eax, class_of(object));
        mov(rax, class_field(rax, offsetof(Class, secondary_supers)));
        bind_as(next, "next_supertype");
        emit(Inst::kIdCmp, qword_ptr(rax), wanted);
        je(if_true);
        cmp(qword_ptr(rax), 0);
        lea(rax, ptr(rax, sizeof(void*)));
        jne(next);
    };
    if (!comparison.left->stamp.is_non_null) {
        test(object, object);
        jz(comparison.test == Test::kCastable ? if_true : if_false);
    }
    Class* klass = comparison.right->as_class();
    if (klass != nullptr && !klass->is_primary() && !Stamp::instance_of(*klass).is_exact) {
        search_secondary_supers();
        if (comparison.is_negated) jmp(target);
        bind(other);
        return;
    }
    if (klass == nullptr) {
        mov(eax, class_field(wanted.as<Gp>(), offsetof(Class, depth), 4));
        cmp(eax, Class::kPrimaryDepths);
        jae(cold("secondary_type", [=, this] {
            search_secondary_supers();
            jmp(if_false);
        }));
        mov(ecx, class_of(object));
        cmp(qword_ptr(rcx, rax, 3, offsetof(Class, primary_supers)), wanted.as<Gp>());
    } else if (Stamp::instance_of(*klass).is_exact) {
        cmp(class_of(object), low_address(klass));
    } else {
        mov(eax, class_of(object));
        cmp(class_field(rax, offsetof(Class, primary_supers) + klass->depth * sizeof(void*)), low_address(klass));
    }
    j(comparison.is_negated ? CondCode::kNE : CondCode::kE, target);
    bind(other);
}

void Emitter::emit_branch(const Node& node) {
    const Block& if_true = *node.block->successors[0];
    const Block& if_false = *node.block->successors[1];
    const bool falls_to_true = destinations_[if_true.index] == next_block_;
    const bool falls_to_false = destinations_[if_false.index] == next_block_;
    const bool jumps_if_false = falls_to_true || (!falls_to_false && node.probability < 0.5);
    jump_if(jumps_if_false ? !node.comparison() : node.comparison(), label_of(jumps_if_false ? if_false : if_true));
    jump_to(jumps_if_false ? if_true : if_false);
}

void Emitter::emit_switch(const Node& node, std::span<const SwitchCase> cases) {
    const Gp key = gp(*node.inputs[0]);
    const auto target = [this, &node](uint32_t successor) { return label_of(*node.block->successors[successor]); };
    const int64_t span = int64_t{cases.back().key} - cases.front().key + 1;
    if (cases.size() >= kLeastTableCases && span <= kLeastTableDensity * std::ssize(cases)) {
        const Label table = newLabel();
        mov(eax, key);
        if (cases.front().key != 0) sub(eax, cases.front().key);
        cmp(eax, span);
        jae(target(0));
        note("a table of distances");
        lea(rcx, ptr(table));
        movsxd(rax, dword_ptr(rcx, rax, 2));
        add(rax, rcx);
        jmp(rax);
        data_.emplace_back([=, this] {
            align(asmjit::AlignMode::kZero, sizeof(int32_t));
            bind(table);
            auto next = cases.begin();
            for (int64_t value = cases.front().key; value <= cases.back().key; ++value) {
                embedLabelDelta(target(next->key == value ? (next++)->successor : 0), table, sizeof(int32_t));
            }
        });
    } else if (cases.size() >= kLeastTableCases) {
        const Label upper_half = newLabel();
        cmp(key, cases[cases.size() / 2].key);
        jge(upper_half);
        emit_switch(node, cases.first(cases.size() / 2));
        bind(upper_half);
        emit_switch(node, cases.subspan(cases.size() / 2));
    } else {
        for (const SwitchCase each : cases) {
            cmp(key, each.key);
            je(target(each.successor));
        }
        jmp(target(0));
    }
}

void Emitter::emit_select(const Node& node) {
    const Comparison comparison = node.comparison();
    const Node* if_true = node.inputs[2];
    const Node* if_false = node.inputs[3];
    const bool has_one_condition =
        comparison.test <= Test::kBelow && !(comparison.test == Test::kEqual && is_floating(comparison.left->type));
    if (!has_one_condition || is_floating(node.type)) {
        const Label chosen = newLabel();
        const Label done = newLabel();
        jump_if(comparison, chosen);
        emit_moves({{if_false, location_of(*if_false), result_location()}});
        jmp(done);
        bind(chosen);
        emit_moves({{if_true, location_of(*if_true), result_location()}});
        bind(done);
        return;
    }
    CondCode condition = compare(comparison);
    const Gp result = result_gp();
    if (operand(*if_true) == result || (if_true->is_constant(0) && if_false->is_constant(1))) {
        std::swap(if_true, if_false);
        condition = negateCond(condition);
    }
    if (node.type == Type::kInt && if_true->is_constant(1) && if_false->is_constant(0)) {
        set(condition, al);
        movzx(result, al);
        return;
    }
    asmjit::Operand chosen = operand(*if_true);
    if (chosen.isImm()) {
        copy(scratch(node.type), chosen);
        chosen = scratch(node.type);
    }
    copy(result, operand(*if_false));
    emit(Inst::cmovccFromCond(condition), result, chosen);
}

// ---- Leaving compiled code ----

void Emitter::emit_trap() {
    far_transfer(true, transitions().trap, "deoptimize");
    record_safepoint(Safepoint::Kind::kTrap);
}

Label Emitter::trap_label(const Node& node) {
    const Label label = cold("deoptimize", [this] { emit_trap(); });
    if (compilation_.options.deoptimizes_a_lot && !node.resumes_past_test) {
        sub(field_at(kThread, offsetof(JavaThread, deoptimization_countdown), 4), 1);
        js(label);
    }
    return label;
}

void Emitter::emit_guard(const Node& node) {
    const Label failed = trap_label(node);
    add_note(CodeNote::Kind::kComment, purpose_of(node));
    jump_if(!node.comparison(), failed);
}

void Emitter::call_runtime(const RuntimeFunction& function) {
    mov(eax, low_address(reinterpret_cast<const void*>(function.function)));
    far_transfer(true, transitions().call_runtime, function.name);
}

void Emitter::emit_poll(const Node& node) {
    const bool is_entry = node.state->resume == Resume::kEntry;
    const Label polled = newLabel();
    if (!is_entry && compilation_.options.deoptimizes_a_lot) trap_label(node);
    note(is_entry ? "stack overflow check and safepoint poll in one"
                  : "safepoint poll: does another thread want this one to stop?");
    cmp(rsp, thread_field(offsetof(JavaThread, compiled_frame_limit)));
    jb(cold("safepoint", [=, this] {
        if (is_entry) mov(argument_slot(0), rsp);
        call_runtime(is_entry ? kCheckNewFrame : kPollSafepoint);
        record_safepoint(Safepoint::Kind::kSlowPath);
        jmp(polled);
    }));
    bind(polled);
}

// ---- Calls ----

void Emitter::emit_call(const Node& node) {
    ParallelMove arguments;
    for_each_argument(node, [&](const Node& value, uint32_t slot) {
        arguments.push_back({&value, location_of(value), Location::of_argument(slot)});
    });
    emit_moves(std::move(arguments));

    const Method& callee = node.call->selector.method();
    if (takes_notes())
        add_note(CodeNote::Kind::kComment, fmt::format("call {}::{}", callee.holder->external_name(), callee.name()));
    if (node.call->dispatch == Call::Dispatch::kInterface) {
        emit_interface_call(node.call->selector);
    } else {
        if (node.call->dispatch == Call::Dispatch::kDirect) {
            mov(eax, low_address(&callee));
        } else {
            mov(eax, class_of(rsi));
            mov(rax, field_at(rax, sizeof(Class) + callee.vtable_index * sizeof(void*)));
        }
        call(field_at(rax, offsetof(Method, compiled_entry)));
    }
    record_safepoint(Safepoint::Kind::kCall);
    if (node.type != Type::kVoid) emit_move({&node, Location::in(kRax), result_location()});
}

// DispatchTable::find, with the first probe in line. The arguments leave rbx and rbp free.
void Emitter::emit_interface_call(Selector selector) {
    using Entry = DispatchTable::Entry;
    const size_t table = offsetof(Class, dispatch_table);
    const Label probe = newLabel();
    const Label found = newLabel();
    mov(ebx, class_of(rsi));
    mov(eax, field_at(rbx, table + offsetof(DispatchTable, mask), 4));
    and_(eax, selector.hash());
    shl(eax, std::countr_zero(sizeof(Entry)));
    add(rax, field_at(rbx, table + offsetof(DispatchTable, entries)));
    mov(rbp, selector.bits());
    bind_as(probe, "probe");
    mov(rbx, field_at(rax, offsetof(Entry, selector)));
    cmp(rbx, rbp);
    jne(cold("other_selector", [=, this] {
        add(rax, sizeof(Entry));
        test(rbx, rbx);
        jnz(probe);
        mov(ebx, transitions().call_unknown_selector);
        jmp(found);
    }));
    mov(rax, field_at(rax, offsetof(Entry, target)));
    mov(rbx, field_at(rax, offsetof(Method, compiled_entry)));
    bind(found);
    call(rbx);
}

void Emitter::emit_cpp_call(const Node& node) {
    for_each_argument(node, [&](const Node& value, uint32_t slot) {
        emit_move({&value, location_of(value), {Location::Kind::kArgument, slot}});
    });
    if (node.is(Op::kCallRuntime)) {
        call_runtime({node.call->function, node.call->name});
        record_safepoint(Safepoint::Kind::kCall);
    } else {
        mov(rdi, kThread);
        lea(rsi, argument_slot(0));
        far_transfer(true, low_address(reinterpret_cast<const void*>(node.call->function)), node.call->name);
    }
    if (node.type != Type::kVoid) emit_move({&node, Location::in(kRax), result_location()});
}

void Emitter::emit_return(const Node& node) {
    if (!node.inputs.empty()) emit_move({node.inputs[0], location_of(*node.inputs[0]), Location::in(kRax)});
    leave_frame();
    if (node.is(Op::kReturn)) {
        ret();
        return;
    }
    mov(thread_field(offsetof(JavaThread, pending_exception)), rax);
    far_transfer(false, transitions().unwind, "unwind");
}

}  // namespace jmmvm::jit
