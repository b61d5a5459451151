// Says what the instruction tried to do, then rebuilds the expression that gave it null from the instructions before.
#include "vm/bytecode/null_pointer_message.h"

#include <fmt/format.h>

#include <array>

#include "vm/bytecode/operand_sources.h"
#include "vm/classfile/attributes.h"
#include "vm/classfile/parameter_types.h"

namespace jmmvm::inline vm {
namespace {

constexpr int kMaxExpressionDepth = 5;

// Object and String go without their package.
std::string short_type_name(std::string_view descriptor) {
    constexpr std::string_view kPackage = "java.lang.";
    const std::string name = to_source_type(descriptor);
    const bool is_common = name.starts_with("java.lang.Object") || name.starts_with("java.lang.String");
    return is_common ? name.substr(kPackage.size()) : name;
}

// Here HotSpot compares whole names, so a StringBuilder keeps its package as a receiver but loses it as a parameter.
std::string short_class_name(std::string_view class_name) {
    const bool is_common = class_name == "java/lang/Object" || class_name == "java/lang/String";
    return is_common ? short_type_name(descriptor_of_class_name(class_name)) : to_external_name(class_name);
}

std::string method_text(const MemberRef& method) {
    std::string parameters;
    for_each_parameter(method.descriptor, [&](std::string_view parameter) {
        parameters += (parameters.empty() ? "" : ", ") + short_type_name(parameter);
    });
    return fmt::format("{}.{}({})", short_class_name(method.class_name), method.name, parameters);
}

std::optional<std::string> failed_action(const Instruction& instruction, const ConstantPool& pool) {
    using enum Opcode;
    constexpr std::array kElements = {"int", "long", "float", "double", "object", "byte/boolean", "char", "short"};
    const Opcode opcode = instruction.opcode();
    if (is_array_load(opcode))
        return fmt::format("Cannot load from {} array", kElements[opcode_distance(iaload, opcode)]);
    if (is_array_store(opcode))
        return fmt::format("Cannot store to {} array", kElements[opcode_distance(iastore, opcode)]);
    switch (opcode) {
        case arraylength: return "Cannot read the array length";
        case athrow: return "Cannot throw exception";
        case monitorenter: return "Cannot enter synchronized block";
        case monitorexit: return "Cannot exit synchronized block";
        case getfield: return fmt::format("Cannot read field \"{}\"", pool.member(instruction.pool_index()).name);
        case putfield: return fmt::format("Cannot assign field \"{}\"", pool.member(instruction.pool_index()).name);
        case invokevirtual:
        case invokespecial:
        case invokeinterface: {
            const MemberRef method = pool.member(instruction.pool_index());
            if (method.name == "<init>") return std::nullopt;
            return fmt::format("Cannot invoke \"{}\"", method_text(method));
        }
        default: return std::nullopt;
    }
}

bool is_named_call(Opcode opcode) { return is_invoke(opcode) && opcode != Opcode::invokedynamic; }

class CauseFinder {
public:
    CauseFinder(const ConstantPool& pool, const MethodInfo& method, const SubroutineFreeCode* expanded, uint32_t bci)
        : pool_(pool),
          method_(method),
          expanded_(expanded),
          sources_(pool, expanded != nullptr ? expanded->code() : method.code, bci) {}

    // In every instruction that can fail on null, the culprit is the deepest operand.
    std::string cause(const Instruction& failed) const {
        const uint32_t depth = stack_effect(failed, pool_).popped - 1;
        const std::optional<Instruction> source = sources_.source(failed.bci(), depth);
        const std::optional<std::string> text = expression(failed.bci(), depth, kMaxExpressionDepth);
        if (!source || !text) return "";
        return fmt::format(" because {}\"{}\" is null", is_named_call(source->opcode()) ? "the return value of " : "",
                           *text);
    }

private:
    // Describes a slot of the stack before the instruction at `user`.
    std::optional<std::string> expression(uint32_t user, uint32_t depth, int detail) const {
        using enum Opcode;
        const std::optional<Instruction> source = sources_.source(user, depth);
        if (!source || detail == 0) return std::nullopt;
        const Opcode opcode = general_form(source->opcode());
        if (is_between(opcode, iconst_m1, iconst_5) || opcode == bipush || opcode == sipush) {
            return std::to_string(source->immediate());
        }
        if (is_named_call(opcode)) return method_text(pool_.member(source->pool_index()));
        switch (opcode) {
            case aconst_null: return "null";
            case iload:
            case aload: return local_name(*source, user);
            case iaload:
            case aaload:
                return fmt::format("{}[{}]", expression(source->bci(), 1, detail - 1).value_or("..."),
                                   expression(source->bci(), 0, detail - 1).value_or("..."));
            case getstatic: {
                const MemberRef field = pool_.member(source->pool_index());
                return fmt::format("{}.{}", short_class_name(field.class_name), field.name);
            }
            case getfield: {
                const std::optional<std::string> owner = expression(source->bci(), 0, detail - 1);
                return (owner ? *owner + "." : "") + std::string(pool_.member(source->pool_index()).name);
            }
            default: return std::nullopt;
        }
    }

    std::string local_name(const Instruction& load, uint32_t user) const {
        const uint32_t local = load.local_index();
        const uint32_t original_bci = expanded_ != nullptr ? expanded_->original_bci(load.bci()) : load.bci();
        if (const auto name = local_variable_name(pool_, method_.code, local, original_bci)) return std::string(*name);
        if (!sources_.may_be_overwritten(user, local)) {
            if (!method_.flags.is_static() && local == 0) return "this";
            if (const auto number = parameter_number(local)) return fmt::format("<parameter{}>", *number);
        }
        return fmt::format("<local{}>", local);
    }

    // Counted from 1.
    std::optional<int> parameter_number(uint32_t local) const {
        uint32_t end = method_.flags.is_static() ? 0 : 1;
        int number = 0;
        for (const std::string_view parameter : parameter_descriptors(method_.descriptor)) {
            end += slot_count(basic_type_of(parameter));
            ++number;
            if (local < end) return number;
        }
        return std::nullopt;
    }

    const ConstantPool& pool_;
    const MethodInfo& method_;
    const SubroutineFreeCode* expanded_;
    OperandSources sources_;
};

}  // namespace

std::optional<std::string> null_pointer_message(const ConstantPool& pool, const MethodInfo& method,
                                                const SubroutineFreeCode* expanded, uint32_t bci) {
    const Instruction failed(expanded != nullptr ? expanded->code().bytecode : method.code.bytecode, bci);
    const std::optional<std::string> action = failed_action(failed, pool);
    if (!action) return std::nullopt;
    return *action + CauseFinder(pool, method, expanded, bci).cause(failed);
}

}  // namespace jmmvm::inline vm
