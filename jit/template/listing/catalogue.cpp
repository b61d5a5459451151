// Which templates stand for which bytecode.
#include "jit/template/listing/catalogue.h"

#include <algorithm>

#include "jit/template/stream/shortcuts.h"

namespace jmmvm::jit {
namespace {

using enum Opcode;
using enum Operation;
using enum Variant;

using Shapes = std::vector<Shape>;

constexpr BasicType kNoType = BasicType::kVoid;
constexpr std::string_view kFieldTypes = "IJLZBCSFD";
constexpr std::string_view kAtomicTypes = "IJL";

Shape shape(Operation operation, size_t operands, Variant variant = kPlain, BasicType type = kNoType,
            Opcode opcode = nop) {
    return {operation, opcode, type, variant, static_cast<uint8_t>(operands)};
}

Shape with_immediate(Shape shape, uint32_t operand) {
    shape.immediates |= 1U << operand;
    return shape;
}

Shape invoke(Opcode dispatch, size_t arguments, Variant variant = kPlain, BasicType type = kNoType) {
    return shape(kInvoke, arguments, variant, type, dispatch);
}

Shape intrinsic_call(const Intrinsic& intrinsic) {
    const std::vector<std::string_view> parameters = parameter_descriptors(intrinsic.descriptor);
    const size_t first = intrinsic.has_receiver ? 1 : 0;
    Shape call = invoke(intrinsic.has_receiver ? invokespecial : invokestatic, first + parameters.size(),
                        intrinsic.variant, intrinsic.type);
    for (size_t index = 0; index < parameters.size(); ++index) {
        if (slot_count(basic_type_of(parameters[index])) == 2) call.wide |= 1U << (first + index);
    }
    return call;
}

// Each takes the Unsafe, a base object, an offset and `values` more.
void add_unsafe_calls(Shapes& shapes, Variant variant, size_t values) {
    for (const char letter : kAtomicTypes) {
        Shape call = invoke(invokespecial, 3 + values, variant, type_of_letter(letter));
        call.wide = letter == 'J' ? static_cast<uint8_t>((1U << call.operand_count) - 4) : 4;
        shapes.push_back(call);
    }
}

Shapes field_accesses(Operation operation, size_t operands) {
    Shapes shapes;
    for (const char letter : kFieldTypes) {
        for (const Variant variant : {kPlain, kVolatile}) {
            shapes.push_back(shape(operation, operands, variant, type_of_letter(letter)));
        }
    }
    return shapes;
}

Topic describe_constant(Opcode opcode) {
    const Shape immediate = with_immediate(shape(kMove, 1), 0);
    if (opcode == dconst_1) return {{}, {}, {shape(kWideConstant, 0)}};
    if (opcode < ldc) {
        return {{},
                "Folded away: the instruction that uses the constant has it as an immediate. Only where it must be in "
                "a slot, as before a branch, is there a move.",
                {immediate}};
    }
    Topic topic{{},
                "A number that fits 32 bits becomes an immediate of the instruction that uses it. Strings, classes "
                "and dynamic constants are resolved the first time.",
                {immediate, shape(kLoadConstant, 0)}};
    if (opcode == ldc2_w) topic.shapes.push_back(shape(kWideConstant, 0));
    return topic;
}

Topic describe_arithmetic(Opcode opcode) {
    if (opcode == iinc) {
        return {{},
                "An iadd of an immediate, whose result goes back to the local.",
                {with_immediate(shape(kArithmetic, 2, kPlain, BasicType::kInt, iadd), 1)}};
    }
    if (opcode == l2i) return {{}, "Folded away: an int is the low half of its slot.", {shape(kMove, 1)}};
    const std::string_view pops = opcode_info(opcode).pops;
    const Shape plain = shape(kArithmetic, pops.size(), kPlain, type_of_letter(pops.front()), opcode);
    if (opcode < lcmp) return {{}, {}, {plain}};
    return {{},
            "Together with the branch that follows, as one nearly always does, it is a single instruction.",
            {shape(kBranch, 2, kIfLess, plain.type, opcode), plain}};
}

Topic describe_return(Opcode opcode) {
    if (opcode == return_) return {{}, {}, {shape(kReturn, 0), shape(kReturn, 0, kFreezing)}};
    Topic topic{{}, "In a synchronized method an unlock comes first; see `synchronized`.", {}};
    for (const char letter : std::string_view(opcode == ireturn ? "JZBCS" : "J")) {
        topic.shapes.push_back(shape(kReturn, 1, kPlain, type_of_letter(letter)));
    }
    return topic;
}

Topic describe_invoke(Opcode opcode) {
    switch (opcode) {
        case invokevirtual:
            return {
                {},
                "A method that cannot be overridden is invoked directly. A trivial callee runs in place.",
                {invoke(invokevirtual, 2), invoke(invokespecial, 2), invoke(invokevirtual, 1, kGetter, BasicType::kInt),
                 invoke(invokevirtual, 2, kSetter, BasicType::kInt)}};
        case invokespecial:
            return {{},
                    "The call of Object's constructor only looks for a finalizer.",
                    {invoke(invokespecial, 2), invoke(invokespecial, 1, kEmptyMethod),
                     invoke(invokespecial, 1, kEmptyConstructor)}};
        case invokestatic: return {{}, {}, {invoke(invokestatic, 2), invoke(invokestatic, 2, kLeafNative)}};
        case invokeinterface: return {{}, {}, {invoke(invokeinterface, 2)}};
        default:
            return {{},
                    "Once linked, a call site is a static call.",
                    {invoke(invokestatic, 2), invoke(invokestatic, 2, kWithAppendix), shape(kCallLinker, 0)}};
    }
}

Shapes array_creations(std::string_view element_types) {
    Shapes shapes;
    for (const char letter : element_types) shapes.push_back(shape(kNewArray, 1, kPlain, type_of_letter(letter)));
    return shapes;
}

Shapes shapes_of(Opcode opcode) {
    switch (opcode) {
        case tableswitch: return {shape(kTableSwitch, 1)};
        case lookupswitch: return {shape(kLookupSwitch, 1)};
        case getstatic: return field_accesses(kGetStatic, 0);
        case putstatic: return field_accesses(kPutStatic, 1);
        case getfield: return field_accesses(kGetField, 1);
        case putfield: return field_accesses(kPutField, 2);
        case new_: return {shape(kNew, 0)};
        case newarray: return array_creations(kArrayTypeCodes);
        case anewarray: return array_creations("L");
        case multianewarray: return {with_immediate(shape(kNewMultiArray, 2), 1)};
        case arraylength: return {shape(kArrayLength, 1)};
        case athrow: return {shape(kThrow, 1)};
        case checkcast: return {shape(kCheckCast, 1), shape(kCheckCast, 1, kSecondaryType)};
        case instanceof: return {shape(kInstanceOf, 1), shape(kInstanceOf, 1, kSecondaryType)};
        case monitorenter: return {shape(kMonitorEnter, 1)};
        case monitorexit: return {shape(kMonitorExit, 1)};
        default: return {};
    }
}

Topic describe(Opcode opcode) {
    const Shape move = shape(kMove, 1);
    if (opcode == nop) return {{}, "Folded away: nothing runs.", {}};
    if (opcode == wide) return {{}, "Folded away: any operand can name any slot of the frame.", {move}};
    if (opcode <= ldc2_w) return describe_constant(opcode);
    if (is_local_load(opcode)) {
        return {{},
                "Folded away: the instruction that uses the value names the local's slot. Only if the local changes "
                "first, or a branch comes first, is there a move.",
                {move}};
    }
    if (is_local_store(opcode)) {
        return {{}, "Folded away if the instruction before it has a result: that goes straight to the local.", {move}};
    }
    if (opcode == pop || opcode == pop2) return {{}, "Folded away: no instruction names the value.", {}};
    if (is_shuffle(opcode)) {
        return {{}, "Folded away: later instructions name the same slot. Values that change places are moved.", {move}};
    }
    if (is_array_load(opcode)) return {{}, {}, {shape(kArrayLoad, 2, kPlain, element_type_of(opcode))}};
    if (is_array_store(opcode)) return {{}, {}, {shape(kArrayStore, 3, kPlain, element_type_of(opcode))}};
    if (is_between(opcode, iadd, dcmpg)) return describe_arithmetic(opcode);
    if (is_invoke(opcode)) return describe_invoke(opcode);
    switch (opcode_flow(opcode)) {
        case Flow::kBranch: {
            Shape branch = branch_shape(opcode);
            branch.operand_count = static_cast<uint8_t>(opcode_info(opcode).pops.size());
            return {{}, {}, {branch}};
        }
        case Flow::kGoto: return {{}, "A backward branch arrives at a loop head; see `safepoint`.", {shape(kGoto, 0)}};
        case Flow::kJsr:
        case Flow::kRet:
            return {{},
                    "Linking gives each caller its own copy of a subroutine, entered and left by goto.",
                    {shape(kGoto, 0)}};
        case Flow::kReturn: return describe_return(opcode);
        default: return {{}, {}, shapes_of(opcode)};
    }
}

Topic atomics_topic() {
    Topic topic{"cas", "What Unsafe, VarHandle and java.util.concurrent.atomic come down to.", {}};
    add_unsafe_calls(topic.shapes, kCompareAndSet, 2);
    add_unsafe_calls(topic.shapes, kCompareAndExchange, 2);
    add_unsafe_calls(topic.shapes, kGetAndAdd, 1);
    topic.shapes.pop_back();  // References cannot be added.
    add_unsafe_calls(topic.shapes, kGetAndSet, 1);
    return topic;
}

Topic access_modes_topic() {
    Topic topic{"unsafe", "Unsafe's and VarHandle's loads and stores. Opaque ones are the same as plain ones.", {}};
    for (const Variant load : {kUnsafeGet, kUnsafeGetAcquire}) add_unsafe_calls(topic.shapes, load, 0);
    for (const Variant store : {kUnsafePut, kUnsafePutRelease, kUnsafePutVolatile}) {
        add_unsafe_calls(topic.shapes, store, 1);
    }
    return topic;
}

void add_intrinsic_topics(std::vector<Topic>& topics) {
    Topic fences{"fences", "Of the four barriers, x86 needs an instruction for StoreLoad alone.", {}};
    Topic others{"intrinsics", "Library methods that run in place. Where one would throw, the real call is made.", {}};
    for (const Intrinsic& intrinsic : library_intrinsics()) {
        (intrinsic.variant <= kFullFence ? fences : others).shapes.push_back(intrinsic_call(intrinsic));
    }
    topics.push_back(fences);
    topics.push_back(others);
}

}  // namespace

std::vector<Topic> all_topics() {
    std::vector<Topic> topics;
    for (uint32_t code = 0; code < kOpcodeCount; ++code) {
        topics.push_back(describe(static_cast<Opcode>(code)));
        topics.back().name = opcode_name(static_cast<Opcode>(code));
    }
    topics.push_back(atomics_topic());
    topics.push_back(access_modes_topic());
    add_intrinsic_topics(topics);
    topics.push_back(
        {"volatile",
         "A volatile load is a plain one on x86. A volatile store is followed by a StoreLoad barrier.",
         {shape(kGetField, 1, kVolatile, BasicType::kInt), shape(kPutField, 2, kVolatile, BasicType::kInt),
          shape(kGetStatic, 0, kVolatile, BasicType::kInt), shape(kPutStatic, 1, kVolatile, BasicType::kInt)}});
    topics.push_back(
        {"synchronized",
         "A synchronized method has no monitor bytecodes: it locks after its entry, and unlocks before "
         "each return. For a synchronized block, see `monitorenter` and `monitorexit`.",
         {shape(kLockMethod, 0), shape(kLockMethod, 0, kStatic), shape(kUnlockMethod, 0), shape(kReleaseLocks, 0)}});
    topics.push_back({"safepoint",
                      "Every method and every loop starts with a poll.",
                      {shape(kMethodEntry, 0), shape(kMethodEntry, 0, kCounting), shape(kLoopHead, 0),
                       shape(kLoopHead, 0, kCounting)}});
    topics.push_back({"native", "A native method has a frame like any other.", {shape(kCallNative, 0)}});
    return topics;
}

}  // namespace jmmvm::jit
