// One pass over each reachable block, with a symbolic operand stack. `c = a + 1` is four bytecodes and one instruction.
//
// The collector reads a frame through the reference map of the bytecode that the current instruction stands for, so an
// instruction that can throw or reach a safepoint must find the frame as that map describes it, pending entries apart.
#include "jit/template/stream/translator.h"

#include <algorithm>
#include <array>
#include <bit>
#include <queue>
#include <vector>

#include "jit/template/stream/shortcuts.h"
#include "jit/template/stream/symbolic_stack.h"
#include "runtime/classes/core_classes.h"
#include "vm/bytecode/instruction.h"
#include "vm/objects/class.h"
#include "vm/support/check.h"

namespace jmmvm::jit {
namespace {

using enum Opcode;
using enum Operation;

class Translator {
public:
    Stream& translate(Method& method) {
        method_ = &method;
        poll_variant_ = is_kept_whole(method) ? Variant::kPlain : Variant::kCounting;
        keeps_receiver_ = !method.flags.is_static();
        if (method.kind == MethodKind::kBytecode) {
            translate_bytecode();
        } else {
            translate_native();
        }
        return out_.finish(method, keeps_receiver_);
    }

private:
    // What is known about a bytecode index before its turn comes.
    struct Mark {
        uint16_t depth = 0;  // Of the stack, once it is reached.
        bool starts_block : 1 = false;
        bool is_loop_head : 1 = false;
        bool is_reached : 1 = false;
        bool is_translated : 1 = false;
    };

    const Code& code() const { return *method_->code; }
    const ConstantPool& pool() const { return method_->holder->pool(); }

    void translate_native() {
        out_.start(0);
        if (method_->kind == MethodKind::kLinker) return out_.emit({.operation = kCallLinker}, {});
        const Word result = slot_offset(method_->argument_slots);
        uses_monitors_ = false;
        emit_prologue();
        out_.emit({.operation = kCallNative}, {}, {}, result);
        emit_unlocking();
        out_.emit({.operation = kReturn, .type = BasicType::kLong}, {Operand::slot(result)});
    }

    void translate_bytecode() {
        out_.start(code().bytecode.size());
        stack_.start_method(code());
        find_blocks();
        emit_prologue();
        translate_from(0);
        do {
            while (!reached_.empty()) {
                const uint32_t bci = reached_.top();
                reached_.pop();
                if (!out_.is_bound(bci)) translate_from(bci);
            }
        } while (reach_handlers());
        for (size_t index = 0; index < code().handler_count(); ++index) {
            const uint32_t handler = code().handler(index).handler;
            if (out_.is_bound(handler)) out_.add_handler(handler);
        }
    }

    // Every cycle has a backward edge, so polling at the targets of those is enough to reach any loop.
    void find_blocks() {
        marks_.assign(code().bytecode.size(), Mark{});
        uses_monitors_ = false;
        const auto add_edge = [&](uint32_t from, uint32_t to) {
            marks_[to].starts_block = true;
            if (to <= from) marks_[to].is_loop_head = true;
        };
        for (const Instruction instruction : Instructions(code().bytecode)) {
            instruction.for_each_target([&](uint32_t target) { add_edge(instruction.bci(), target); });
            if (instruction.opcode() == monitorenter || instruction.opcode() == monitorexit) uses_monitors_ = true;
            if (is_local_store(instruction.opcode()) && instruction.local_index() == 0) keeps_receiver_ = false;
        }
        for (size_t index = 0; index < code().handler_count(); ++index) {
            add_edge(code().handler(index).end - 1, code().handler(index).handler);
        }
    }

    void reach(uint32_t bci, uint32_t depth) {
        if (marks_[bci].is_reached) return;
        marks_[bci].is_reached = true;
        marks_[bci].depth = static_cast<uint16_t>(depth);
        reached_.push(bci);
    }

