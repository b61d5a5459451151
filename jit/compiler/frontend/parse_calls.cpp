// From an invoke to its callees. A virtual call is made direct in the first of these ways that works:
//
//  1. The receiver's class is known, as that of a new object or a constant is.
//  2. No linked class overrides the method (class hierarchy analysis). Linking one that does invalidates the code.
//  3. The profile has seen few classes. The code tests for each, and deoptimises or dispatches for any other.
#include <algorithm>

#include "jit/code/code_cache.h"
#include "jit/compiler/frontend/inlining_policy.h"
#include "jit/compiler/frontend/intrinsics.h"
#include "jit/compiler/frontend/linked_entries.h"
#include "jit/compiler/frontend/parser.h"
#include "runtime/classes/core_classes.h"
#include "runtime/invoke/call_sites.h"
#include "runtime/invoke/linkers.h"
#include "runtime/invoke/member_name.h"
#include "runtime/threads/safepoint.h"

namespace jmmvm::jit {
namespace {

using enum Opcode;

// A class of receiver is worth a test of its own from this share of the calls.
constexpr double kLeastShare = 0.1;
// Below this share it is taken for history, such as the VM's boot.
constexpr double kNegligibleShare = 0.001;
constexpr size_t kMostSeparateReturns = 8;

// Null if a call on this class has never been made, or would throw.
Method* select_callee(Class& receiver, Selector selector, bool is_interface) {
    Method& method = selector.method();
    if (!receiver.is_linked() || !receiver.is_subtype_of(*method.holder)) return nullptr;
    if (is_interface || method.vtable_index == Method::kNoVtableIndex) return receiver.dispatch_table.find(selector);
    return receiver.vtable()[method.vtable_index];
}

// A collection may unload the classes of a profile at any time, but not while this thread is running, and not once the
// code depends on them.
ReceiverProfile read_receivers(Compilation& compilation, const ReceiverProfile& profile) {
    const RunningRegion running(compilation.thread);
    const ReceiverProfile copy = profile;
    for (const ReceiverProfile::Row& row : copy.rows) {
        if (row.klass != 0) depend_on(compilation.compiled, from_low_address<Class>(row.klass));
    }
    return copy;
}

Node* has_finalizer(GraphWriter& out, Graph& graph, Node* object) {
    Node* klass = out.add(Op::kConvert, Type::kLong, {out.add(Op::kClassOf, Type::kInt, {object})});
    Node* address = out.binary(Op::kAdd, klass, graph.long_constant(offsetof(Class, has_finalizer)));
    return out.load({.type = BasicType::kByte, .is_in_no_field = true}, {graph.null(), address},
                    Stamp::any(Type::kInt));
}

}  // namespace

Arguments Parser::pop_arguments(std::string_view descriptor, bool has_receiver) {
    const uint32_t end = frame_.top;
    frame_.top -= parameter_slot_count(descriptor) + (has_receiver ? 1 : 0);
    Arguments arguments;
    for (uint32_t slot = frame_.top; slot < end; slot += slot_count(arguments.back()->type)) {
        arguments.push_back(frame_.slots[slot]);
    }
    if (has_receiver) require_non_null(arguments.front());
    return arguments;
}

void Parser::parse_invoke(const Instruction& instruction) {
    const Opcode opcode = instruction.opcode();
    const uint16_t index = instruction.pool_index();
    const std::string_view descriptor =
        opcode == invokedynamic ? pool().dynamic(index).descriptor : pool().member(index).descriptor;
    if (calls_object_constructor(pool(), instruction)) {
        const Arguments receiver = pop_arguments(descriptor, true);
        const Stamp stamp = out_.facts.stamp_of(receiver.front());
        if (!may_construct_finalizable(method_) || (stamp.is_exact && !stamp.klass->has_finalizer)) return;
        call_results_.push_back(
            out_.branch_off(out_.is_zero(has_finalizer(out_, graph_, receiver.front())), 1 - kRarely));
        Class& object = *core_classes().object;
        emit_call(Call::Dispatch::kDirect, Selector(object, *object.find_declared_method("<init>", "()V")), receiver);
        return continue_after_call(instruction, Type::kVoid);
    }
    const std::optional<Selector> selector =
        opcode == invokedynamic ? std::nullopt : linked_method(method_, instruction);
    if (!selector && opcode != invokedynamic) return trap(Trap::kUnresolved);

    const Arguments arguments = pop_arguments(descriptor, opcode != invokestatic && opcode != invokedynamic);
    if (!selector || selector->method().is_signature_polymorphic) {
        invoke_linked_site(arguments);
    } else if (opcode == invokevirtual || opcode == invokeinterface) {
        invoke_virtual(*selector, opcode == invokeinterface, arguments);
    } else {
        if (opcode == invokestatic) require_initialized(*selector->method().holder);
        invoke_directly(selector->method(), arguments);
    }
    continue_after_call(instruction, type_of(basic_type_of(return_descriptor(descriptor))));
}

// If the result is only tested or returned, each path does that on its own. An inlined `return a < b` has a path with
// 1 and a path with 0, and so the test comes to nothing.
void Parser::continue_after_call(const Instruction& instruction, Type result) {
    std::vector<Path> paths = std::exchange(call_results_, {});
    if (result == Type::kVoid) {
        for (Path& path : paths) path.value = nullptr;
    }
    const Instruction next(code().bytecode, instruction.next_bci());
    const bool is_consumed = (next.flow() == Flow::kBranch && next.info().pops.size() == 1) ||
                             (next.flow() == Flow::kReturn && frame_.locks.empty() && context_.caller != nullptr);
    const auto constants = std::ranges::count_if(
        paths, [](const Path& path) { return path.value != nullptr && path.value->is_constant(); });
    if (!is_consumed || analysis_.blocks.is_target(next.bci()) || constants == 0 ||
        paths.size() > kMostSeparateReturns) {
        if (Node* value = out_.join(paths)) push(value);
        return;
    }
    const uint32_t top = frame_.top;
    for (const Path& path : paths) {
        out_.enter(path);
        frame_.top = top;
        push(path.value);
        start_instruction(next.bci());
        parse_instruction(next);
    }
}

void Parser::invoke_linked_site(Arguments arguments) {
    const CallSite* site = linked_call_site(method_, bci_);
    if (site == nullptr) return trap(Trap::kUnresolved);
    if (site->appendix != nullptr) arguments.push_back(frontend_.constants.object_in(site->appendix));
    invoke_directly(*site->target, arguments);
}

Method* Parser::sole_callee(Selector selector, bool is_interface, const Stamp& receiver) {
    Method& method = selector.method();
    if (!is_interface && !method.can_be_overridden()) return &method;
    if (receiver.is_exact) return select_callee(*receiver.klass, selector, is_interface);
    if (is_interface || method.vtable_index == Method::kNoVtableIndex) return nullptr;
    const bool is_narrower = receiver.klass != nullptr && !receiver.klass->is_interface() &&
                             receiver.klass->is_subtype_of(selector.named_class());
    Class& bound = is_narrower ? *receiver.klass : selector.named_class();
    Method* callee = bound.is_array() ? nullptr : select_callee(bound, selector, false);
    if (callee == nullptr || callee->flags.is_abstract() || callee->vtable_index == Method::kNoVtableIndex ||
        callee->is_overridden) {
        return nullptr;
    }
    if (callee->can_be_overridden()) compilation_.compiled.never_overridden.push_back(callee);
    return callee;
}

void Parser::invoke_virtual(Selector selector, bool is_interface, const Arguments& arguments) {
    if (!out_.is_live()) return;
    if (Method* callee = sole_callee(selector, is_interface, out_.facts.stamp_of(arguments.front()))) {
        return invoke_directly(*callee, arguments);
    }
    if (invoke_common_receivers(selector, is_interface, arguments)) return;
    if (compilation_.details.remarks) {
        compilation_.remark(Remark::Kind::kNotInlined, out_.origin, name_for_remarks(selector.method()),
                            "virtual call");
    }
    const bool uses_vtable = !is_interface && selector.method().vtable_index != Method::kNoVtableIndex;
    emit_call(uses_vtable ? Call::Dispatch::kVirtual : Call::Dispatch::kInterface, selector, arguments);
}

// Returns whether no path is left for other receivers.
bool Parser::invoke_common_receivers(Selector selector, bool is_interface, const Arguments& arguments) {
    if (profile().receivers == nullptr) return false;
    ReceiverProfile seen = read_receivers(compilation_, *profile().receivers);
    std::ranges::sort(seen.rows, std::greater(), &ReceiverProfile::Row::count);
    // A miss has also cost each row a count.
    double total = static_cast<double>(seen.misses) * (ReceiverProfile::kRows + 1);
    for (const ReceiverProfile::Row& row : seen.rows) total += std::max(row.count, 0);

    double left = total;
    for (const ReceiverProfile::Row& row : seen.rows) {
        if (row.count <= 0 || row.klass == 0) break;
        const double count = static_cast<double>(row.count) + seen.misses;
        const bool is_last = left - count <= total * kNegligibleShare && may_speculate(Trap::kReceiverClass);
        if (count < total * kLeastShare && !is_last) break;
        Class& klass = *from_low_address<Class>(row.klass);
        Method* callee = select_callee(klass, selector, is_interface);
        const Comparison is_of_class{Test::kEqual, out_.add(Op::kClassOf, Type::kInt, {arguments.front()}),
                                     graph_.class_constant(klass)};
        // The profile is the method's, so it may hold classes that cannot come from this caller.
        if (callee == nullptr || out_.facts.decide(is_of_class) == false) continue;
        if (is_last) guard(is_of_class, Trap::kReceiverClass);
        const Path other = is_last ? Path{} : out_.branch_off(!is_of_class, std::max(1 - count / left, kRarely));
        invoke_directly(*callee, arguments, count / total);
        out_.enter(other);
        if (!out_.is_live()) return true;
        left -= count;
    }
    return false;
}

void Parser::invoke_directly(Method& callee, const Arguments& arguments, double share) {
    if (!out_.is_live()) return;
    if (callee.kind == MethodKind::kLinker && invoke_through_linker(callee, arguments)) return;
    if (const std::optional<Node*> result = Intrinsics(*this, callee, arguments).expand()) {
        if (compilation_.details.remarks)
            compilation_.remark(Remark::Kind::kInlined, out_.origin, name_for_remarks(callee), "intrinsic");
        if (out_.is_live()) call_results_.push_back(out_.leave(*result));
        return;
    }
    const InliningDecision decision = InliningPolicy(*this).decide(callee, arguments, frequency() * share);
    if (compilation_.details.remarks) {
        compilation_.remark(decision.inlines ? Remark::Kind::kInlined : Remark::Kind::kNotInlined, out_.origin,
                            name_for_remarks(callee), std::string(decision.reason));
    }
    if (decision.inlines) return inline_call(callee, arguments, frequency() * share);
    emit_call(Call::Dispatch::kDirect, Selector(*callee.holder, callee), arguments);
}

// A constant method handle or MemberName says where its linker leads.
bool Parser::invoke_through_linker(const Method& linker, Arguments arguments) {
    const LinkerKind kind = linker_kind(linker);
    const Node& handle = kind == LinkerKind::kInvokeBasic ? *arguments.front() : *arguments.back();
    if (!handle.is_constant() || handle.is_null()) return false;
    Method* target = nullptr;
    const Class* named = nullptr;
    frontend_.constants.inspect(handle, [&](const Object* object) {
        target = kind == LinkerKind::kInvokeBasic ? entry_of_method_handle(object) : method_of_member_name(object);
        depend_on(compilation_.compiled, target);  // A handle may get another form.
        if (kind != LinkerKind::kInvokeBasic) named = &class_of_mirror(kMemberNameClass.get(object));
    });
    if (kind != LinkerKind::kInvokeBasic) arguments.pop_back();
    if (kind > LinkerKind::kStatic) require_non_null(arguments.front());
    if (kind >= LinkerKind::kVirtual) {
        invoke_virtual(Selector(*named, *target), false, arguments);
    } else {
        invoke_directly(*target, arguments);
    }
    return true;
}

void Parser::inline_call(Method& callee, const Arguments& arguments, double frequency) {
    Exits exits =
        Parser(frontend_, callee, frontend_.analysis_of(callee), {this, state_after(), frequency}).parse(arguments);
    out_.origin = {&scope_, bci_};
    if (Node* exception = out_.join(exits.throws)) dispatch_exception(exception);
    call_results_.insert(call_results_.end(), exits.returns.begin(), exits.returns.end());
}

void Parser::emit_call(Call::Dispatch dispatch, Selector selector, const Arguments& arguments) {
    const Method& callee = selector.method();
    Call call;
    call.dispatch = dispatch;
    call.selector = selector;
    call.catches = profile().has_thrown;
    Node* node = add_call(Op::kCall, type_of(callee.return_type), call, arguments);
    if (callee.kind != MethodKind::kLinker)
        node->stamp = declared_stamp(*callee.holder, return_descriptor(callee.descriptor()));
    if (out_.is_live()) call_results_.push_back(out_.leave(node->type == Type::kVoid ? nullptr : node));
}

}  // namespace jmmvm::jit
