// The rules for instructions on locals, the operand stack and arrays. Most come straight from the opcode table.
#include "vm/verifier/type_rules.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "vm/classfile/parameter_types.h"
#include "vm/verifier/rejection.h"

namespace jmmvm::inline vm::verifier {

TypeRules::TypeRules(MethodScope& scope, const Code& code)
    : scope_(scope), types_(scope.types), pool_(scope.file.pool), code_(code) {
    if (!scope.method.flags.is_static()) {
        frame_.is_this_uninitialized = scope.method.name == "<init>" && types_.this_class() != kObject;
        frame_.locals.push_back(frame_.is_this_uninitialized ? kUninitializedThis : types_.this_class());
    }
    result_descriptor_ = for_each_parameter(scope.method.descriptor, [&](std::string_view parameter) {
        append_value(frame_.locals, types_.of_descriptor(parameter));
    });
}

bool TypeRules::execute(const Instruction& instruction) {
    using enum Opcode;
    const Opcode opcode = instruction.opcode();
    locals_changed_ = false;
    if (is_local_load(opcode)) {
        load_local(instruction);
    } else if (is_local_store(opcode)) {
        store_local(instruction);
    } else if (is_invoke(opcode)) {
        invoke(instruction);
    } else if (is_field_access(opcode)) {
        access_field(instruction);
    } else if (is_shuffle(opcode)) {
        shuffle(instruction.info());
    } else if (is_array_load(opcode)) {
        pop_value(kInt);
        push(pop_array(opcode));
    } else if (is_array_store(opcode)) {
        // Whether the object suits the array is checked at run time.
        pop_value(opcode == aastore ? kObject : primitive_type(instruction.info().pops.back()));
        pop_value(kInt);
        pop_array(opcode_at(iaload, opcode_distance(iastore, opcode)));
    } else if (instruction.flow() == Flow::kReturn) {
        return_from_method(instruction);
    } else {
        execute_other(instruction);
    }
    return locals_changed_;
}

void TypeRules::execute_other(const Instruction& instruction) {
    using enum Opcode;
    switch (instruction.opcode()) {
        case aconst_null: push(kNull); break;
        case ldc:
        case ldc_w:
        case ldc2_w: push(constant_type(instruction.pool_index())); break;
        case iinc: expect_local(instruction.local_index(), kInt); break;
        case jsr:
        case jsr_w:
        case ret: reject("Bad instruction: this class file version has no subroutines");
        case athrow: pop_value(kThrowable); break;
        case new_: allocate(instruction); break;
        case newarray: {
            const char element = static_cast<char>(instruction.element_type());
            pop_value(kInt);
            push(types_.array_of({&element, 1}));
            break;
        }
        case anewarray:
            pop_value(kInt);
            push(types_.array_of(descriptor_of_class_name(pool_.class_name(instruction.pool_index()))));
            break;
        case multianewarray:
            for (int dimension = 0; dimension < instruction.dimensions(); ++dimension) pop_value(kInt);
            push(types_.of_class_constant(instruction.pool_index()));
            break;
        case arraylength:
            if (const Type array = pop_slot(); array != kNull && !types_.is_array(array)) {
                reject_operand(array, "an array");
            }
            push(kInt);
            break;
        case checkcast:
        case instanceof:
            pop_value(kObject);
            push(instruction.opcode() == checkcast ? types_.of_class_constant(instruction.pool_index()) : kInt);
            break;
        default: apply_table_row(instruction.info());
    }
}

void TypeRules::apply_table_row(const OpcodeInfo& info) {
    for (size_t index = info.pops.size(); index-- > 0;) {
        if (info.pops[index] == 'A') {
            pop_reference();
        } else {
            pop_value(primitive_type(info.pops[index]));
        }
    }
    for (const char letter : info.pushes) push(primitive_type(letter));
}

Type TypeRules::caught_type(const ExceptionHandler& handler) {
    require(code_.max_stack > 0, "Operand stack overflow: no room for the exception");
    return handler.catch_type == 0 ? kThrowable : types_.of_class_constant(handler.catch_type);
}

void TypeRules::reject_operand(Type found, std::string_view wanted) const {
    reject(fmt::format("Bad type on operand stack: expected {}, found {}", wanted, types_.describe(found)));
}

void TypeRules::push(Type type) {
    append_value(frame_.stack, type);
    require(frame_.stack.size() <= code_.max_stack, "Operand stack overflow");
}

Type TypeRules::pop_slot() {
    require(!frame_.stack.empty(), "Operand stack underflow");
    const Type type = frame_.stack.back();
    frame_.stack.pop_back();
    return type;
}

Type TypeRules::pop_value(Type wanted) {
    Type found = pop_slot();
    if (wanted.takes_two_slots()) {
        if (found != kSecondHalf) reject_operand(found, types_.describe(wanted));
        found = pop_slot();
    }
    if (!types_.is_assignable(found, wanted)) reject_operand(found, types_.describe(wanted));
    return found;
}

Type TypeRules::pop_reference() {
    const Type found = pop_slot();
    if (!found.is_reference()) reject_operand(found, "a reference");
    return found;
}

// A load checks both halves of a long or double, so a store that overwrites one half can leave the other alone.
void TypeRules::expect_local(uint32_t index, Type wanted) const {
    const bool is_whole = !wanted.takes_two_slots() || frame_.local(index + 1) == kSecondHalf;
    const Type found = frame_.local(index) == wanted && !is_whole ? kTop : frame_.local(index);
    if (wanted == kObject ? !found.is_reference() : found != wanted) {
        reject(fmt::format("Bad local variable type: expected {} in local {}, found {}",
                           wanted == kObject ? "a reference" : types_.describe(wanted), index, types_.describe(found)));
    }
}

void TypeRules::load_local(const Instruction& instruction) {
    const char letter = instruction.info().pushes.front();
    expect_local(instruction.local_index(), letter == 'A' ? kObject : primitive_type(letter));
    push(frame_.local(instruction.local_index()));
}

void TypeRules::store_local(const Instruction& instruction) {
    const char letter = instruction.info().pops.front();
    const Type value = letter == 'A' ? pop_slot() : pop_value(primitive_type(letter));
    if (letter == 'A' && !value.is_reference() && value != kReturnAddress) reject_operand(value, "a reference");
    const size_t index = instruction.local_index();
    const size_t end = index + (value.takes_two_slots() ? 2 : 1);
    if (frame_.locals.size() < end) {
        scope_.budget.spend(end - frame_.locals.size());
        frame_.locals.resize(end);
    }
    frame_.locals[index] = value;
    if (value.takes_two_slots()) frame_.locals[index + 1] = kSecondHalf;
    locals_changed_ = true;
}

// The many forms of JVMS 6.5 come down to one rule: no long or double may be split, neither below the slots that the
// instruction takes nor below those that it moves down.
void TypeRules::shuffle(const OpcodeInfo& info) {
    std::array<Type, 4> taken;
    for (size_t index = info.pops.size(); index-- > 0;) {
        taken[index] = pop_slot();
        if (taken[index] == kTop) reject_operand(kTop, "a value");
    }
    const size_t first_moved = info.pushes.empty() ? 0 : info.pushes.front() - 'a';
    if (taken[0] == kSecondHalf || taken[first_moved] == kSecondHalf) reject_operand(kSecondHalf, "a whole value");
    for (const char value : info.pushes) frame_.stack.push_back(taken[value - 'a']);
    require(frame_.stack.size() <= code_.max_stack, "Operand stack overflow");
}

Type TypeRules::constant_type(uint16_t index) {
    switch (pool_.tag(index)) {
        case ConstantTag::kString: return types_.named("java/lang/String");
        case ConstantTag::kClass: return types_.named("java/lang/Class");
        case ConstantTag::kMethodType: return types_.named("java/lang/invoke/MethodType");
        case ConstantTag::kMethodHandle: return types_.named("java/lang/invoke/MethodHandle");
        case ConstantTag::kDynamic: return types_.of_descriptor(pool_.dynamic(index).descriptor);
        default: return primitive_type(static_cast<char>(loadable_type(pool_, index)));
    }
}

// Pops an array that the given load instruction can read, and returns the type of its elements.
Type TypeRules::pop_array(Opcode as_load) {
    const Type array = pop_slot();
    if (as_load == Opcode::aaload) {
        if (array == kNull) return kNull;
        if (!types_.is_reference_array(array)) reject_operand(array, "an array of references");
        return types_.component(array);
    }
    const char wanted = std::string_view("IJFDLBCS")[opcode_distance(Opcode::iaload, as_load)];
    const char found = types_.is_array(array) ? types_.name(array)[1] : '\0';
    if (array != kNull && found != wanted && (wanted != 'B' || found != 'Z')) {
        reject_operand(array, fmt::format("{}[]", primitive_name(static_cast<BasicType>(wanted))));
    }
    return primitive_type(wanted);
}

void TypeRules::return_from_method(const Instruction& instruction) {
    if (instruction.opcode() == Opcode::return_) {
        require(result_descriptor_ == "V", "Method expects a return value");
        require(!frame_.is_this_uninitialized, "Constructor must call super() or this() before return");
        return;
    }
    require(result_descriptor_ != "V", "Method does not expect a return value");
    const Type result = types_.of_descriptor(result_descriptor_);
    const char letter = instruction.info().pops.front();
    require(letter == 'A' ? result.is_object() : result == primitive_type(letter), "Bad return type");
    pop_value(result);
}

}  // namespace jmmvm::inline vm::verifier