    // Dead code in an old class file has not been verified, so a handler counts only if it covers live code.
    bool reach_handlers() {
        for (size_t index = 0; index < code().handler_count(); ++index) {
            const ExceptionHandler handler = code().handler(index);
            const auto covered = std::span(marks_).subspan(handler.start, handler.end - handler.start);
            if (std::ranges::any_of(covered, [](Mark mark) { return mark.is_translated; })) reach(handler.handler, 1);
        }
        return !reached_.empty();
    }

    void start_block(uint32_t bci, uint32_t depth) {
        marks_[bci].is_reached = true;
        if (marks_[bci].starts_block) out_.bind(bci);
        stack_.start_block(depth);
        out_.set_origin(bci, 0);
        if (marks_[bci].is_loop_head)
            out_.emit({.operation = kLoopHead, .variant = poll_variant_}, {}, {first_countdown(), first_countdown()});
    }

    // Goes on for as long as control falls through.
    void translate_from(uint32_t bci) {
        start_block(bci, marks_[bci].depth);
        for (next_bci_ = bci;;) {
            const Instruction instruction = take_next();
            out_.set_origin(instruction.bci(), stack_.pending());
            translate_instruction(instruction);
            if (!falls_through(instruction.opcode())) return;
            if (!marks_[next_bci_].starts_block) continue;
            if (out_.is_bound(next_bci_)) return emit_jump({.operation = kGoto}, {}, next_bci_);
            stack_.materialise_from(0);
            start_block(next_bci_, stack_.depth());
        }
    }

    Instruction take_next() {
        const Instruction instruction(code().bytecode, next_bci_);
        marks_[next_bci_].is_translated = true;
        next_bci_ = instruction.next_bci();
        return instruction;
    }

    // The opcode at `bci`, if that can only be reached from the bytecode before it.
    Opcode peek(uint32_t bci) const {
        return marks_[bci].starts_block ? nop : Instruction(code().bytecode, bci).opcode();
    }

    void translate_instruction(const Instruction& instruction) {
        const Opcode opcode = instruction.opcode();
        const OpcodeInfo& info = instruction.info();
        if (is_local_load(opcode)) return push_local(instruction.local_index(), info.pushed_slots);
        if (is_local_store(opcode)) return store_local(instruction.local_index(), info.popped_slots);
        if (is_invoke(opcode)) return invoke(instruction);
        if (is_field_access(opcode)) return access_field(instruction);
        if (is_between(opcode, aconst_null, ldc2_w)) return push_constant(instruction);
        if (is_shuffle(opcode)) return stack_.shuffle(opcode);
        if (is_array_load(opcode) || is_array_store(opcode)) return access_element(opcode);
        if (opcode == iinc) return increment(instruction);
        if (is_between(opcode, iadd, dcmpg)) return calculate(opcode);
        switch (info.flow) {
            case Flow::kBranch:
                return emit_jump(branch_shape(opcode), pop_operands(opcode).all(), instruction.branch_target());
            case Flow::kGoto: return emit_jump({.operation = kGoto}, {}, instruction.branch_target());
            case Flow::kSwitch: return select_case(instruction.switch_table());
            case Flow::kReturn: return leave_method();
            case Flow::kThrow: return out_.emit({.operation = kThrow}, {stack_.pop(1)});
            default: return use_object(instruction);
        }
    }

    // Where the instruction that is about to be emitted puts its result: straight into a local, if a store follows.
    Word result_slot(uint32_t width) {
        const bool can_stay_pending = stack_.depth() < Site::kMaxPendingDepth;
        const bool is_duplicated = can_stay_pending && peek(next_bci_) == (width == 1 ? dup : dup2);
        const Opcode store = peek(next_bci_ + (is_duplicated ? 1 : 0));
        if (!is_local_store(store) || opcode_info(store).popped_slots != static_cast<int>(width)) {
            return stack_.push_result(width);
        }
        if (is_duplicated) take_next();
        const uint32_t local = take_next().local_index();
        stack_.before_store(local, width);
        if (is_duplicated) push_local(local, width);
        return slot_offset(local);
    }

    void push_local(uint32_t local, uint32_t width) { stack_.push(Operand::slot(slot_offset(local)), width); }

    void store_local(uint32_t local, uint32_t width) {
        const Operand value = stack_.pop(width);
        stack_.before_store(local, width);
        out_.emit_move(value, slot_offset(local));
    }

