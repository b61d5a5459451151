// Puts arbitrary bytes through everything that reads a class file, in the order in which the VM would. The fuzzer and
// the seeded mutation test share it. A crash, a sanitizer report or a failed check is a bug.
#pragma once

#include <cstdint>
#include <optional>
#include <string_view>
#include <utility>
#include <variant>
#include <vector>

#include "vm/bytecode/instruction.h"
#include "vm/bytecode/instruction_text.h"
#include "vm/bytecode/null_pointer_message.h"
#include "vm/bytecode/reference_maps.h"
#include "vm/bytecode/subroutines.h"
#include "vm/classfile/attributes.h"
#include "vm/classfile/class_parser.h"
#include "vm/support/check.h"
#include "vm/verifier/verifier.h"

namespace jmmvm::testing {

// A made-up hierarchy in which every class exists. A name's ending decides what it is.
class InventedHierarchy final : public VerifierContext {
public:
    std::optional<bool> is_interface(std::string_view name) override {
        return name.ends_with("able") && !is_error(name);
    }

    std::optional<std::string_view> superclass_name(std::string_view name, uint32_t depth) override {
        for (; depth > 0 && !name.empty(); --depth) {
            if (name == "java/lang/Object") {
                name = "";
            } else {
                name = is_error(name) && name != "java/lang/Throwable" ? "java/lang/Throwable" : "java/lang/Object";
            }
        }
        return name;
    }

    std::optional<bool> is_protected_in_other_package(std::string_view, std::string_view name,
                                                      std::string_view) override {
        return name == "clone";
    }

private:
    static bool is_error(std::string_view name) {
        return name.ends_with("Exception") || name.ends_with("Error") || name.ends_with("Throwable");
    }
};

inline void decode_attributes(const ClassFile& file) {
    const ConstantPool& pool = file.pool;
    source_file(file);
    own_inner_class_entry(file);
    enclosing_method(file);
    nest_host_index(file);
    nest_member_indexes(file);
    permitted_subclass_indexes(file);
    for (const RecordComponent& component : record_components(file).value_or(std::vector<RecordComponent>())) {
        generic_signature(pool, component.attributes);
    }
    for (uint32_t index = 0; index < pool.size(); ++index) {
        if (pool.tag(index) == ConstantTag::kInvokeDynamic) bootstrap_method(file, pool.dynamic(index).bootstrap_index);
    }
    for (const FieldInfo& field : file.fields) {
        constant_value_index(pool, field);
        find_annotation(pool, field.attributes, kContendedAnnotation);
    }
    for (const MethodInfo& method : file.methods) {
        generic_signature(pool, method.attributes);
        declared_exceptions(pool, method);
        method_parameters(pool, method);
        find_annotation(pool, method.attributes, kHiddenAnnotation);
        line_number_at(pool, method.code, 0);
        local_variables(pool, method.code);
    }
}

// The verifier and the reference maps are written independently, so each vouches for the other: whatever an accepted
// instruction uses as a reference, the collector must know to be one.
inline void check_map(const Instruction& instruction, const ConstantPool& pool, const Code& code, const FrameMap& map) {
    const StackEffect effect = stack_effect(instruction, pool);
    check(effect.popped <= map.stack_depth(), "verified code does not underflow");
    check(map.stack_depth() - effect.popped + effect.pushed <= code.max_stack, "verified code does not overflow");
    if (is_local_load(instruction.opcode())) {
        check(map.is_reference(instruction.local_index()) == effect.pushes_reference, "a load agrees with the map");
    }
    const std::string_view pops = instruction.info().pops;
    if (pops.empty() || pops == "?" || is_shuffle(instruction.opcode())) return;
    uint32_t slot = map.slot_count() - effect.popped;
    for (const char letter : pops) {
        check(map.is_reference(slot) == (letter == 'A'), "an operand agrees with the map");
        slot += slot_count(static_cast<BasicType>(letter));
    }
}

inline void analyse_verified(const ClassFile& file, const MethodInfo& method) {
    const SubroutineExpansion result = expand_subroutines(file.pool, method.code);
    check(!result.is_too_large && !result.broken_at, "verified subroutines can be expanded");
    const Code& code = result.expanded ? result.expanded->code() : method.code;
    const ReferenceMaps maps(file.pool, code, method.descriptor, method.flags.is_static());
    int messages_left = 2;  // Each analyses the whole method again.
    for (const Instruction instruction : Instructions(code.bytecode)) {
        instruction_text(instruction, file.pool);
        if (!maps.is_reachable(instruction.bci())) continue;
        check_map(instruction, file.pool, code, maps.at(instruction.bci()));
        if (messages_left > 0 && null_pointer_message(file.pool, method, result.expanded.get(), instruction.bci())) {
            --messages_left;
        }
    }
}

enum class Outcome : uint8_t { kMalformed, kUnverifiable, kAccepted };

inline Outcome exercise_class(std::vector<uint8_t> bytes, VerifierContext& context) {
    const auto parsed = parse_class_file(std::move(bytes), "", Trust::kUntrusted);
    if (std::holds_alternative<FormatError>(parsed)) return Outcome::kMalformed;
    const ClassFile& file = *std::get<0>(parsed);
    decode_attributes(file);
    if (verify_class(file, context)) return Outcome::kUnverifiable;
    for (const MethodInfo& method : file.methods) analyse_verified(file, method);
    return Outcome::kAccepted;
}

}  // namespace jmmvm::testing
