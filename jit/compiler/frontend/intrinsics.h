// Library methods that become nodes in place of a call: those that are one instruction on x86, those that bytecode
// cannot express, and the natives that need no frame.
//
// An intrinsic throws nothing. Where the method would, a guard hands the call to the interpreter, and the next
// compilation makes a real call.
#pragma once

#include "jit/compiler/frontend/parser.h"
#include "jit/template/stream/shortcuts.h"
#include "runtime/jdk/known.h"

namespace jmmvm::jit {

class Intrinsics {
public:
    Intrinsics(Parser& parser, const Method& callee, const Arguments& arguments)
        : parser_(parser), out_(parser.out_), graph_(parser.graph_), callee_(callee), arguments_(arguments) {}

    // Nothing if the method is none of them; otherwise its result, which is null for void.
    std::optional<Node*> expand();

private:
    std::optional<Node*> expand_shortcut(const Shortcut& shortcut);
    std::optional<Node*> expand_by_name();
    std::optional<Node*> expand_arithmetic();
    std::optional<Node*> expand_string(Variant variant);
    std::optional<Node*> caller_class();
    std::optional<Node*> box();
    std::optional<Node*> copy_primitives();
    std::optional<Node*> clone_array();
    Node* expand_unsafe(const Shortcut& shortcut);
    Access unsafe_access(BasicType type, Arguments& address) const;

    bool may_guard() const { return !parser_.profile().has_trapped(Trap::kIntrinsic) && !parser_.profile().has_thrown; }
    void guard(const Comparison& comparison) { parser_.guard(comparison, Trap::kIntrinsic); }
    Node* unary(Op op, Type type) { return out_.add(op, type, {arguments_.back()}); }
    Node* fence(MemoryOrder order);
    Node* call_leaf();
    Node* load_referent();
    Node* class_of_mirror(Node* mirror);
    Node* load_string_field(const KnownFieldBase& field);

    Parser& parser_;
    GraphWriter& out_;
    Graph& graph_;
    const Method& callee_;
    const Arguments& arguments_;
};

}  // namespace jmmvm::jit
