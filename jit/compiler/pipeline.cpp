// The stages of a compilation, in order.
#include "jit/compiler/pipeline.h"

#include <algorithm>

#include "jit/code/code_cache.h"
#include "jit/compiler/backend/code_generator.h"
#include "jit/compiler/frontend/graph_builder.h"
#include "jit/compiler/frontend/linked_entries.h"
#include "jit/compiler/ir/printer.h"
#include "jit/compiler/ir/verifier.h"
#include "jit/compiler/passes/passes.h"
#include "runtime/threads/safepoint.h"
#include "runtime/threads/scheduler.h"
#include "vm/support/check.h"

namespace jmmvm::jit {
namespace {

struct Pass {
    enum class Use : uint8_t { kRequired, kOptional, kOptionalForLoops };

    std::string_view name;
    void (*run)(Compilation&);
    Use use = Use::kOptional;
};

using enum Pass::Use;

constexpr auto kPasses = std::to_array<Pass>({
    {"build", build_graph, kRequired},
    {"cleanup", clean_up},
    // Each of these uncovers work for the others, hence the repeats.
    {"loads", eliminate_loads},
    {"values", number_values},
    {"cleanup", clean_up},
    {"escapes", remove_allocations},
    {"loads", eliminate_loads},
    {"values", number_values},
    {"cleanup", clean_up},
    {"invariants", hoist_loop_invariants, kOptionalForLoops},
    {"loads", eliminate_loads, kOptionalForLoops},
    {"values", number_values, kOptionalForLoops},
    {"ranges", eliminate_range_checks, kOptionalForLoops},
    {"values", number_values, kOptionalForLoops},
    {"cleanup", clean_up},
    {"vectors", vectorize_loops, kOptionalForLoops},
    // From here on the graph only comes closer to the machine.
    {"entries", remove_loop_entries, kRequired},
    {"polls", remove_polls},
    {"cleanup", clean_up},
    {"selects", convert_branches_to_selects},
    {"cleanup", clean_up},
    {"unrolling", unroll_loops, kOptionalForLoops},
    {"coarsening", coarsen_locks},
    {"loads", eliminate_loads},
    {"strength", reduce_strength},
    {"cleanup", clean_up},
    {"barriers", remove_barriers},
    {"cards", remove_card_marks},
});

void run_passes(Compilation& compilation) {
    for (const Pass& pass : kPasses) {
        if (pass.use == kOptionalForLoops && compilation.graph.loops.empty()) continue;
        if (pass.use != kRequired && std::ranges::count(compilation.options.disabled_passes, pass.name) != 0) continue;
        pass.run(compilation);
        if (kCheckedBuild || compilation.options.verifies_graphs) verify_graph(compilation.graph, pass.name);
        if (compilation.details.graphs)
            compilation.event.graphs.push_back({pass.name, format_graph(compilation.graph)});
    }
}

bool has_locks(const Graph& graph) {
    const auto is_lock = [](const Node* node) { return node->is(Op::kMonitorEnter) || node->is(Op::kMonitorExit); };
    return std::ranges::any_of(graph.blocks,
                               [&](const Block* block) { return std::ranges::any_of(block->nodes, is_lock); });
}

}  // namespace

std::vector<std::string> optional_pass_names() {
    std::vector<std::string> names;
    for (const Pass& pass : kPasses) {
        if (pass.use != kRequired && std::ranges::count(names, pass.name) == 0) names.emplace_back(pass.name);
    }
    return names;
}

CompileResult compile(JavaThread& thread, const CompileTask& task, const CompilerOptions& options) {
    const int64_t start = scheduler().monotonic_nanos();
    CompileResult result{std::make_unique<CompiledMethod>(), {}};
    CompiledMethod& compiled = *result.compiled;
    compiled.method = result.event.method = task.method;
    compiled.osr_bci = result.event.osr_bci = task.osr_bci;
    compiled.osr_lock_count = task.osr_lock_count;
    begin_code(compiled);
    if (options.compiles_at_first_call) link_ahead(thread, *task.method);
    const CompilerObserver::Details details = wanted_details(*task.method);

    const SafeRegion safe(thread);
    try {
        Compilation compilation(thread, task, options, details, result);
        run_passes(compilation);
        result.wants_preview = details.preview && compilation.reports_locks() && has_locks(compilation.graph);
        result.is_out_of_room = !generate_code(compilation);
        if (result.is_out_of_room) result.event.failure = "the code cache is full";
    } catch (const Bailout& bailout) {
        result.event.failure = bailout.reason;
    }
    result.event.nanos = scheduler().monotonic_nanos() - start;
    return result;
}

}  // namespace jmmvm::jit
