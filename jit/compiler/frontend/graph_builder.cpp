#include "jit/compiler/frontend/graph_builder.h"

#include "jit/compiler/frontend/linked_entries.h"
#include "jit/compiler/frontend/parser.h"
#include "runtime/frames/stack_walk.h"

namespace jmmvm::jit {
namespace {

// HotSpot's limit is 8,000. Beyond this, the time and memory for one compilation get out of hand.
constexpr size_t kMaxBytecodeSize = 16'000;
// Deoptimisation must find room for the frames in kJavaStackSlack.
constexpr uint32_t kMaxFrameSlots = 1000;

Arguments add_parameters(GraphWriter& out, const Method& method) {
    Arguments parameters;
    uint32_t slot = 0;
    const auto add = [&](Type type, const Stamp& stamp) {
        Node* parameter = parameters.emplace_back(out.add(Op::kParameter, type, {}));
        parameter->bits = std::exchange(slot, slot + slot_count(type));
        parameter->stamp = stamp;
    };
    if (!method.flags.is_static()) {
        add(Type::kReference, (method.holder->is_interface() ? Stamp{} : Stamp::instance_of(*method.holder))
                                  .intersect(Stamp::non_null()));
    }
    for (const std::string_view descriptor : parameter_descriptors(method.descriptor())) {
        // To the verifier any int is a byte, a char, a short or a boolean.
        const Type type = type_of(basic_type_of(descriptor));
        add(type, type == Type::kReference ? declared_stamp(*method.holder, descriptor) : Stamp::any(type));
    }
    return parameters;
}

}  // namespace

const MethodAnalysis& Frontend::analysis_of(const Method& method) {
    std::unique_ptr<MethodAnalysis>& analysis = analyses[&method];
    if (analysis == nullptr) {
        analysis = std::make_unique<MethodAnalysis>(*method.code, compilation.profile(method), std::nullopt);
    }
    return *analysis;
}

std::string_view why_not_compilable(const Method& method) {
    if (method.kind != MethodKind::kBytecode) return "it is a native method";
    if (method.code->bytecode.size() > kMaxBytecodeSize) return "it is too large";
    if (method.code->max_locals + method.code->max_stack > kMaxFrameSlots) return "its frame is too large";
    return is_privileged_call(method) ? "the VM reads its frame" : "";
}

void build_graph(Compilation& compilation) {
    const CompileTask& task = compilation.task;
    Method& method = *task.method;
    if (const std::string_view reason = why_not_compilable(method); !reason.empty()) throw Bailout{std::string(reason)};

    Frontend frontend(compilation);
    GraphWriter& out = frontend.out;
    const MethodAnalysis analysis(*method.code, compilation.profile(method), task.osr_bci);
    Parser parser(frontend, method, analysis, {});
    Exits exits =
        task.osr_bci ? parser.parse_from_loop(task.osr_lock_count) : parser.parse(add_parameters(out, method));

    for (const Path& path : exits.returns) {
        out.enter(path);
        out.origin = path.origin;
        out.end(path.value == nullptr ? out.new_node(Op::kReturn, Type::kVoid, {})
                                      : out.new_node(Op::kReturn, Type::kVoid, {path.value}));
    }
    if (Node* exception = out.join(exits.throws)) out.end(out.new_node(Op::kUnwind, Type::kVoid, {exception}));
    analyse_control_flow(compilation.graph);
}

}  // namespace jmmvm::jit
