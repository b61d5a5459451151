// Runs one method's bytecode abstractly: where the interpreter's frame would hold a value, the parser's holds the node
// that computes it. An inlined callee gets a parser of its own, which writes on in the same graph.
//
//   parser.cpp            blocks, merges, loops, branches, returns and exceptions
//   parse_arithmetic.cpp  constants, locals, the operand stack and arithmetic
//   parse_objects.cpp     fields, arrays, allocation, type checks and monitors
//   parse_calls.cpp       from an invoke to its possible callees
//   inlining_policy.cpp   which of those to inline
//   intrinsics.cpp        library methods that become nodes
//
// An instruction pops its operands, makes its checks, has its effect and pushes its result, in that order. So a guard
// can always hand the interpreter the frame as it was before the instruction.
#pragma once

#include <memory>

#include "jit/compiler/compilation.h"
#include "jit/compiler/frontend/bytecode_blocks.h"
#include "jit/compiler/frontend/graph_writer.h"
#include "jit/compiler/frontend/heap_constants.h"
#include "jit/compiler/frontend/live_locals.h"
#include "vm/bytecode/instruction.h"
#include "vm/objects/class.h"

namespace jmmvm::jit {

struct MethodAnalysis {
    MethodAnalysis(const Code& code, const MethodProfile& profile, std::optional<uint32_t> osr_bci)
        : blocks(code, profile, osr_bci), live_locals(code) {}

    BytecodeBlocks blocks;
    LiveLocals live_locals;
};

// What the parsers of one compilation share.
struct Frontend {
    explicit Frontend(Compilation& current) : compilation(current), out(current.graph), constants(current) {}

    const MethodAnalysis& analysis_of(const Method& method);

    Compilation& compilation;
    GraphWriter out;
    HeapConstants constants;
    std::unordered_map<const Method*, std::unique_ptr<MethodAnalysis>> analyses;
    // What constructors have put into the trusted final fields of new objects, such as a lambda's captures.
    std::map<std::pair<const Node*, const Field*>, Node*> final_fields;
};

// Each path brings the result, or the exception.
struct Exits {
    std::vector<Path> returns;
    std::vector<Path> throws;
};

using Arguments = std::vector<Node*>;  // One for each, however many slots it takes.

// A function of jit/compiler/runtime_calls.h.
struct RuntimeFunction;

class Parser {
public:
    // Where a method is inlined, and how often that call is made for each call of the compiled method.
    struct CallContext {
        const Parser* caller = nullptr;
        FrameState* state = nullptr;
        double frequency = 1;
    };

    Parser(Frontend& frontend, Method& method, const MethodAnalysis& analysis, const CallContext& context);

    Exits parse(const Arguments& arguments);
    Exits parse_from_loop(uint32_t lock_count);

private:
    friend class InliningPolicy;
    friend class Intrinsics;

    static constexpr int32_t kNoLocal = -1;
    static constexpr double kRarely = 1e-4;

    struct AbstractFrame {
        std::vector<Node*> slots;  // The locals, then the stack. The second slot of a long or a double is null.
        uint32_t top = 0;
        std::vector<Node*> locks;
        // By slot: the local that a stack entry was loaded from. The template interpreter reads such an entry from that
        // local, so deoptimisation must restore the local even if the bytecode will not read it again.
        std::vector<int32_t> source_locals;
    };

    struct Edge {
        Path path;
        AbstractFrame frame;
    };

    struct BlockEntry {
        std::vector<Edge> edges;
        Block* loop_header = nullptr;
        std::vector<std::pair<uint32_t, Node*>> loop_phis;  // By slot.
        std::vector<Node*> locks;
    };

    // parser.cpp
    Exits parse_blocks();
    void merge_edges(const BytecodeBlock& block);
    void open_loop(const BytecodeBlock& header);
    void parse_from(uint32_t bci);
    void start_instruction(uint32_t bci);
    void parse_instruction(const Instruction& instruction);
    void jump_to(uint32_t bci);
    void parse_branch(const Instruction& instruction);
    void branch(const Comparison& comparison, const Instruction& instruction);
    void parse_switch(const SwitchTable& table);
    void parse_return(Opcode opcode);
    void parse_throw();
    void dispatch_exception(Node* exception);