    void increment(const Instruction& instruction) {
        const Word slot = slot_offset(instruction.local_index());
        stack_.before_store(instruction.local_index(), 1);
        out_.emit({.operation = kArithmetic, .opcode = iadd, .type = BasicType::kInt},
                  {Operand::slot(slot), Operand::immediate(instruction.immediate())}, {}, slot);
    }

    void push_constant(const Instruction& instruction) {
        const Opcode opcode = instruction.opcode();
        if (opcode == aconst_null) return push_bits(0, 1);
        if (is_between(opcode, fconst_0, fconst_2)) {
            return push_bits(std::bit_cast<int32_t>(static_cast<float>(instruction.immediate())), 1);
        }
        if (is_between(opcode, dconst_0, dconst_1)) {
            return push_bits(std::bit_cast<int64_t>(static_cast<double>(instruction.immediate())), 2);
        }
        if (opcode < ldc) return push_bits(instruction.immediate(), instruction.info().pushed_slots);

        const uint16_t index = instruction.pool_index();
        switch (pool().tag(index)) {
            case ConstantTag::kInteger:
            case ConstantTag::kFloat: return push_bits(static_cast<int32_t>(pool().bits32(index)), 1);
            case ConstantTag::kLong:
            case ConstantTag::kDouble: return push_bits(static_cast<int64_t>(pool().bits64(index)), 2);
            default: return out_.emit(unlinked(kLoadConstant), {}, {}, result_slot(opcode == ldc2_w ? 2 : 1));
        }
    }

    void push_bits(int64_t bits, uint32_t width) {
        const auto low = static_cast<int32_t>(bits);
        if (low == bits) return stack_.push(Operand::immediate(low), width);
        out_.emit({.operation = kWideConstant}, {}, {static_cast<Word>(low), static_cast<Word>(bits >> 32)},
                  result_slot(width));
    }

    struct Operands {
        std::array<Operand, Shape::kMaxOperands> values;
        size_t count;

        std::span<const Operand> all() const { return {values.data(), count}; }
    };

    // For an opcode whose row in the table says what it pops.
    Operands pop_operands(Opcode opcode) {
        const std::string_view pops = opcode_info(opcode).pops;
        Operands operands{{}, pops.size()};
        for (size_t index = pops.size(); index-- > 0;) {
            operands.values[index] = stack_.pop(slot_count(type_of_letter(pops[index])));
        }
        return operands;
    }

    void calculate(Opcode opcode) {
        const OpcodeInfo& info = opcode_info(opcode);
        const Operands operands = pop_operands(opcode);
        const Operand last = operands.all().back();
        // An int is the low half of its slot, and an immediate is sign-extended anyway.
        if (opcode == l2i || (opcode == i2l && last.is_immediate())) return stack_.push(last, info.pushed_slots);

        Shape shape{.operation = kArithmetic, .opcode = opcode, .type = type_of_letter(info.pops.front())};
        if (opcode >= lcmp && is_between(peek(next_bci_), ifeq, ifle)) {
            const Instruction test = take_next();
            shape.operation = kBranch;
            shape.variant = static_cast<Variant>(opcode_distance(ifeq, test.opcode()));
            return emit_jump(shape, operands.all(), test.branch_target());
        }
        const bool divides = opcode == idiv || opcode == irem || opcode == Opcode::ldiv || opcode == lrem;
        if (divides && last.is_immediate() && last.word != 0 && last != Operand::immediate(-1)) {
            shape.variant = Variant::kSafeDivisor;
        }
        out_.emit(shape, operands.all(), {}, result_slot(info.pushed_slots));
    }

    void emit_jump(Shape shape, std::span<const Operand> operands, uint32_t target) {
        stack_.materialise_from(0);
        out_.emit(shape, operands);
        out_.set_target(target);
        reach(target, stack_.depth());
    }

