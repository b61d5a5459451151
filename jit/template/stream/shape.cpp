// What follows from an instruction's shape: its length, and where control and its result go.
#include "jit/template/stream/shape.h"

#include <optional>

#include "jit/template/stream/superinstructions.h"

namespace jmmvm::jit {
namespace {

using enum Operation;

struct Layout {
    uint8_t data_words;
    bool has_result;
};

std::optional<Word> profiling_countdown;

Layout layout_of(Operation operation) {
    switch (operation) {
        case kMove:
        case kArithmetic:
        case kArrayLoad:
        case kArrayLength:
        case kCallNative: return {0, true};
        case kGetField:
        case kNew:
        case kNewArray:
        case kNewMultiArray: return {1, true};
        case kWideConstant:
        case kLoadConstant:
        case kGetStatic:
        case kCheckCast:
        case kInstanceOf: return {2, true};
        case kInvoke: return {kInvokeDataWords, true};
        case kBranch: return {is_profiling() ? uint8_t{kBranchDataWords} : uint8_t{1}, false};
        case kMethodEntry: return {kPollDataWords, false};
        case kGoto:
        case kPutField:
        case kLockMethod: return {1, false};
        case kLookupSwitch:
        case kLoopHead:
        case kPutStatic: return {2, false};
        case kTableSwitch: return {3, false};
        default: return {0, false};
    }
}

}  // namespace

void start_profiling(Word first_countdown) { profiling_countdown = first_countdown; }
bool is_profiling() { return profiling_countdown.has_value(); }
Word first_countdown() { return profiling_countdown.value_or(kWarmUp); }

Shape branch_shape(Opcode opcode) {
    Opcode family = Opcode::ifeq;
    for (const Opcode first : {Opcode::if_icmpeq, Opcode::if_acmpeq, Opcode::ifnull}) {
        if (opcode >= first) family = first;
    }
    return {kBranch, family, type_of_letter(opcode_info(opcode).pops.front()),
            static_cast<Variant>(opcode_distance(family, opcode))};
}

bool Shape::has_result() const { return layout_of(operation).has_result; }

uint32_t Shape::length() const {
    const Layout layout = layout_of(operation);
    return data_position(layout.data_words) + (layout.has_result ? 1 : 0);
}

bool Shape::falls_through() const {
    switch (operation) {
        case kGoto:
        case kTableSwitch:
        case kLookupSwitch:
        case kReturn:
        case kThrow:
        case kCallLinker: return false;
        case kInvoke: return has_shortcut();
        default: return true;
    }
}

bool Shape::reads_floats() const { return (operation == kArithmetic || operation == kBranch) && is_floating(type); }

bool Shape::writes_float() const {
    if (operation == kArithmetic) return is_floating(type_of_letter(opcode_info(opcode).pushes.front()));
    const bool loads = operation == kArrayLoad || operation == kGetField || operation == kGetStatic;
    return loads && is_floating(type);
}

}  // namespace jmmvm::jit
