#include "jit/compiler/ir/printer.h"

#include <fmt/format.h>

#include "vm/objects/class.h"

namespace jmmvm::jit {
namespace {

constexpr std::string_view kOpNames[] = {
#define JMMVM_OP(identifier, text, placement) text,
#include "jit/compiler/ir/ops.def"
};

// By Test: as it is, and negated.
constexpr std::string_view kTestNames[][2] = {
    {"==", "!="},
    {"<", "not <"},
    {"<=", "not <="},
    {"below", "not below"},
    {"instanceof", "not instanceof"},
    {"castable to", "not castable to"},
    {"is an array", "is no array"},
    {"is initialised", "is not initialised"},
};

constexpr std::string_view kOrderNames[] = {"",         "",          "opaque ",   "acquire ",
                                            "release ", "volatile ", "volatile ", "full "};

class Printer {
public:
    explicit Printer(const Graph& graph) : graph_(graph), numbers_(graph.node_count()) {
        uint32_t next = 0;
        for (const Block* block : graph.blocks) {
            for (const Node* phi : block->phis) numbers_[phi->id] = next++;
            for (const Node* node : block->nodes) {
                if (node->type != Type::kVoid) numbers_[node->id] = next++;
            }
        }
    }

    std::string print() const {
        std::string text;
        for (const Block* block : graph_.blocks) {
            text += fmt::format("B{}:{}\n", block->index, block->is_loop_header() ? " loop" : "");
            for (const Node* phi : block->phis) text += line(*phi);
            for (const Node* node : block->nodes) text += line(*node);
        }
        return text;
    }

private:
    std::string value(const Node* node) const {
        if (!node->is_constant()) return fmt::format("v{}", numbers_[node->id]);
        switch (node->type) {
            case Type::kFloat: return fmt::format("{}f", std::bit_cast<float>(static_cast<int32_t>(node->bits)));
            case Type::kDouble: return fmt::format("{}d", std::bit_cast<double>(node->bits));
            case Type::kLong: return fmt::format("{}L", node->bits);
            case Type::kReference:
                return node->is_null() ? "null" : fmt::format("<{}>", node->stamp.klass->external_name());
            default: return std::to_string(node->bits);
        }
    }

    std::string values(std::span<Node* const> nodes) const {
        std::string text;
        for (const Node* node : nodes) text += (text.empty() ? " " : ", ") + value(node);
        return text;
    }

    std::string comparison(const Node& node) const {
        const auto [test, left, right, is_negated] = node.comparison();
        const std::string_view name = kTestNames[static_cast<size_t>(test)][is_negated ? 1 : 0];
        if (test == Test::kIsArray) return fmt::format(" {} {}", value(left), name);
        if (test == Test::kCanUseClass) return fmt::format(" {} {}", left->as_class()->external_name(), name);
        const bool names_class = right->is_constant() && (test > Test::kBelow || left->is(Op::kClassOf));
        return fmt::format(" {} {} {}", value(left), name,
                           names_class ? right->as_class()->external_name() : value(right));
    }

    std::string access(const Node& node) const {
        const Access& access = node.access;
        const std::string place =
            access.field != nullptr ? fmt::format(".{}", access.field->name) : fmt::format("[{}]", value(node.index()));
        const bool is_static = access.field != nullptr && access.field->flags.is_static();
        const std::string rest = values(node.inputs.subspan(access.address_inputs()));
        const bool skips_card = !access.needs_card_mark && access.type == BasicType::kReference;
        return fmt::format(" {}{}{}{}{}{}", kOrderNames[static_cast<size_t>(access.order)],
                           is_static ? access.field->holder->external_name() : value(node.inputs[0]), place,
                           rest.empty() ? "" : " <-", rest, skips_card ? " (no card mark)" : "");
    }

    std::string operands(const Node& node) const {
        if (node.accesses_memory() || node.is(Op::kWatch)) return access(node);
        if (node.has_comparison())
            return comparison(node) + (node.is(Op::kSelect) ? " ?" + values(node.inputs.subspan(2)) : "");
        if (node.is(Op::kParameter)) return fmt::format(" {}", node.bits);
        if (node.is_allocation()) return " " + node.klass->external_name() + values(node.inputs);
        if (node.call == nullptr) return values(node.inputs);
        return fmt::format(" {}{}", node.is(Op::kCall) ? node.call->selector.method().name() : node.call->name,
                           values(node.inputs));
    }

    std::string line(const Node& node) const {
        std::string text = node.type == Type::kVoid ? "  " : fmt::format("  {} = ", value(&node));
        text.append(kOpNames[static_cast<size_t>(node.op)]).append(operands(node));
        if (placement_of(node.op) == Placement::kControl) {
            for (const Block* successor : node.block->successors) text += fmt::format(" B{}", successor->index);
        }
        return text + "\n";
    }

    const Graph& graph_;
    std::vector<uint32_t> numbers_;
};

}  // namespace

std::string format_graph(const Graph& graph) { return Printer(graph).print(); }

std::string describe_variable(const Access& access) {
    if (access.field != nullptr) return fmt::format("{}.{}", access.field->holder->external_name(), access.field->name);
    if (access.kind == Access::Kind::kRaw) return "a variable of Unsafe or a VarHandle";
    return "an array element";
}

}  // namespace jmmvm::jit