    void select_case(const SwitchTable& table) {
        const Operand key = stack_.pop(1);
        stack_.materialise_from(0);
        if (table.is_dense()) {
            out_.emit({.operation = kTableSwitch}, {key}, {0, table.size(), static_cast<Word>(table.key(0))});
        } else {
            out_.emit({.operation = kLookupSwitch}, {key}, {0, table.size()});
        }
        out_.set_target(table.default_target());
        reach(table.default_target(), stack_.depth());
        for (uint32_t index = 0; index < table.size(); ++index) {
            if (!table.is_dense()) out_.append_word(static_cast<Word>(table.key(index)));
            out_.append_target(table.target(index));
            reach(table.target(index), stack_.depth());
        }
    }

    void emit_prologue() {
        out_.emit({.operation = kMethodEntry, .variant = poll_variant_}, {},
                  {first_countdown(), first_countdown(), frame_size(*method_)});
        if (!method_->flags.is_synchronized()) return;
        if (method_->flags.is_static()) {
            out_.emit({.operation = kLockMethod, .variant = Variant::kStatic}, {},
                      {low_address(&method_->holder->mirror)});
        } else {
            out_.emit({.operation = kLockMethod}, {});
        }
    }

    void emit_unlocking() {
        const bool is_synchronized = method_->flags.is_synchronized();
        if (uses_monitors_) {
            out_.emit({.operation = kReleaseLocks, .opcode = is_synchronized ? monitorexit : nop}, {});
        } else if (is_synchronized) {
            out_.emit({.operation = kUnlockMethod}, {});
        }
    }

    void leave_method() {
        emit_unlocking();
        Shape shape{.operation = kReturn, .type = method_->return_type};
        if (method_->is_constructor && method_->holder->declares_final_fields) shape.variant = Variant::kFreezing;
        if (shape.type == BasicType::kVoid) return out_.emit(shape, {});
        // Only the types narrower than int need more than a copy of the slot.
        const Operand value = stack_.pop(slot_count(shape.type));
        if (size_in_heap(shape.type) >= sizeof(int32_t)) shape.type = BasicType::kLong;
        out_.emit(shape, {value});
    }

    void access_element(Opcode opcode) {
        const bool is_load = is_array_load(opcode);
        Shape shape{.operation = is_load ? kArrayLoad : kArrayStore, .type = element_type_of(opcode)};
        const Operands operands = pop_operands(opcode);
        if (is_load) return out_.emit(shape, operands.all(), {}, result_slot(slot_count(shape.type)));
        // With 0 or 1 to store, bastore need not ask whether the array is one of booleans.
        const Operand value = operands.all().back();
        if (opcode == bastore && value.is_immediate() && value.word <= 1) shape.type = BasicType::kBoolean;
        out_.emit(shape, operands.all());
    }

    static Shape unlinked(Operation operation, BasicType type = BasicType::kVoid) {
        return {.operation = operation, .type = type, .variant = Variant::kUnlinked};
    }

    void access_field(const Instruction& instruction) {
        const BasicType type = basic_type_of(pool().member(instruction.pool_index()).descriptor);
        const uint32_t width = slot_count(type);
        if (instruction.opcode() == getstatic) return out_.emit(unlinked(kGetStatic, type), {}, {}, result_slot(width));
        const Operand top = stack_.pop(instruction.opcode() == getfield ? 1 : width);
        switch (instruction.opcode()) {
            case getfield: return out_.emit(unlinked(kGetField, type), {top}, {}, result_slot(width));
            case putfield: return out_.emit(unlinked(kPutField, type), {stack_.pop(1), top});
            default: return out_.emit(unlinked(kPutStatic, type), {top});
        }
    }

