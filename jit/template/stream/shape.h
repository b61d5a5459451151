// The template interpreter's instruction set. An instruction is a run of 32-bit words:
//
//   [ template address | operands... | data... | result slot ]
//
// An operand is the offset of a frame slot, or an immediate. Data is what translation or linking has worked out, such
// as a field's offset. Everything else about an instruction is its Shape, and all instructions of one shape share one
// template.
#pragma once

#include <bit>
#include <compare>
#include <cstdint>
#include <string_view>

#include "vm/bytecode/opcodes.h"
#include "vm/bytecode/operand_types.h"

namespace jmmvm::jit {

using Word = uint32_t;

// The comments name the data words.
enum class Operation : uint8_t {
    kMove,
    kWideConstant,  // The value's two halves.
    kLoadConstant,  // The two halves of the resolved constant's address.
    kArithmetic,
    kBranch,        // The target. See also BranchData.
    kGoto,          // The target.
    kTableSwitch,   // The default target, the number of cases and the first key. The targets follow.
    kLookupSwitch,  // The default target and the number of cases. Pairs of key and target follow.
    kMethodEntry,   // See PollData.
    kLoopHead,      // The first two of those.
    kReturn,
    kThrow,
    kGetField,   // The field's offset.
    kPutField,   // The same.
    kGetStatic,  // The field's offset, and the address of the root that holds the mirror.
    kPutStatic,  // The same.
    kArrayLoad,
    kArrayStore,
    kArrayLength,
    kNew,            // The class.
    kNewArray,       // The array class.
    kNewMultiArray,  // The array class.
    kCheckCast,      // The class, and the offset of its place among the primary supertypes.
    kInstanceOf,     // The same.
    kInvoke,         // See InvokeData.
    kMonitorEnter,
    kMonitorExit,
    kLockMethod,  // The address of the root that holds the mirror, for a static method.
    kUnlockMethod,
    kReleaseLocks,
    kCallNative,
    kCallLinker,
};

// The data words of an invoke.
enum InvokeData : uint8_t {
    kInvokeFrameOffset,  // Where the callee's frame starts.
    kInvokeTarget,       // By dispatch: the callee's first instruction, a vtable offset or an InterfaceCall.
    kInvokeMethod,       // The callee; where there is a dispatch, the one to which the shortcut applies.
    kInvokeExtra,        // Whatever the shortcut needs.
    kInvokeReceivers,    // Where there is a dispatch and the interpreter profiles: a ReceiverProfile.
    kInvokeDataWords,
};

// The data words of a branch. It has the counts only if the interpreter profiles.
enum BranchData : uint8_t { kBranchTarget, kBranchTaken, kBranchNotTaken, kBranchDataWords };

// The data words of a method entry.
enum PollData : uint8_t {
    kCountdown,    // To the next look at whether the code is hot.
    kCountedUpTo,  // How often it will have run when the countdown is at 0.
    kFrameSize,
    kIsCompiled,
    kPollDataWords,
};

// Makes the interpreter count for the compiler, from the first template on. The argument is each first countdown.
void start_profiling(Word first_countdown);
bool is_profiling();
Word first_countdown();

// What an interface call looks for in the receiver's dispatch table.
struct InterfaceCall {
    uint64_t selector;
    uint32_t hash;
};

// What sets a template apart from the others of its operation.
enum class Variant : uint8_t {
    // A branch's condition, in the order of ifeq to ifle.
    kIfEqual,
    kIfNotEqual,
    kIfLess,
    kIfGreaterOrEqual,
    kIfGreater,
    kIfLessOrEqual,

    kPlain,
    kUnlinked,       // Not run yet: it resolves what it names and becomes another variant.
    kVolatile,       // A field access.
    kCounting,       // A method entry or loop head that is not hot yet.
    kSafeDivisor,    // A division by a constant other than 0 and -1.
    kSecondaryType,  // A type check against an interface or a very deep class.
    kStatic,         // Locking a static method.
    kFreezing,       // The return of a constructor whose class has final fields.
    kWithAppendix,   // An invoke that passes one more argument.

