// The frame, the blocks and the cold paths.
#include "jit/compiler/backend/code_generator.h"

#include <fmt/format.h>

#include <algorithm>
#include <cstring>

#include "jit/code/code_cache.h"
#include "jit/compiler/backend/block_order.h"
#include "jit/compiler/backend/emitter.h"
#include "jit/compiler/backend/linear_scan.h"
#include "vm/objects/class.h"

namespace jmmvm::jit {
namespace {

using namespace x86;

constexpr uint32_t kStackAlignment = 16;
constexpr uint32_t kLoopAlignment = 32;
constexpr double kLeastRoundsToAlign = 4;
// The native stack's reserve must hold a frame that is made before any check.
constexpr uint32_t kMaxFrameSize = 32 * 1024;

// A trap needs neither the spare word nor an aligned stack.
bool needs_frame(const Graph& graph) {
    return std::ranges::any_of(graph.blocks, [](const Block* block) {
        return std::ranges::any_of(block->nodes, [](const Node* node) {
            return node->call != nullptr || node->is(Op::kMonitorExit) ||
                   (node->state != nullptr && !node->is(Op::kGuard) && !node->is(Op::kDeoptimize));
        });
    });
}

}  // namespace

Emitter::Emitter(Compilation& compilation, const Lowering& lowering, const LiveIntervals& live)
    : MacroAssembler(0),
      compilation_(compilation),
      lowering_(lowering),
      live_(live),
      locations_(compilation.graph, live),
      tables_(compilation.compiled, locations_) {}

// A block with nothing to do but go on is left out, and jumps to it go straight to where it leads.
void Emitter::plan_jumps() {
    const std::vector<Block*>& blocks = compilation_.graph.blocks;
    for (const Block* block : blocks) {
        labels_.push_back(newLabel());
        const bool follows_branch = block->predecessors.size() == 1 && block->predecessors[0]->successors.size() > 1;
        edge_moves_.push_back(follows_branch ? locations_.moves_on_edge(*block->predecessors[0], *block)
                                             : ParallelMove{});
        goto_moves_.push_back(block->successors.size() == 1 ? locations_.moves_on_edge(*block, *block->successors[0])
                                                            : ParallelMove{});
    }
    const auto is_empty = [&](const Block& block) {
        const Position last = live_.block_ranges[block.index].to - kPositionsPerNode;
        return block.index != 0 && block.nodes.size() == 1 && block.terminator().is(Op::kGoto) && block.phis.empty() &&
               !block.is_loop_header() && edge_moves_[block.index].empty() && goto_moves_[block.index].empty() &&
               locations_.moves_before(last).empty() && locations_.stores_before(last).empty();
    };
    for (const Block* block : blocks) {
        while (is_empty(*block)) block = block->successors[0];
        destinations_.push_back(block);
    }
}

void Emitter::emit_method() {
    CompiledMethod& compiled = compilation_.compiled;
    if (locations_.stack_words() > 1 || needs_frame(compilation_.graph)) {
        // With the return address, a frame keeps the stack aligned for C++.
        compiled.frame_size = static_cast<uint32_t>(
            align_up((locations_.stack_words() + 1) * sizeof(Slot), kStackAlignment) - sizeof(Slot));
        if (compiled.frame_size > kMaxFrameSize) throw Bailout{"its frame is too large"};
        sub(rsp, compiled.frame_size);
    }
    plan_jumps();
    emit_parameters();

    std::vector<Block*> order = with_loops_rotated(live_.order);
    std::erase_if(order, [&](const Block* block) { return destinations_[block->index] != block; });
    for (size_t index = 0; index < order.size(); ++index) {
        const Loop* loop = order[index]->loop;
        const bool starts_loop = index > 0 && loop != nullptr && !loop->contains(order[index - 1]);
        if (starts_loop && !loop->has_inner_loops &&
            loop->header->frequency >= kLeastRoundsToAlign * loop->preheader().frequency &&
            order[index]->frequency * kLeastRoundsToAlign >= loop->header->frequency && !takes_notes()) {
            align(asmjit::AlignMode::kCode, kLoopAlignment);
        }
        next_block_ = index + 1 < order.size() ? order[index + 1] : nullptr;
        emit_block(*order[index]);
    }
    compiled.hot_size = offset();
    emit_cold_paths();
    instructions_size_ = offset();
    for (const auto& emit_data : data_) emit_data();
    tables_.finish();
}

void Emitter::emit_parameters() {
    const Block& entry = *compilation_.graph.blocks.front();
    const bool is_osr = compilation_.task.osr_bci.has_value();
    ParallelMove moves;
    for (const Node* node : entry.nodes) {
        if (!node->is(Op::kParameter)) continue;
        const auto slot = static_cast<uint32_t>(node->bits);
        const Move move{node, is_osr ? Location{Location::Kind::kArgument, slot} : Location::of_argument(slot),
                        locations_.at(*node, 0)};
        if (move.from != move.to) moves.push_back(move);
        // A slot's upper half is undefined.
        if (move.from == move.to && node->type == Type::kInt) mov(gpd(move.to.index), gpd(move.to.index));
    }
    emit_moves(std::move(moves));
    for (const Node* node : entry.nodes) {
        const std::optional<Move> store =
            node->is(Op::kParameter) ? locations_.store_at_definition(*node) : std::nullopt;
        if (store) emit_move(*store);
    }
}

void Emitter::emit_block(Block& block) {
    if (takes_notes() && block.is_loop_header()) add_note(CodeNote::Kind::kLabel, "loop");
    bind(labels_[block.index]);
    position_ = live_.block_ranges[block.index].from;
    emit_moves(edge_moves_[block.index]);
    for (const Node* phi : block.phis) {
        if (const std::optional<Move> store = locations_.store_at_definition(*phi)) emit_move(*store);
    }
    for (Node* node : block.nodes) {
        node_ = node;
        position_ += kPositionsPerNode;
        emit_moves(locations_.moves_before(position_));
        for (const Move& store : locations_.stores_before(position_)) emit_move(store);
        if (lowering_.is_folded(*node) || node->is(Op::kParameter)) continue;
        if (takes_notes() && !node->is(Op::kGoto)) note_source();
        emit_node(*node);
        const std::optional<Move> store =
            node->type == Type::kVoid ? std::nullopt : locations_.store_at_definition(*node);
        if (store) emit_move(*store);
    }
}

void Emitter::emit_node(Node& node) {
    using enum Op;
    switch (node.op) {
        case kSelect: return emit_select(node);
        case kCurrentThread: return copy(result_gp(), thread_field(offsetof(JavaThread, thread_object)));
        case kComponentOf: return copy(result_gp(), field_at(gp(*node.inputs[0]).r64(), offsetof(Class, component), 4));
        case kMirrorOf: return copy(result_gp(), field_at(gp(*node.inputs[0]).r64(), offsetof(Class, mirror)));
        case kClassOf:
        case kArrayLength: return copy(result_gp(), address_of(node));
        case kLoad:
        case kWatch: return emit_load(node);
        case kCatchUp: return emit_catch_up(node);
        case kStore: return emit_store(node);
        case kCompareAndSet:
        case kCompareAndExchange:
        case kGetAndAdd:
        case kGetAndSet: return emit_atomic(node);
        case kFence: return note("a fence: the compiler moves no access across it");
        case kStoreLoadBarrier: return barrier(Barrier::kStoreLoad);
        case kSpinWait: pause(); return;
        case kNew: return emit_new(*node.klass, result_gp());
        case kBox: return emit_box(node);
        case kVectorLoop: return emit_vector_loop(node);
        case kNewArray: return emit_new_array(node);
        case kMonitorEnter: return emit_monitor_enter(node);
        case kMonitorExit: return emit_monitor_exit(node);
        case kCall: return emit_call(node);
        case kCallRuntime:
        case kCallLeaf: return emit_cpp_call(node);
        case kPendingException:
            note("has the call thrown?");
            return copy(result_gp(), thread_field(offsetof(JavaThread, pending_exception)));
        case kClearException: mov(thread_field(offsetof(JavaThread, pending_exception)), 0); return;
        case kGuard: return emit_guard(node);
        case kPoll: return emit_poll(node);
        case kGoto: emit_moves(goto_moves_[node.block->index]); return jump_to(*node.block->successors[0]);
        case kIf: return emit_branch(node);
        case kSwitch: return emit_switch(node, node.cases);
        case kReturn:
        case kUnwind: return emit_return(node);
        case kDeoptimize: return emit_trap();
        case kUnreachable: ud2(); return;
        default: return emit_arithmetic(node);
    }
}

Label Emitter::cold(const char* name, std::function<void()> body) {
    return cold_paths_.emplace_back(ColdPath{name, newLabel(), node_, position_, std::move(body)}).label;
}

void Emitter::emit_cold_paths() {
    if (!cold_paths_.empty()) add_note(CodeNote::Kind::kRarePaths, "");
    // A cold path may add more of them.
    for (size_t index = 0; index < cold_paths_.size(); ++index) {  // NOLINT(modernize-loop-convert)
        const ColdPath path = std::move(cold_paths_[index]);
        node_ = path.node;
        position_ = path.position;
        if (takes_notes()) note_source();
        bind_as(path.label, path.name);
        path.body();
    }
}

void Emitter::leave_frame() {
    if (compilation_.compiled.frame_size != 0) add(rsp, compilation_.compiled.frame_size);
}

void Emitter::jump_to(const Block& target) {
    if (destinations_[target.index] != next_block_) jmp(label_of(target));
}

void Emitter::far_transfer(bool is_call, uint32_t address, std::string_view name) {
    constexpr uint8_t kCallOpcode = 0xe8;
    constexpr uint8_t kJumpOpcode = 0xe9;
    add_note(CodeNote::Kind::kCallee, name);
    embedUInt8(is_call ? kCallOpcode : kJumpOpcode);
    embedUInt32(0);
    far_targets_.push_back({offset(), address});
}

void Emitter::record_safepoint(Safepoint::Kind kind) {
    tables_.add(*node_, position_, kind, static_cast<uint32_t>(offset()));
}

bool Emitter::copy_to_code_cache() {
    CompiledMethod& compiled = compilation_.compiled;
    const std::span<const uint8_t> code = finished_code();
    if (!allocate_code(compiled, code.size(), compilation_.options.code_cache_size)) return false;
    std::ranges::copy(code, compiled.code.begin());
    const uint32_t start = low_address(compiled.code.data());
    for (const auto [end_offset, address] : far_targets_) {
        const auto distance = static_cast<uint32_t>(address - start - end_offset);
        std::memcpy(&compiled.code[end_offset - sizeof distance], &distance, sizeof distance);
    }
    for (CodeNote& each : compilation_.event.notes) each.address += start;
    compilation_.event.code = compiled.code.first(instructions_size_);
    return true;
}

// ---- Notes for a listing ----

void Emitter::add_note(CodeNote::Kind kind, std::string_view text) {
    if (takes_notes())
        compilation_.event.notes.push_back({kind, static_cast<uint32_t>(offset()), std::string(text), {}});
}

void Emitter::bind_as(const Label& label, const char* name) {
    add_note(CodeNote::Kind::kLabel, name);
    bind(label);
}

void Emitter::note_source() {
    if (node_->origin.scope == nullptr || node_->origin == std::exchange(noted_origin_, node_->origin)) return;
    add_note(CodeNote::Kind::kSource, "");
    compilation_.event.notes.back().source = jit::location_of(node_->origin);
}

bool generate_code(Compilation& compilation) {
    const Lowering lowering(compilation);
    LiveIntervals live = build_live_intervals(compilation.graph, lowering, linear_order(compilation.graph));
    allocate_registers(compilation.graph, live);
    Emitter emitter(compilation, lowering, live);
    emitter.emit_method();
    return emitter.copy_to_code_cache();
}

}  // namespace jmmvm::jit
