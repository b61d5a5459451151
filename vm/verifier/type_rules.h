// What each instruction demands of a frame's types and what it leaves behind (JVMS 4.10.1.9). Type checking and type
// inference share these rules; they differ only in where the frame at a branch target comes from.
#pragma once

#include <cstdint>
#include <string_view>
#include <vector>

#include "vm/bytecode/instruction.h"
#include "vm/verifier/method_scope.h"

namespace jmmvm::inline vm::verifier {

// Executes instructions on types instead of values.
class TypeRules {
public:
    // Starts with the frame on entry to the method. The code is the method's own, or has its subroutines expanded.
    TypeRules(MethodScope& scope, const Code& code);

    Frame& frame() { return frame_; }

    // Returns whether the locals may have changed.
    bool execute(const Instruction& instruction);
    void push(Type type);

    // The only value on the stack when the handler starts.
    Type caught_type(const ExceptionHandler& handler);

private:
    [[noreturn]] void reject_operand(Type found, std::string_view wanted) const;
    Type pop_slot();
    Type pop_value(Type wanted);
    Type pop_reference();
    void execute_other(const Instruction& instruction);
    void apply_table_row(const OpcodeInfo& info);

    void load_local(const Instruction& instruction);
    void store_local(const Instruction& instruction);
    void expect_local(uint32_t index, Type wanted) const;
    void shuffle(const OpcodeInfo& info);
    Type constant_type(uint16_t index);
    Type pop_array(Opcode as_load);
    void return_from_method(const Instruction& instruction);

    // member_rules.cpp
    void access_field(const Instruction& instruction);
    bool declares(const MemberRef& field) const;
    void invoke(const Instruction& instruction);
    std::string_view pop_arguments(std::string_view descriptor);
    void pop_receiver(const MemberRef& member);
    void check_special_target(const MemberRef& method, ConstantTag tag);
    void allocate(const Instruction& instruction);
    void construct(const MemberRef& constructor);
    void replace_everywhere(Type from, Type to);

    MethodScope& scope_;
    TypeSystem& types_;
    const ConstantPool& pool_;
    const Code& code_;
    Frame frame_;
    std::string_view result_descriptor_;
    std::vector<Type> arguments_;  // Scratch space.
    bool locals_changed_ = false;
};

}  // namespace jmmvm::inline vm::verifier