    // The shortcuts: invokes that do the callee's work in place, without a frame.
    kLeafNative,
    kEmptyMethod,
    kEmptyConstructor,  // Object's, or one that only calls that.
    kConstantMethod,
    kGetter,
    kSetter,
    kUnsafeGet,
    kUnsafeGetAcquire,
    kUnsafePut,
    kUnsafePutRelease,
    kUnsafePutVolatile,
    kCompareAndSet,
    kCompareAndExchange,
    kGetAndAdd,
    kGetAndSet,
    kLoadFence,
    kStoreFence,
    kFullFence,
    kSquareRoot,
    kAbsolute,
    kMinimum,
    kMaximum,
    kSameBits,
    kLeadingZeros,
    kTrailingZeros,
    kRotateLeft,
    kRotateRight,
    kRequireNonNull,
    kCheckIndex,
    kCurrentThread,
    kGetClass,
    kClassCast,
    kClassIsInstance,
    kIdentityHash,
    kStringLength,
    kStringCharAt,
    kStringHash,
};

struct Shape {
    static constexpr uint32_t kMaxOperands = 8;
    // In place of `wide`, for an invoke with more arguments than that: its two operands are the first of a range of
    // slots and their number.
    static constexpr uint8_t kArgumentRange = 0x80;

    Operation operation = Operation::kMove;
    // The bytecode, where the operation has several. A branch has the comparison: if_icmpeq for two ints whatever the
    // condition, ifeq, ifnull, if_acmpeq, lcmp, fcmpl and so on. A linked invoke has the one that says how to dispatch.
    Opcode opcode = Opcode::nop;
    BasicType type = BasicType::kVoid;  // Of the field, element or operands.
    Variant variant = Variant::kPlain;
    uint8_t operand_count = 0;
    // Sets of operands, one bit each.
    uint8_t immediates = 0;
    uint8_t cached = 0;  // The last instruction's result, which is still in a register as well as in its slot.
    uint8_t wide = 0;    // The arguments of an invoke that take two slots.

    uint64_t bits() const { return std::bit_cast<uint64_t>(*this); }

    auto operator<=>(const Shape&) const = default;

    bool is(Variant wanted) const { return variant == wanted; }
    bool is_immediate(uint32_t operand) const { return (immediates >> operand & 1) != 0; }
    bool is_cached(uint32_t operand) const { return (cached >> operand & 1) != 0; }
    bool is_wide(uint32_t operand) const { return (wide >> operand & 1) != 0; }
    bool has_argument_range() const { return wide == kArgumentRange && operand_count == 2; }
    bool has_shortcut() const { return operation == Operation::kInvoke && variant >= Variant::kLeafNative; }
    // A linked invoke that looks its callee up.
    bool dispatches() const { return opcode == Opcode::invokevirtual || opcode == Opcode::invokeinterface; }

    bool has_result() const;
    // Positions in the instruction, in words.
    static uint32_t operand_position(uint32_t operand) { return 1 + operand; }
    uint32_t data_position(uint32_t index) const { return 1 + operand_count + index; }
    uint32_t result_position() const { return length() - 1; }
    uint32_t length() const;

    // Whether the template normally goes straight on to the instruction that follows.
    bool falls_through() const;

    // Floating-point arithmetic keeps its result in xmm0. Everything else uses rax.
    bool reads_floats() const;
    bool writes_float() const;
};

static_assert(sizeof(Shape) == sizeof(uint64_t));

constexpr bool is_floating(BasicType type) { return type == BasicType::kFloat || type == BasicType::kDouble; }

// For ifeq to if_acmpne, ifnull and ifnonnull; without the operands.
Shape branch_shape(Opcode opcode);

}  // namespace jmmvm::jit
