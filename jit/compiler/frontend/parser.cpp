// Control flow: blocks, merges, loops, branches, returns and exceptions.
#include "jit/compiler/frontend/parser.h"

#include <algorithm>

#include "jit/compiler/frontend/linked_entries.h"
#include "jit/compiler/ir/simplify.h"
#include "jit/compiler/runtime_calls.h"
#include "runtime/frames/stack_walk.h"
#include "vm/bytecode/reference_maps.h"

namespace jmmvm::jit {
namespace {

using enum Opcode;

// A branch must have gone one way this often before the other way counts as never taken.
constexpr uint32_t kLeastSamples = 20;
// A method whose code has been thrown away this often is compiled without bets.
constexpr uint32_t kMostInvalidations = 24;
constexpr uint32_t kMaxNodes = 60'000;

}  // namespace

Parser::Parser(Frontend& frontend, Method& method, const MethodAnalysis& analysis, const CallContext& context)
    : frontend_(frontend),
      compilation_(frontend.compilation),
      out_(frontend.out),
      graph_(frontend.out.graph),
      method_(method),
      analysis_(analysis),
      profile_(compilation_.profile(method)),
      context_(context),
      scope_(graph_.make<InlineScope>(&method, out_.origin.scope, out_.origin.bci)),
      trusts_profile_(compilation_.profile(*compilation_.task.method).invalidations < kMostInvalidations),
      entries_(analysis.blocks.in_order().size()) {
    frame_.slots.resize(code().max_locals + code().max_stack + 1);
    frame_.source_locals.resize(frame_.slots.size(), kNoLocal);
    frame_.top = code().max_locals;
    start_instruction(analysis.blocks.in_order().front()->start);
}

// ---- Entering ----

Exits Parser::parse(const Arguments& arguments) {
    for (uint32_t slot = 0; Node * argument : arguments) {
        // A method handle may pass more than its target takes.
        if (slot < method_.argument_slots) frame_.slots[slot] = argument;
        slot += slot_count(argument->type);
    }
    if (context_.caller == nullptr) out_.add(Op::kPoll, Type::kVoid, {})->state = state(Resume::kEntry, frame_.top);
    if (method_.flags.is_synchronized()) {
        enter_monitor(method_.flags.is_static() ? frontend_.constants.mirror_of(*method_.holder) : arguments.front(),
                      state(Resume::kEntry, frame_.top));
    }
    return parse_blocks();
}

// The interpreter passes its locals and then its locked objects, as arguments.
Exits Parser::parse_from_loop(uint32_t lock_count) {
    if (reference_maps_of(method_).at(bci_).stack_depth() != 0) throw Bailout{"the operand stack is not empty"};
    const auto parameter = [&](uint32_t slot, Type type) {
        Node* node = out_.add(Op::kParameter, type, {});
        node->bits = slot;
        return node;
    };
    for (uint32_t local = 0; local < code().max_locals; ++local) {
        if (!analysis_.live_locals.is_live(bci_, local)) continue;
        frame_.slots[local] = parameter(local, analysis_.live_locals.type_of_live(bci_, local));
    }
    for (uint32_t index = 0; index < lock_count; ++index) {
        frame_.locks.push_back(parameter(code().max_locals + index, Type::kReference));
        frame_.locks.back()->stamp = Stamp::non_null();
    }
    return parse_blocks();
}

// ---- Blocks ----

Exits Parser::parse_blocks() {
    entries_.front().edges.push_back({out_.leave(), std::move(frame_)});
    for (const BytecodeBlock* block : analysis_.blocks.in_order()) {
        if (entries_[block->index].edges.empty()) continue;
        if (graph_.node_count() > kMaxNodes) throw Bailout{"its graph is too large"};
        block_ = block;
        merge_edges(*block);
        if (block->is_loop_header && out_.is_live()) open_loop(*block);
        parse_from(block->start);
    }
    return std::move(exits_);
}

void Parser::merge_edges(const BytecodeBlock& block) {
    std::vector<Edge> edges = std::move(entries_[block.index].edges);
    std::vector<Path> paths;
    for (const Edge& edge : edges) {
        if (edge.frame.locks != edges.front().frame.locks) throw Bailout{"its locks are not nested"};
        paths.push_back(edge.path);
    }
    out_.origin = {&scope_, block.start};
    out_.join(paths);
    frame_ = std::move(edges.front().frame);
    std::ranges::fill(frame_.source_locals, kNoLocal);
    std::vector<Node*> values(edges.size());
    for (uint32_t slot = 0; slot < frame_.top; ++slot) {
        if (slot < code().max_locals && !analysis_.live_locals.is_live(block.start, slot)) {
            frame_.slots[slot] = nullptr;
        } else if (edges.size() > 1) {
            values.front() = frame_.slots[slot];
            for (size_t index = 1; index < edges.size(); ++index) values[index] = edges[index].frame.slots[slot];
            frame_.slots[slot] = out_.merge(paths, values);
        }
    }
}

// The back edges are yet to come, so every slot that the loop may change gets a phi now.
void Parser::open_loop(const BytecodeBlock& header) {
    start_instruction(header.start);
    out_.add(Op::kLoopEntry, Type::kVoid, {})->state = state_before();
    BlockEntry& entry = entries_[header.index];
    entry.loop_header = &graph_.new_block();
    entry.locks = frame_.locks;
    out_.jump_to(*entry.loop_header);
    out_.enter({entry.loop_header, out_.facts.place()});
    for (uint32_t slot = 0; slot < frame_.top; ++slot) {
        Node*& value = frame_.slots[slot];
        if (value == nullptr || (slot < code().max_locals && !header.assigned_in_loop[slot])) continue;
        value = graph_.new_phi(*entry.loop_header, value->type, {&value, 1});
        entry.loop_phis.emplace_back(slot, value);
    }
    out_.add(Op::kPoll, Type::kVoid, {})->state = state(Resume::kBefore, frame_.top);
}

void Parser::jump_to(uint32_t bci) {
    if (!out_.is_live()) return;
    // Each way to a return keeps its own result, so that the caller's test of it can be decided on each.
    if (Instruction(code().bytecode, bci).flow() == Flow::kReturn && frame_.locks.empty() &&
        context_.caller != nullptr) {
        const uint32_t top = frame_.top;
        parse_return(Instruction(code().bytecode, bci).opcode());
        frame_.top = top;
        return;
    }
    BlockEntry& entry = entries_[BytecodeBlocks::successor_at(*block_, bci).index];
    if (entry.loop_header == nullptr) return entry.edges.push_back({out_.leave(), frame_});
    if (frame_.locks != entry.locks) throw Bailout{"its locks are not nested"};
    for (const auto& [slot, phi] : entry.loop_phis) {
        if (frame_.slots[slot] == nullptr || frame_.slots[slot]->type != phi->type)
            throw Bailout{"a loop changes a slot's type"};
        graph_.add_phi_input(*phi, frame_.slots[slot]);
    }
    out_.jump_to(*entry.loop_header);
}

void Parser::start_instruction(uint32_t bci) {
    bci_ = bci;
    top_before_ = frame_.top;
    state_before_ = nullptr;
    out_.origin = {&scope_, bci};
}

void Parser::parse_from(uint32_t bci) {
    while (out_.is_live()) {
        const Instruction instruction(code().bytecode, bci);
        start_instruction(bci);
        const bool has_history = profile_.calls != 0 && !compilation_.options.compiles_at_first_call;
        if (has_history && profile().is_unrun && may_speculate(Trap::kUnreached)) return trap(Trap::kUnreached);
        parse_instruction(instruction);
        bci = instruction.next_bci();
        if (analysis_.blocks.is_target(bci)) return jump_to(bci);
    }
}

void Parser::parse_instruction(const Instruction& instruction) {
    const Opcode opcode = instruction.opcode();
    const OpcodeInfo& info = instruction.info();
    if (is_local_load(opcode)) return push(frame_.slots[instruction.local_index()], instruction.local_index());
    if (is_local_store(opcode))
        return store_local(instruction.local_index(), pop(info.popped_slots == 2 ? Type::kLong : Type::kInt));
    if (is_between(opcode, aconst_null, ldc2_w)) return push_constant(instruction);
    if (is_invoke(opcode)) return parse_invoke(instruction);
    if (is_field_access(opcode)) return access_field(instruction);
    if (is_array_load(opcode) || is_array_store(opcode)) return access_element(opcode);
    if (is_shuffle(opcode)) return shuffle(info);
    if (opcode == iinc) {
        Node*& local = frame_.slots[instruction.local_index()];
        local = out_.binary(Op::kAdd, local, graph_.int_constant(instruction.immediate()));
        return;
    }
    if (is_between(opcode, iadd, i2s)) return calculate(opcode);
    if (is_between(opcode, lcmp, dcmpg)) return compare(instruction);
    switch (info.flow) {
        case Flow::kBranch: return parse_branch(instruction);
        case Flow::kGoto: return jump_to(instruction.branch_target());
        case Flow::kSwitch: return parse_switch(instruction.switch_table());
        case Flow::kReturn: return parse_return(opcode);
        case Flow::kThrow: return parse_throw();
        default: return use_object(instruction);
    }
}

double Parser::frequency() const {
    const double entries = context_.caller == nullptr && compilation_.task.osr_bci
                               ? analysis_.blocks.in_order().front()->count
                               : profile_.calls;
    return entries == 0 ? context_.frequency : context_.frequency * block_->count / entries;
}

// ---- Branches ----

void Parser::parse_branch(const Instruction& instruction) {
    const std::string_view pops = instruction.info().pops;
    const Type type = pops.front() == 'A' ? Type::kReference : Type::kInt;
    Node* right = pops.size() == 2 ? pop(type) : graph_.constant(type, 0);
    Node* left = pop(type);
    // The conditions come in pairs, each followed by its opposite: eq ne, lt ge, gt le.
    const Opcode opcode = instruction.opcode();
    const int condition = opcode >= ifnull ? opcode_distance(ifnull, opcode) : opcode_distance(ifeq, opcode) % 6;
    if (condition >= 4) std::swap(left, right);
    branch({condition < 2 ? Test::kEqual : Test::kLess, left, right, condition % 2 != 0}, instruction);
}

void Parser::branch(const Comparison& comparison, const Instruction& instruction) {
    const double taken = profile().taken;
    const double not_taken = profile().not_taken;
    const bool is_one_sided = std::min(taken, not_taken) == 0 && taken + not_taken >= kLeastSamples;
    const bool is_decided = out_.facts.decide(simplify(graph_, comparison)).has_value();
    if (is_one_sided && !is_decided && may_speculate(Trap::kUnreached)) {
        guard(taken == 0 ? !comparison : comparison, Trap::kUnreached);
        return jump_to(taken == 0 ? instruction.next_bci() : instruction.branch_target());
    }
    const Path to_target =
        out_.branch_off(comparison, std::clamp((taken + 0.5) / (taken + not_taken + 1), kRarely, 1 - kRarely));
    jump_to(instruction.next_bci());
    out_.enter(to_target);
    jump_to(instruction.branch_target());
}

void Parser::parse_switch(const SwitchTable& table) {
    Node* key = pop(Type::kInt);
    if (key->is_constant()) return jump_to(table.target_for(static_cast<int32_t>(key->bits)));
    std::vector<uint32_t> targets{table.default_target()};
    std::vector<SwitchCase> cases;
    for (uint32_t index = 0; index < table.size(); ++index) {
        const auto successor = static_cast<uint32_t>(std::ranges::find(targets, table.target(index)) - targets.begin());
        if (successor == targets.size()) targets.push_back(table.target(index));
        if (successor != 0) cases.push_back({table.key(index), successor});
    }
    if (cases.empty()) return jump_to(table.default_target());
    Node* node = out_.new_node(Op::kSwitch, Type::kVoid, {key});
    node->cases = graph_.copy<SwitchCase>(cases);
    const std::vector<Path> successors = out_.end(node, targets.size());
    for (size_t index = 0; index < targets.size(); ++index) {
        out_.enter(successors[index]);
        jump_to(targets[index]);
    }
}

// ---- Returns and exceptions ----

void Parser::parse_return(Opcode opcode) {
    if (frame_.locks.size() != (method_.flags.is_synchronized() ? 1 : 0)) throw Bailout{"it returns with a lock held"};
    Node* result = opcode == return_ ? nullptr : out_.narrow(pop(type_of(method_.return_type)), method_.return_type);
    if (method_.flags.is_synchronized()) exit_monitor();
    // A constructor's final fields need no barrier here: no pass moves a store, and x86 keeps stores in order.
    if (out_.is_live()) exits_.returns.push_back(out_.leave(result));
}

void Parser::parse_throw() {
    Node* exception = pop_reference();
    if (!profile().has_thrown) return trap(Trap::kUnreached);
    require_non_null(exception);
    dispatch_exception(exception);
}

// JVMS 2.10: tries this method's handlers in turn, and then leaves the exception to the caller. It ends the path.
void Parser::dispatch_exception(Node* exception) {
    if (!out_.is_live()) return;
    const AbstractFrame at_instruction = frame_;
    frame_.top = code().max_locals;
    out_.facts.assume(exception, Stamp::non_null());
    const auto leave_to_interpreter = [&] {
        Call call;
        call.function = kThrowObject.function;
        call.name = kThrowObject.name;
        add_call(Op::kCallRuntime, Type::kVoid, call, {&exception, 1});
        out_.end(out_.new_node(Op::kUnreachable, Type::kVoid, {}));
    };
    if (!profile().has_thrown) leave_to_interpreter();
    for (size_t index = 0; index < code().handler_count() && out_.is_live(); ++index) {
        const ExceptionHandler handler = code().handler(index);
        if (bci_ < handler.start || bci_ >= handler.end) continue;
        const Class* caught = handler.catch_type == 0 ? nullptr : linked_class(*method_.holder, handler.catch_type);
        if (handler.catch_type != 0 && caught == nullptr) {
            leave_to_interpreter();
            break;
        }
        const Path other =
            caught == nullptr
                ? Path{}
                : out_.branch_off(!Comparison{Test::kInstanceOf, exception, graph_.class_constant(*caught)}, 0.25);
        push(exception);
        jump_to(handler.handler);
        frame_.top = code().max_locals;
        out_.enter(other);
    }
    if (out_.is_live() && frame_.locks.size() != (method_.flags.is_synchronized() ? 1 : 0)) leave_to_interpreter();
    if (out_.is_live()) {
        if (method_.flags.is_synchronized()) exit_monitor();
        exits_.throws.push_back(out_.leave(exception));
    }
    frame_ = at_instruction;
}

// ---- Leaving compiled code ----

FrameState* Parser::state(Resume resume, uint32_t top) {
    const std::span<Node*> values = graph_.make_array<Node*>(top + frame_.locks.size());
    for (uint32_t slot = 0; slot < top; ++slot) {
        const bool is_local = slot < code().max_locals;
        if (!is_local || resume == Resume::kEntry || analysis_.live_locals.is_live(bci_, slot))
            values[slot] = frame_.slots[slot];
        const int32_t source = is_local ? kNoLocal : frame_.source_locals[slot];
        if (source != kNoLocal) values[source] = frame_.slots[source];
    }
    std::ranges::copy(frame_.locks, values.begin() + top);
    return &graph_.make<FrameState>(Origin{&scope_, bci_}, resume, static_cast<uint16_t>(frame_.locks.size()),
                                    context_.state, values);
}

// Popping only lowers the top, so the operands are still in their slots.
FrameState* Parser::state_before() {
    if (state_before_ == nullptr) state_before_ = state(Resume::kBefore, top_before_);
    return state_before_;
}

void Parser::trap(Trap reason) {
    Node* node = out_.new_node(Op::kDeoptimize, Type::kVoid, {});
    node->state = state_before();
    node->trap = reason;
    out_.end(node);
}

void Parser::guard(Comparison comparison, Trap reason) {
    comparison = simplify(graph_, comparison);
    if (const std::optional<bool> holds = out_.facts.decide(comparison)) {
        if (!*holds) trap(reason);
        return;
    }
    Node* node = out_.add(Op::kGuard, Type::kVoid, {comparison.left, comparison.right});
    node->set_comparison(comparison);
    node->state = state_before();
    node->trap = reason;
    out_.facts.assume(comparison);
}

void Parser::require(const Comparison& comparison, const RuntimeFunction& thrower,
                     std::initializer_list<Node*> arguments) {
    // A call that has thrown has most likely not failed its own null check.
    const bool is_call = is_invoke(Instruction(code().bytecode, bci_).opcode());
    if (!profile().has_thrown || (is_call && !profile().has_trapped(Trap::kCheck)))
        return guard(comparison, Trap::kCheck);
    const Path passed = out_.branch_off(comparison, 1 - kRarely);
    if (out_.is_live()) {
        call_runtime(thrower, Type::kVoid, arguments);
        out_.end(out_.new_node(Op::kUnreachable, Type::kVoid, {}));
    }
    out_.enter(passed);
}

void Parser::require_non_null(Node* object) { require(!out_.is_null(object), kThrowNullPointer); }

Node* Parser::add_call(Op op, Type type, const Call& call, std::span<Node* const> arguments) {
    Node* node = graph_.new_node(op, type, arguments, out_.origin);
    node->call = &graph_.make<Call>(call);
    if (op != Op::kCallLeaf) node->state = state_after();
    out_.add(node);
    if (call.catches && out_.is_live()) {
        Node* exception = out_.add(Op::kPendingException, Type::kReference, {});
        const Path returned = out_.branch_off(out_.is_null(exception), 1 - kRarely);
        out_.add(Op::kClearException, Type::kVoid, {});
        dispatch_exception(exception);
        out_.enter(returned);
    }
    return node;
}

Node* Parser::call_runtime(const RuntimeFunction& function, Type type, std::span<Node* const> arguments) {
    Call call;
    call.catches = profile().has_thrown;
    call.function = function.function;
    call.name = function.name;
    return add_call(Op::kCallRuntime, type, call, arguments);
}

Node* Parser::call_leaf(const RuntimeFunction& function, Type type, std::span<Node* const> arguments,
                        bool keeps_memory) {
    Call call;
    call.keeps_memory = keeps_memory;
    call.function = function.function;
    call.name = function.name;
    return add_call(Op::kCallLeaf, type, call, arguments);
}

}  // namespace jmmvm::jit