    void use_object(const Instruction& instruction) {
        if (instruction.opcode() == nop) return;
        if (instruction.opcode() == new_) return out_.emit(unlinked(kNew), {}, {}, result_slot(1));
        if (instruction.opcode() == multianewarray) {
            const Operands lengths = pop_range(instruction.dimensions());
            return out_.emit(unlinked(kNewMultiArray), lengths.all(), {}, result_slot(1));
        }
        const Operand operand = stack_.pop(1);
        switch (instruction.opcode()) {
            case newarray:
                return out_.emit({.operation = kNewArray, .type = instruction.element_type()}, {operand},
                                 {low_address(&primitive_array_class(instruction.element_type()))}, result_slot(1));
            case anewarray: return out_.emit(unlinked(kNewArray, BasicType::kReference), {operand}, {}, result_slot(1));
            case arraylength: return out_.emit({.operation = kArrayLength}, {operand}, {}, result_slot(1));
            case checkcast: return out_.emit(unlinked(kCheckCast), {operand}, {}, result_slot(1));
            case instanceof: return out_.emit(unlinked(kInstanceOf), {operand}, {}, result_slot(1));
            case monitorenter: return out_.emit({.operation = kMonitorEnter}, {operand});
            case monitorexit: return out_.emit({.operation = kMonitorExit}, {operand});
            default: fatal("linking has removed jsr and ret");
        }
    }

    // The top slots as two operands: the first of them, and their number.
    Operands pop_range(uint32_t slots) {
        const uint32_t first = stack_.depth() - slots;
        stack_.materialise_from(first);
        stack_.pop(slots);
        return {{Operand::slot(stack_.own_slot(first)), Operand::immediate(static_cast<int32_t>(slots))}, 2};
    }

    struct Signature {
        uint32_t count = 0;
        uint32_t slots = 0;
        uint8_t wide = 0;
        BasicType result = BasicType::kVoid;

        void add(BasicType type) {
            if (count < Shape::kMaxOperands && slot_count(type) == 2) wide |= 1U << count;
            ++count;
            slots += slot_count(type);
        }
    };

    static Signature signature_of(std::string_view descriptor, bool has_receiver) {
        Signature signature;
        if (has_receiver) signature.add(BasicType::kReference);
        size_t at = 1;
        for (; descriptor[at] != ')'; ++at) {
            signature.add(basic_type_of(descriptor.substr(at)));
            while (descriptor[at] == '[') ++at;
            if (descriptor[at] == 'L') at = descriptor.find(';', at);
        }
        signature.result = basic_type_of(descriptor.substr(at + 1));
        return signature;
    }

    void invoke(const Instruction& instruction) {
        const Opcode opcode = instruction.opcode();
        if (calls_object_constructor(pool(), instruction) && !may_construct_finalizable(*method_))
            return stack_.shuffle(pop);
        const uint16_t index = instruction.pool_index();
        const std::string_view descriptor =
            opcode == invokedynamic ? pool().dynamic(index).descriptor : pool().member(index).descriptor;
        const Signature signature = signature_of(descriptor, opcode != invokestatic && opcode != invokedynamic);
        const Word callee_frame = stack_.own_slot(stack_.depth());

        Shape shape = unlinked(kInvoke);
        Operands arguments{{}, signature.count};
        if (signature.count > Shape::kMaxOperands) {
            shape.wide = Shape::kArgumentRange;
            arguments = pop_range(signature.slots);
        } else {
            shape.wide = signature.wide;
            for (uint32_t argument = signature.count; argument-- > 0;) {
                arguments.values[argument] = stack_.pop(shape.is_wide(argument) ? 2 : 1);
            }
        }
        const uint32_t width = slot_count(signature.result);
        const Word result = width == 0 ? stack_.own_slot(stack_.depth()) : result_slot(width);
        out_.emit(shape, arguments.all(), {callee_frame}, result);
    }

    Method* method_ = nullptr;
    StreamBuilder out_;
    SymbolicStack stack_{out_};
    std::vector<Mark> marks_;  // By bci.
    // Blocks that wait for their turn, which comes in the order of the bytecode as far as possible.
    std::priority_queue<uint32_t, std::vector<uint32_t>, std::greater<>> reached_;
    uint32_t next_bci_ = 0;
    Variant poll_variant_ = Variant::kCounting;  // Of the method entry and the loop heads.
    bool uses_monitors_ = false;
    bool keeps_receiver_ = false;
};

}  // namespace

Stream& translate(Method& method) {
    // One translator serves all methods, so that its tables are allocated once.
    static auto* const translator = new Translator;
    return translator->translate(method);
}

}  // namespace jmmvm::jit
