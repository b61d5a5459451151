// Names templates after the bytecodes that they carry out.
#include "jit/template/listing/template_names.h"

#include <fmt/format.h>

#include <array>

#include "jit/template/stream/shortcuts.h"

namespace jmmvm::jit {
namespace {

using enum Operation;

std::string_view type_name(BasicType type) {
    return type == BasicType::kReference ? "reference" : primitive_name(type);
}

std::string branch_name(const Shape& shape) {
    const auto condition = static_cast<int>(shape.variant);
    if (!is_between(shape.opcode, Opcode::lcmp, Opcode::dcmpg)) {
        return std::string(opcode_name(opcode_at(shape.opcode, condition)));
    }
    return fmt::format("{}, {}", opcode_name(shape.opcode), opcode_name(opcode_at(Opcode::ifeq, condition)));
}

std::string element_access_name(const Shape& shape) {
    const bool is_boolean = shape.type == BasicType::kBoolean;
    const size_t index = kElementTypes.find(static_cast<char>(is_boolean ? BasicType::kByte : shape.type));
    const Opcode first = shape.operation == kArrayLoad ? Opcode::iaload : Opcode::iastore;
    return fmt::format("{}{}", opcode_name(opcode_at(first, static_cast<int>(index))), is_boolean ? " of 0 or 1" : "");
}

std::string return_name(const Shape& shape) {
    if (shape.type == BasicType::kVoid) return "return";
    return shape.type == BasicType::kLong ? "return a value" : fmt::format("return a {}", type_name(shape.type));
}

std::string_view dispatch_name(const Shape& shape) {
    if (shape.is(Variant::kUnlinked)) return "invoke";
    switch (shape.opcode) {
        case Opcode::invokestatic: return "invoke static";
        case Opcode::invokespecial: return "invoke directly";
        case Opcode::invokevirtual: return "invoke by vtable";
        default: return "invoke by dispatch table";
    }
}

std::string operation_name(const Shape& shape) {
    switch (shape.operation) {
        case kMove: return "move";
        case kWideConstant: return "64-bit constant";
        case kLoadConstant: return "resolved constant";
        case kArithmetic: return std::string(opcode_name(shape.opcode));
        case kBranch: return branch_name(shape);
        case kGoto: return "goto";
        case kTableSwitch: return "tableswitch";
        case kLookupSwitch: return "lookupswitch";
        case kMethodEntry: return "method entry";
        case kLoopHead: return "loop head";
        case kReturn: return return_name(shape);
        case kThrow: return "athrow";
        case kGetField: return fmt::format("getfield {}", type_name(shape.type));
        case kPutField: return fmt::format("putfield {}", type_name(shape.type));
        case kGetStatic: return fmt::format("getstatic {}", type_name(shape.type));
        case kPutStatic: return fmt::format("putstatic {}", type_name(shape.type));
        case kArrayLoad:
        case kArrayStore: return element_access_name(shape);
        case kArrayLength: return "arraylength";
        case kNew: return "new";
        case kNewArray: return fmt::format("new array of {}", type_name(shape.type));
        case kNewMultiArray: return "multianewarray";
        case kCheckCast: return "checkcast";
        case kInstanceOf: return "instanceof";
        case kInvoke: return std::string(dispatch_name(shape));
        case kMonitorEnter: return "monitorenter";
        case kMonitorExit: return "monitorexit";
        case kLockMethod: return "lock for a synchronized method";
        case kUnlockMethod: return "unlock for a synchronized method";
        case kReleaseLocks: return "release locks before a return";
        case kCallNative: return "call a native method";
        case kCallLinker: return "call through a method handle";
    }
    return {};
}

std::string intrinsic_name(const Shape& shape) {
    static constexpr auto kUnsafeActions =
        std::to_array<std::string_view>({"get", "get volatile or acquire", "put", "put release", "put volatile",
                                         "compareAndSet", "compareAndExchange", "getAndAdd", "getAndSet"});
    if (shape.variant <= Variant::kGetAndSet) {
        const auto action = static_cast<size_t>(shape.variant) - static_cast<size_t>(Variant::kUnsafeGet);
        return fmt::format("Unsafe.{} {}", kUnsafeActions[action], type_name(shape.type));
    }
    if (shape.variant == Variant::kSameBits) return "the bits of a float or double";
    for (const Intrinsic& intrinsic : library_intrinsics()) {
        if (intrinsic.variant != shape.variant || intrinsic.type != shape.type) continue;
        const std::string_view simple_name = intrinsic.class_name.substr(intrinsic.class_name.rfind('/') + 1);
        return fmt::format("{}.{}{}", simple_name, intrinsic.name, intrinsic.descriptor);
    }
    return {};
}

std::string variant_name(const Shape& shape) {
    using enum Variant;
    switch (shape.operation == kBranch ? kPlain : shape.variant) {
        case kPlain: return {};
        case kUnlinked: return "unlinked";
        case kVolatile: return "volatile";
        case kCounting: return "warming up";
        case kSafeDivisor: return "by a constant other than 0 and -1";
        case kSecondaryType: return "of an interface";
        case kStatic: return "static";
        case kFreezing: return "from a constructor with final fields";
        case kWithAppendix: return "with an appendix";
        case kLeafNative: return "a leaf native";
        case kEmptyMethod: return "an empty method";
        case kEmptyConstructor: return "an empty constructor";
        case kConstantMethod: return "a constant method";
        case kGetter: return fmt::format("a getter of {}", type_name(shape.type));
        case kSetter: return fmt::format("a setter of {}", type_name(shape.type));
        default: return intrinsic_name(shape);
    }
}

std::string_view operand_form(const Shape& shape, uint32_t operand) {
    if (shape.is_immediate(operand)) return "immediate";
    return shape.is_cached(operand) ? "register" : "slot";
}

}  // namespace

std::string name_of(const Shape& shape) {
    std::string name = operation_name(shape);
    if (const std::string variant = variant_name(shape); !variant.empty()) name += ", " + variant;
    if (shape.has_argument_range()) return name + " (many arguments)";
    for (uint32_t operand = 0; operand < shape.operand_count; ++operand) {
        name += operand == 0 ? " (" : ", ";
        name += operand_form(shape, operand);
    }
    return shape.operand_count == 0 ? name : name + ")";
}

std::string name_of(const CodePiece& piece) {
    if (piece.stub_name != nullptr) return piece.stub_name;
    std::string name;
    for (const Shape& shape : piece.shapes) name += (name.empty() ? "" : " + ") + name_of(shape);
    return name;
}

}  // namespace jmmvm::jit
