#include "jit/compiler/backend/lowering.h"

#include <algorithm>

#include "jit/compiler/ir/vector_loop.h"

namespace jmmvm::jit {
namespace {

using enum Op;

constexpr RegisterSet kKeptByCpp = register_set({kRbx, kRbp, kR12, kR13, kR14});
constexpr RegisterSet kAllRegisters = kGeneralRegisters | kFloatRegisters;

bool is_two_address(const Node& node) {
    return node.is(kAdd) || node.is(kSubtract) || node.is(kMultiply) || (node.op >= kAnd && node.op <= kXor) ||
           (node.is(kDivide) && is_floating(node.type));
}

bool is_shift(const Node& node) { return node.op >= kShiftLeft && node.op <= kRotateLeft; }

bool compares_values(const Node& node) { return node.has_comparison() && node.test <= Test::kBelow; }

// It must read a whole value of its type, with nothing to extend or decompress.
bool is_foldable(const Node& node) {
    if (node.is(kClassOf) || node.is(kArrayLength)) return true;
    return node.is(kLoad) && node.access.order == MemoryOrder::kPlain && node.type != Type::kReference &&
           size_in_heap(node.access.type) >= sizeof(int32_t);
}

bool takes_memory_operand(const Node& user, const Node& load) {
    if (is_two_address(user)) return user.inputs[1] == &load;
    if (!compares_values(user) || !is_integer(load.type)) return false;
    return user.inputs[1] == &load || (user.inputs[0] == &load && fits_immediate(*user.inputs[1]));
}

}  // namespace

Lowering::Lowering(const Compilation& compilation) : cpu_(compilation.cpu) { fold_loads(compilation.graph); }

void Lowering::fold_loads(const Graph& graph) {
    std::vector<uint32_t> uses(graph.node_count());
    const auto count = [&](const Node* value) { ++uses[value->id]; };
    for (const Block* block : graph.blocks) {
        for (const Node* phi : block->phis) std::ranges::for_each(phi->inputs, count);
        for (Node* node : block->nodes) {
            std::ranges::for_each(node->inputs, count);
            for_each_state_value(*node, count);
        }
    }
    is_folded_.resize(graph.node_count());
    for (const Block* block : graph.blocks) {
        for (size_t index = 0; index + 1 < block->nodes.size(); ++index) {
            const Node& load = *block->nodes[index];
            is_folded_[load.id] =
                uses[load.id] == 1 && is_foldable(load) && takes_memory_operand(*block->nodes[index + 1], load);
        }
    }
}

RegisterSet Lowering::clobbers(const Node& node) const {
    if (node.has_comparison()) {
        const bool tests_type = node.test == Test::kInstanceOf || node.test == Test::kCastable;
        return tests_type && !node.inputs[1]->is_constant() ? register_set({kRcx}) : 0;
    }
    if (is_shift(node))
        return node.inputs[1]->is_constant() || (cpu_.bmi2 && !node.is(kRotateLeft)) ? 0 : register_set({kRcx});
    switch (node.op) {
        case kDivide:
        case kRemainder: return is_integer(node.type) ? register_set({kRdx}) : 0;
        case kMultiplyHigh: return register_set({kRdx});
        case kCompareAndSet:
        case kCompareAndExchange:
        case kGetAndSet: return node.access.type == BasicType::kReference ? register_set({kRcx}) : 0;
        case kVectorLoop: return register_set({kRcx, kRdx}) | ~RegisterSet{0} << (kRegisterCount - kVectorRegisters);
        case kBox:
        case kNewArray:
        case kSwitch: return register_set({kRcx});
        case kMonitorEnter:
        case kMonitorExit: return register_set({kRcx, kRdx, kRdi});
        case kCall: return kAllRegisters;
        case kCallLeaf: return kAllRegisters & ~kKeptByCpp;
        default: return 0;
    }
}

void Lowering::for_each_use(const Node& node, const std::function<void(Node&, Need)>& visit) const {
    for (size_t position = 0; position < node.inputs.size(); ++position) {
        Node& input = *node.inputs[position];
        const bool is_right = position == 1;
        if (is_folded(input)) {
            for_each_use(input, visit);
        } else if (node.call != nullptr || node.is(kReturn) || node.is(kUnwind)) {
            if (!input.is_constant()) visit(input, Need::kAnywhere);
        } else if (is_two_address(node) || compares_values(node)) {
            // x86 reads a float constant from memory, as the right operand only.
            const bool is_in_instruction = fits_immediate(input) || (is_right && input.is_constant() &&
                                                                     is_floating(input.type) && !node.has_comparison());
            if (!is_in_instruction) visit(input, is_right && is_integer(input.type) ? Need::kOperand : Need::kRegister);
        } else {
            const bool takes_immediate = (is_right && is_shift(node)) ||
                                         (node.has_comparison() && position > 0 && node.test != Test::kIsArray) ||
                                         node.test == Test::kCanUseClass || node.is(kNewArray) ||
                                         (node.accesses_memory() && position > 0 &&
                                          (position < node.access.address_inputs() || node.is(kStore)));
            const bool is_far_index =
                node.accesses_memory() && node.index() == &input && is_right && !is_near_index(input);
            if (!takes_immediate || !fits_immediate(input) || is_far_index) visit(input, Need::kRegister);
        }
    }
}

}  // namespace jmmvm::jit
