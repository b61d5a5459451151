// The rules for fields, calls and the making of objects.
#include <fmt/format.h>

#include <algorithm>

#include "vm/classfile/parameter_types.h"
#include "vm/verifier/rejection.h"
#include "vm/verifier/type_rules.h"

namespace jmmvm::inline vm::verifier {

void TypeRules::access_field(const Instruction& instruction) {
    const Opcode opcode = instruction.opcode();
    const MemberRef field = pool_.member(instruction.pool_index());
    const Type value = types_.of_descriptor(field.descriptor);
    if (opcode == Opcode::putstatic || opcode == Opcode::putfield) pop_value(value);
    // A constructor may set its own class's fields before it calls super(), as inner classes do for this$0.
    if (opcode == Opcode::putfield && !frame_.stack.empty() && frame_.stack.back() == kUninitializedThis &&
        declares(field)) {
        pop_slot();
    } else if (opcode == Opcode::getfield || opcode == Opcode::putfield) {
        pop_receiver(field);
    }
    if (opcode == Opcode::getstatic || opcode == Opcode::getfield) push(value);
}

bool TypeRules::declares(const MemberRef& field) const {
    scope_.budget.spend(scope_.file.fields.size());
    return field.class_name == scope_.file.name && std::ranges::any_of(scope_.file.fields, [&](const FieldInfo& own) {
               return own.name == field.name && own.descriptor == field.descriptor;
           });
}

void TypeRules::invoke(const Instruction& instruction) {
    const Opcode opcode = instruction.opcode();
    const uint16_t index = instruction.pool_index();
    std::string_view result;
    if (opcode == Opcode::invokedynamic) {
        result = pop_arguments(pool_.dynamic(index).descriptor);
    } else {
        const MemberRef method = pool_.member(index);
        result = pop_arguments(method.descriptor);
        if (opcode == Opcode::invokevirtual) {
            pop_receiver(method);
        } else if (opcode == Opcode::invokeinterface) {
            pop_value(types_.of_class_constant(method.class_index));
        } else if (method.name == "<init>") {
            construct(method);
        } else if (opcode == Opcode::invokespecial) {
            check_special_target(method, pool_.tag(index));
            pop_value(types_.this_class());
        }
    }
    if (result != "V") push(types_.of_descriptor(result));
}

// Returns the descriptor of the result.
std::string_view TypeRules::pop_arguments(std::string_view descriptor) {
    scope_.budget.spend(descriptor.size());
    arguments_.clear();
    const std::string_view result = for_each_parameter(
        descriptor, [&](std::string_view parameter) { arguments_.push_back(types_.of_descriptor(parameter)); });
    for (size_t index = arguments_.size(); index-- > 0;) pop_value(arguments_[index]);
    return result;
}

// JVMS 4.10.1.8. Arrays are the exception: they make Object's protected clone() public.
void TypeRules::pop_receiver(const MemberRef& member) {
    const Type receiver = pop_value(types_.of_class_constant(member.class_index));
    if (receiver == types_.this_class() || receiver == kNull || !types_.is_inherited_protected(member)) return;
    if (types_.is_array(receiver) && member.name == "clone") return;
    const bool is_own_instance = receiver != kObject && types_.is_assignable(receiver, types_.this_class());
    if (!is_own_instance) {
        reject(fmt::format("Bad access to protected data: {}.{} on an instance of {}", member.class_name, member.name,
                           types_.describe(receiver)));
    }
}

// JVMS 4.9.2: invokespecial names this class, a superclass or a direct superinterface.
void TypeRules::check_special_target(const MemberRef& method, ConstantTag tag) {
    const ClassFile& file = scope_.file;
    if (method.class_name == file.name || method.class_name == file.super_name ||
        std::ranges::find(file.interface_names, method.class_name) != file.interface_names.end()) {
        return;
    }
    require(types_.is_assignable(types_.this_class(), types_.of_class_constant(method.class_index)),
            "Bad invokespecial instruction: current class isn't assignable to reference class");
    require(tag != ConstantTag::kInterfaceMethodref,
            "Bad invokespecial instruction: interface method reference is in an indirect superinterface");
}

// An object from an earlier run of this `new` would have the same type, and one constructor call would vouch for both.
void TypeRules::allocate(const Instruction& instruction) {
    const Type fresh(Type::Kind::kUninitialized, instruction.bci());
    require(std::ranges::find(frame_.stack, fresh) == frame_.stack.end(),
            "Uninitialized object exists on backward branch");
    replace_everywhere(fresh, kTop);
    push(fresh);
}

void TypeRules::construct(const MemberRef& constructor) {
    const Type receiver = pop_slot();
    if (receiver == kUninitializedThis) {
        require(constructor.class_name == scope_.file.name || constructor.class_name == scope_.file.super_name,
                "Bad <init> method call: a constructor must call this() or super()");
        replace_everywhere(receiver, types_.this_class());
        frame_.is_this_uninitialized = false;
        locals_changed_ = true;
        return;
    }
    if (receiver.kind() != Type::Kind::kUninitialized) reject_operand(receiver, "an uninitialized object");
    const Instruction allocation(code_.bytecode, receiver.payload());
    const Type created = types_.of_class_constant(allocation.pool_index());
    require(created == types_.of_class_constant(constructor.class_index), "Call to wrong <init> method");
    require(!types_.is_inherited_protected(constructor), "Bad access to protected <init> method");
    replace_everywhere(receiver, created);
}

void TypeRules::replace_everywhere(Type from, Type to) {
    scope_.budget.spend(frame_.size());
    std::ranges::replace(frame_.stack, from, to);
    for (Type& local : frame_.locals) {
        if (local != from) continue;
        local = to;
        locals_changed_ = true;
    }
}

}  // namespace jmmvm::inline vm::verifier