    // parser.cpp: leaving compiled code
    FrameState* state(Resume resume, uint32_t top);
    FrameState* state_before();
    FrameState* state_after() { return state(Resume::kAfter, frame_.top); }
    void trap(Trap reason);
    void guard(Comparison comparison, Trap reason);
    // One of the checks that make an instruction throw. The function makes the exception.
    void require(const Comparison& comparison, const RuntimeFunction& thrower,
                 std::initializer_list<Node*> arguments = {});
    void require_non_null(Node* object);
    Node* add_call(Op op, Type type, const Call& call, std::span<Node* const> arguments);
    Node* call_runtime(const RuntimeFunction& function, Type type, std::span<Node* const> arguments);
    Node* call_leaf(const RuntimeFunction& function, Type type, std::span<Node* const> arguments,
                    bool keeps_memory = false);

    // parse_arithmetic.cpp
    void push(Node* value, int32_t source_local = kNoLocal);
    Node* pop(Type type);
    Node* pop_reference() { return pop(Type::kReference); }
    void push_constant(const Instruction& instruction);
    void store_local(uint32_t local, Node* value);
    void shuffle(const OpcodeInfo& info);
    void calculate(Opcode opcode);
    void compare(const Instruction& instruction);

    // parse_objects.cpp
    void use_object(const Instruction& instruction);
    void require_initialized(Class& klass);
    Node* load_field(Node* object, const Field& field);
    void store_field(Node* object, const Field& field, Node* value);
    void access_field(const Instruction& instruction);
    Node* array_length(Node* array);
    void access_element(Opcode opcode);
    Node* checked_for_store(Node* array, BasicType type, Node* value);
    void new_instance(Class& klass);
    Node* new_array(Class& array_class, Node* length);
    void new_multi_array(Class& array_class, uint32_t dimensions);
    void check_type(const Instruction& instruction);
    void enter_monitor(Node* object, FrameState* state);
    void exit_monitor();

    // parse_calls.cpp
    void parse_invoke(const Instruction& instruction);
    Arguments pop_arguments(std::string_view descriptor, bool has_receiver);
    void invoke_linked_site(Arguments arguments);
    void invoke_virtual(Selector selector, bool is_interface, const Arguments& arguments);
    Method* sole_callee(Selector selector, bool is_interface, const Stamp& receiver);
    bool invoke_common_receivers(Selector selector, bool is_interface, const Arguments& arguments);
    void invoke_directly(Method& callee, const Arguments& arguments, double share = 1);
    bool invoke_through_linker(const Method& linker, Arguments arguments);
    void inline_call(Method& callee, const Arguments& arguments, double frequency);
    void emit_call(Call::Dispatch dispatch, Selector selector, const Arguments& arguments);
    void continue_after_call(const Instruction& instruction, Type result);

    const Code& code() const { return *method_.code; }
    const ConstantPool& pool() const { return method_.holder->pool(); }
    const BytecodeProfile& profile() const { return profile_.bytecodes[bci_]; }
    // Whether to bet against this trap here. A bet that was lost once is not made again.
    bool may_speculate(Trap trap) const { return trusts_profile_ && !profile().has_trapped(trap); }
    double frequency() const;

    Frontend& frontend_;
    Compilation& compilation_;
    GraphWriter& out_;
    Graph& graph_;
    Method& method_;
    const MethodAnalysis& analysis_;
    const MethodProfile& profile_;
    const CallContext context_;
    const InlineScope& scope_;
    const bool trusts_profile_;

    std::vector<BlockEntry> entries_;  // By block index.
    const BytecodeBlock* block_ = nullptr;
    AbstractFrame frame_;
    uint32_t bci_ = 0;
    uint32_t top_before_ = 0;  // Of the stack, before the current instruction.
    FrameState* state_before_ = nullptr;
    std::vector<Path>
        call_results_;  // Of the current invoke: one for each callee, and for each return of an inlined one.
    Exits exits_;
};

}  // namespace jmmvm::jit
