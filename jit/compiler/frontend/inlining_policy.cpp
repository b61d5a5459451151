#include "jit/compiler/frontend/inlining_policy.h"

#include <fmt/format.h>

#include <algorithm>

#include "jit/compiler/frontend/graph_builder.h"
#include "runtime/classes/core_classes.h"
#include "vm/classfile/attributes.h"

namespace jmmvm::jit {
namespace {

// In bytes of bytecode. The last two are HotSpot's MaxInlineSize and FreqInlineSize.
constexpr size_t kTrivialSize = 12;
constexpr size_t kSmallSize = 35;
constexpr size_t kHotSize = 325;
// In bytes of machine code. A callee that has come out this big has had its own share of inlining.
constexpr size_t kBigCode = 2500;

constexpr double kWarmFrequency = 0.005;
constexpr double kHotFrequency = 0.1;

// Once the graph has this many nodes, only small methods are inlined, and at twice as many only trivial ones.
constexpr uint32_t kNodeBudget = 2000;
constexpr uint32_t kMaxDepth = 40;
constexpr uint32_t kMaxRecursion = 1;
// Of all the frames that deoptimisation would make. See kJavaStackSlack.
constexpr uint32_t kMaxFrameSlots = 2500;

bool has_jdk_annotation(const Method& method, std::string_view descriptor) {
    return method.holder->is_trusted && has_annotation(method.holder->pool(), method.info->attributes, descriptor);
}

// Their bodies only lead to the real callee.
bool is_adapter(const Method& method) {
    return (method.holder->is_hidden && method.holder->is_trusted) ||
           has_jdk_annotation(method, "Ljdk/internal/vm/annotation/ForceInline;");
}

}  // namespace

std::string name_for_remarks(const Method& method) {
    return fmt::format("{}::{}", method.holder->external_name(), method.name());
}

std::string_view InliningPolicy::obstacle(const Method& callee) const {
    const CompilerOptions& options = caller_.compilation_.options;
    if (!options.inlines) return "inlining is switched off";
    if (!callee.holder->is_linked()) return "its class is not linked yet";
    if (const std::string_view reason = why_not_compilable(callee); !reason.empty()) return reason;
    if (matches_any(options.never_inlined, callee) || options.excludes(callee)) return "disallowed by CompileCommand";
    if (has_jdk_annotation(callee, "Ljdk/internal/vm/annotation/DontInline;")) return "the JDK forbids it";
    uint32_t depth = 0;
    uint32_t recursions = 0;
    uint32_t slots = callee.code->max_locals + callee.code->max_stack;
    for (const Parser* parser = &caller_; parser != nullptr; parser = parser->context_.caller) {
        ++depth;
        if (&parser->method_ == &callee) ++recursions;
        slots += static_cast<uint32_t>(parser->frame_.slots.size());
    }
    if (depth > kMaxDepth || slots > kMaxFrameSlots) return "inlining is too deep";
    if (recursions > kMaxRecursion && !is_adapter(callee)) return "recursive inlining is too deep";
    return caller_.compilation_.profile(callee).is_uncompilable ? "it cannot be compiled" : "";
}

InliningDecision InliningPolicy::weigh(const Method& callee, const Arguments& arguments, double frequency) const {
    const size_t size = callee.code->bytecode.size();
    const uint32_t nodes = caller_.graph_.node_count();
    if (matches_any(caller_.compilation_.options.always_inlined, callee)) return {true, "forced by CompileCommand"};
    if (nodes > 4 * kNodeBudget) return {false, "the caller has grown too large"};
    if (is_adapter(callee)) return {true, "adapter"};
    if (size <= kTrivialSize) return {true, "trivial"};
    if (size > kHotSize) return {false, "too large"};

    const MethodProfile& profile = caller_.compilation_.profile(callee);
    const bool gets_new_object = std::ranges::any_of(arguments, [](const Node* node) { return node->is(Op::kNew); });
    const bool is_exception = callee.is_constructor && callee.holder->is_subtype_of(*core_classes().throwable);
    if (is_exception) return {false, "it makes an exception"};
    if (profile.calls == 0) return {size <= kSmallSize && caller_.context_.caller == nullptr, "it has never run"};
    if (nodes > 2 * kNodeBudget || (nodes > kNodeBudget && size > kSmallSize && !gets_new_object)) {
        return {false, "the caller has grown too large"};
    }
    // However rarely an object is made, a hot loop may use it, and would gain from its fields being in registers.
    if (callee.is_constructor && gets_new_object && size <= kSmallSize) return {true, "small"};
    if (frequency < (size <= kSmallSize ? kWarmFrequency : kHotFrequency) &&
        !(gets_new_object && frequency >= kWarmFrequency)) {
        return {false, "rarely called here"};
    }
    if (profile.code_size > kBigCode * (gets_new_object ? 2 : 1)) return {false, "already compiled into a big method"};
    return {true, size <= kSmallSize ? "small" : "hot"};
}

InliningDecision InliningPolicy::decide(const Method& callee, const Arguments& arguments, double frequency) const {
    if (const std::string_view reason = obstacle(callee); !reason.empty()) return {false, reason};
    return weigh(callee, arguments, frequency);
}

}  // namespace jmmvm::jit
