// The bytecode assembler of class_writer.h.
#include <algorithm>
#include <cstdint>
#include <utility>

#include "vm/bytecode/instruction.h"
#include "vm/classfile/class_writer.h"
#include "vm/support/check.h"

namespace jmmvm::inline vm {
namespace {

// Where a type stands in families such as iload, lload, fload, dload, aload.
int family_position(BasicType type) {
    switch (type) {
        case BasicType::kLong: return 1;
        case BasicType::kFloat: return 2;
        case BasicType::kDouble: return 3;
        case BasicType::kReference: return 4;
        default: return 0;
    }
}

// The array families go on with baload, caload and saload.
int array_family_position(BasicType type) {
    switch (type) {
        case BasicType::kBoolean:
        case BasicType::kByte: return 5;
        case BasicType::kChar: return 6;
        case BasicType::kShort: return 7;
        default: return family_position(type);
    }
}

}  // namespace

MethodWriter::MethodWriter(ConstantPoolWriter& pool, uint16_t flags, std::string_view name, std::string_view descriptor)
    : pool_(pool),
      flags_(flags),
      name_index_(pool.utf8(name)),
      descriptor_index_(pool.utf8(descriptor)),
      max_locals_(parameter_slot_count(descriptor) + (AccessFlags(flags).is_static() ? 0 : 1)) {}

void MethodWriter::begin(Opcode opcode) {
    const OpcodeInfo& info = opcode_info(opcode);
    check(info.popped_slots != kVariableSlots && info.pushed_slots != kVariableSlots, "the stack effect is fixed");
    begin(opcode, static_cast<uint8_t>(info.popped_slots), static_cast<uint8_t>(info.pushed_slots));
}

void MethodWriter::begin(Opcode opcode, uint32_t popped, uint32_t pushed) {
    stack_changes_.resize(code_.size());
    stack_changes_.push_back(static_cast<int>(pushed) - static_cast<int>(popped));
    code_.u1(static_cast<uint8_t>(opcode));
}

MethodWriter& MethodWriter::emit(Opcode opcode) {
    check(opcode_length(opcode) == 1, "emit() takes instructions without operands");
    begin(opcode);
    const OpcodeInfo& info = opcode_info(opcode);
    if (info.format == OperandFormat::kImpliedLocal) {
        const uint32_t local = Instruction(code_.bytes(), code_size() - 1).local_index();
        max_locals_ = std::max(max_locals_, local + static_cast<uint32_t>(info.popped_slots + info.pushed_slots));
    }
    return *this;
}

MethodWriter& MethodWriter::push_int(int32_t value) {
    if (-1 <= value && value <= 5) return emit(opcode_at(Opcode::iconst_0, value));
    if (std::in_range<int8_t>(value)) {
        begin(Opcode::bipush);
        code_.u1(static_cast<uint8_t>(value));
    } else if (std::in_range<int16_t>(value)) {
        begin(Opcode::sipush);
        code_.u2(static_cast<uint16_t>(value));
    } else {
        push_constant(pool_.int_constant(value), BasicType::kInt);
    }
    return *this;
}

MethodWriter& MethodWriter::push_long(int64_t value) {
    if (value == 0 || value == 1) return emit(opcode_at(Opcode::lconst_0, static_cast<int>(value)));
    return push_constant(pool_.long_constant(value), BasicType::kLong);
}

MethodWriter& MethodWriter::push_string(std::string_view text) {
    return push_constant(pool_.string(text), BasicType::kReference);
}

MethodWriter& MethodWriter::push_constant(uint16_t pool_index, BasicType type) {
    const uint32_t slots = slot_count(type);
    if (slots == 1 && std::in_range<uint8_t>(pool_index)) {
        begin(Opcode::ldc, 0, slots);
        code_.u1(pool_index);
    } else {
        begin(slots == 1 ? Opcode::ldc_w : Opcode::ldc2_w, 0, slots);
        code_.u2(pool_index);
    }
    return *this;
}

void MethodWriter::local_instruction(Opcode opcode, uint32_t local, uint32_t slots) {
    max_locals_ = std::max(max_locals_, local + slots);
    const OpcodeInfo& info = opcode_info(opcode);
    if (std::in_range<uint8_t>(local)) {
        begin(opcode);
        code_.u1(local);
    } else {
        begin(Opcode::wide, static_cast<uint8_t>(info.popped_slots), static_cast<uint8_t>(info.pushed_slots));
        code_.u1(static_cast<uint8_t>(opcode));
        code_.u2(local);
    }
}

MethodWriter& MethodWriter::load(BasicType type, uint32_t local) {
    if (local < 4) return emit(opcode_at(Opcode::iload_0, 4 * family_position(type) + static_cast<int>(local)));
    local_instruction(opcode_at(Opcode::iload, family_position(type)), local, slot_count(type));
    return *this;
}

MethodWriter& MethodWriter::store(BasicType type, uint32_t local) {
    if (local < 4) return emit(opcode_at(Opcode::istore_0, 4 * family_position(type) + static_cast<int>(local)));
    local_instruction(opcode_at(Opcode::istore, family_position(type)), local, slot_count(type));
    return *this;
}

MethodWriter& MethodWriter::ret(uint32_t local) {
    local_instruction(Opcode::ret, local, 1);
    return *this;
}

MethodWriter& MethodWriter::increment(uint32_t local, int16_t amount) {
    max_locals_ = std::max(max_locals_, local + 1);
    if (std::in_range<uint8_t>(local) && std::in_range<int8_t>(amount)) {
        begin(Opcode::iinc);
        code_.u1(local);
        code_.u1(static_cast<uint8_t>(amount));
    } else {
        begin(Opcode::wide);
        code_.u1(static_cast<uint8_t>(Opcode::iinc));
        code_.u2(local);
        code_.u2(static_cast<uint16_t>(amount));
    }
    return *this;
}

MethodWriter& MethodWriter::array_store(BasicType element) {
    return emit(opcode_at(Opcode::iastore, array_family_position(element)));
}

MethodWriter& MethodWriter::return_value(BasicType type) {
    return emit(type == BasicType::kVoid ? Opcode::return_ : opcode_at(Opcode::ireturn, family_position(type)));
}

MethodWriter& MethodWriter::field(Opcode opcode, std::string_view class_name, std::string_view name,
                                  std::string_view descriptor) {
    const uint32_t value = slot_count(basic_type_of(descriptor));
    const uint32_t receiver = opcode == Opcode::getfield || opcode == Opcode::putfield ? 1 : 0;
    const bool is_load = opcode == Opcode::getfield || opcode == Opcode::getstatic;
    begin(opcode, receiver + (is_load ? 0 : value), is_load ? value : 0);
    code_.u2(pool_.member(ConstantTag::kFieldref, class_name, name, descriptor));
    return *this;
}

MethodWriter& MethodWriter::invoke(Opcode opcode, std::string_view class_name, std::string_view name,
                                   std::string_view descriptor, bool is_interface) {
    const uint32_t arguments = parameter_slot_count(descriptor) + (opcode == Opcode::invokestatic ? 0 : 1);
    const bool names_interface = is_interface || opcode == Opcode::invokeinterface;
    begin(opcode, arguments, slot_count(basic_type_of(return_descriptor(descriptor))));
    code_.u2(pool_.member(names_interface ? ConstantTag::kInterfaceMethodref : ConstantTag::kMethodref, class_name,
                          name, descriptor));
    if (opcode == Opcode::invokeinterface) {
        code_.u1(arguments);
        code_.u1(0);
    }
    return *this;
}

MethodWriter& MethodWriter::type_instruction(Opcode opcode, std::string_view class_name) {
    begin(opcode);
    code_.u2(pool_.class_ref(class_name));
    return *this;
}

MethodWriter& MethodWriter::new_array(BasicType primitive_element) {
    begin(Opcode::newarray);
    code_.u1(kFirstArrayTypeCode + kArrayTypeCodes.find(static_cast<char>(primitive_element)));
    return *this;
}

MethodWriter& MethodWriter::new_multi_array(std::string_view array_descriptor, uint8_t dimensions) {
    begin(Opcode::multianewarray, dimensions, 1);
    code_.u2(pool_.class_ref(array_descriptor));
    code_.u1(dimensions);
    return *this;
}

Label MethodWriter::new_label() {
    label_bcis_.emplace_back();
    return {static_cast<uint32_t>(label_bcis_.size() - 1)};
}

MethodWriter& MethodWriter::bind(Label label) {
    label_bcis_[label.id] = code_size();
    return *this;
}

uint32_t MethodWriter::bci_of(Label label) const {
    const std::optional<uint32_t> bci = label_bcis_[label.id];
    if (!bci) fatal("generated code uses a label that it never binds");
    return *bci;
}

void MethodWriter::jump_operand(uint32_t instruction, Label target, bool is_wide) {
    jumps_.push_back({instruction, code_size(), is_wide, target});
    code_.u2(0);
    if (is_wide) code_.u2(0);
}

MethodWriter& MethodWriter::branch(Opcode opcode, Label target) {
    begin(opcode);
    jump_operand(code_size() - 1, target, opcode_info(opcode).format == OperandFormat::kWideBranch);
    return *this;
}

MethodWriter& MethodWriter::switch_on(Opcode opcode, std::span<const SwitchCase> cases, Label otherwise) {
    const uint32_t instruction = code_size();
    begin(opcode);
    code_.pad_to(4);
    jump_operand(instruction, otherwise, true);
    if (opcode == Opcode::tableswitch) {
        code_.u4(static_cast<uint32_t>(cases.front().key));
        code_.u4(static_cast<uint32_t>(cases.back().key));
    } else {
        code_.u4(cases.size());
    }
    for (const SwitchCase& entry : cases) {
        if (opcode == Opcode::lookupswitch) code_.u4(static_cast<uint32_t>(entry.key));
        jump_operand(instruction, entry.target, true);
    }
    return *this;
}

MethodWriter& MethodWriter::add_handler(Label start, Label end, Label handler, std::string_view class_name) {
    handlers_.push_back({start, end, handler, class_name.empty() ? uint16_t{0} : pool_.class_ref(class_name)});
    return *this;
}

MethodWriter& MethodWriter::line(uint16_t number) {
    if (lines_.size() == 0) lines_.u2(0);
    lines_.u2(code_.size());
    lines_.u2(number);
    lines_.patch_u2(0, lines_.size() / 4);
    return *this;
}

MethodWriter& MethodWriter::raw(std::initializer_list<uint8_t> bytes) {
    code_.append({bytes.begin(), bytes.size()});
    return *this;
}

MethodWriter& MethodWriter::set_limits(uint16_t max_stack, uint16_t max_locals) {
    forced_limits_ = Limits{max_stack, max_locals};
    return *this;
}

MethodWriter& MethodWriter::add_code_attribute(std::string_view name, Bytes body) {
    code_attributes_.add(pool_.utf8(name), body);
    return *this;
}

void MethodWriter::resolve_jumps() {
    for (const Jump& jump : jumps_) {
        const auto offset = static_cast<int32_t>(bci_of(jump.target) - jump.instruction);
        if (jump.is_wide) {
            code_.patch_u4(jump.operand, static_cast<uint32_t>(offset));
        } else {
            check(std::in_range<int16_t>(offset), "a generated branch reaches its target");
            code_.patch_u2(jump.operand, static_cast<uint16_t>(offset));
        }
    }
}

// Follows the control flow, because the depth after a goto is known only from the branches that lead there.
uint32_t MethodWriter::max_stack() const {
    std::vector<std::pair<uint32_t, int>> pending = {{0, 0}};
    for (const Handler& entry : handlers_) pending.emplace_back(bci_of(entry.handler), 1);
    std::vector<bool> is_visited(stack_changes_.size());
    int deepest = 0;
    while (!pending.empty()) {
        const auto [bci, before] = pending.back();
        pending.pop_back();
        if (bci >= is_visited.size() || is_visited[bci]) continue;
        is_visited[bci] = true;
        const int after = before + stack_changes_[bci];
        deepest = std::max({deepest, before, after});
        const Instruction instruction(code_.bytes(), bci);
        instruction.for_each_target([&](uint32_t target) { pending.emplace_back(target, after); });
        if (falls_through(instruction.opcode())) pending.emplace_back(instruction.next_bci(), after);
        if (instruction.flow() == Flow::kJsr) pending.emplace_back(instruction.next_bci(), before);
    }
    return static_cast<uint32_t>(deepest);
}

ByteWriter MethodWriter::code_attribute() {
    resolve_jumps();
    ByteWriter body;
    body.u2(forced_limits_ ? forced_limits_->max_stack : max_stack());
    body.u2(forced_limits_ ? forced_limits_->max_locals : max_locals_);
    body.u4(code_.size());
    body.append(code_.bytes());
    body.u2(handlers_.size());
    for (const Handler& entry : handlers_) {
        for (const Label label : {entry.start, entry.end, entry.handler}) body.u2(bci_of(label));
        body.u2(entry.catch_type);
    }
    if (lines_.size() != 0) add_code_attribute("LineNumberTable", lines_.bytes());
    code_attributes_.write_to(body);
    return body;
}

void MethodWriter::write_to(ByteWriter& out) {
    AttributesWriter attributes;
    if (code_.size() != 0) attributes.add(pool_.utf8("Code"), code_attribute().bytes());
    out.u2(flags_);
    out.u2(name_index_);
    out.u2(descriptor_index_);
    attributes.write_to(out);
}

}  // namespace jmmvm::inline vm
