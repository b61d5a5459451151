// Templates for calls and returns.
//
// An invoke builds the callee's frame above the caller's live slots and jumps to its first instruction. It saves as the
// caller's pc the address of its own last word, so that any return finds the result slot there and the next instruction
// right behind, however many arguments there were.
#include <optional>

#include "jit/template/generators/generators.h"
#include "jit/template/slow_paths.h"
#include "jit/tiering/profile.h"
#include "jit/x64/calling_convention.h"
#include "runtime/natives/native_method.h"

namespace jmmvm::jit {
namespace {

using namespace x86;

constexpr Gp kReceiver = rsi;
constexpr Gp kCallee = rdi;  // Its Method.
constexpr Gp kNewFrame = rcx;

bool has_receiver(const Shape& shape) { return shape.opcode != Opcode::invokestatic; }

void emit_receiver_count(TemplateAssembler& as) {
    using Row = ReceiverProfile::Row;
    const Label counted = as.newLabel();
    as.note("tell the compiler which classes come here");
    as.mov(edx, class_of(kReceiver));
    as.mov(ecx, as.data(kInvokeReceivers));
    as.cmp(edx, field_at(rcx, offsetof(Row, klass), 4));
    as.jne(as.cold("other_class", [=, &as] {
        as.call(transitions().count_receiver);
        as.jmp(counted);
    }));
    as.inc(field_at(rcx, offsetof(Row, count), 4));
    as.bind(counted);
}

void emit_vtable_lookup(TemplateAssembler& as) {
    as.note("the receiver's class, and the callee's place in its vtable");
    as.mov(edx, class_of(kReceiver));
    as.mov(ecx, as.data(kInvokeTarget));
    as.mov(kCallee, qword_ptr(rdx, rcx));
}

// DispatchTable::find, with the first probe in line.
void emit_interface_lookup(TemplateAssembler& as) {
    using Entry = DispatchTable::Entry;
    const Label probe = as.newLabel();
    const Label found = as.newLabel();
    const size_t table = offsetof(Class, dispatch_table);
    as.note("look the selector up in the hash table of the receiver's class");
    as.mov(r8d, class_of(kReceiver));
    as.mov(edx, as.data(kInvokeTarget));
    as.mov(ecx, field_at(rdx, offsetof(InterfaceCall, hash), 4));
    as.mov(rdx, field_at(rdx, offsetof(InterfaceCall, selector)));
    as.and_(ecx, field_at(r8, table + offsetof(DispatchTable, mask), 4));
    as.shl(ecx, std::countr_zero(sizeof(Entry)));
    as.add(rcx, field_at(r8, table + offsetof(DispatchTable, entries)));
    as.bind_as(probe, "probe");
    as.mov(r9, field_at(rcx, offsetof(Entry, selector)));
    as.cmp(r9, rdx);
    as.jne(as.cold("other_selector", [=, &as] {
        as.add(rcx, sizeof(Entry));
        as.test(r9, r9);
        as.jnz(probe);
        as.note("the first such call on this class; no safepoint is reached unless it throws");
        as.save_state_for_throwing();
        as.call(stubs().find_interface_method);
        as.jz(stubs().unwind);
        as.jmp(found);
    }));
    as.mov(kCallee, field_at(rcx, offsetof(Entry, target)));
    as.bind(found);
}

void emit_appendix(TemplateAssembler& as, const Mem& slot) {
    as.note("the appendix");
    as.mov(edx, as.data(kInvokeExtra));
    as.mov(rdx, qword_ptr(rdx));
    as.mov(rdx, qword_ptr(rdx));
    as.mov(slot, rdx);
}

void emit_argument_range(TemplateAssembler& as) {
    const Label next = as.newLabel();
    as.mov(r8d, as.word(Shape::operand_position(0)));
    as.add(r8, kFrame);
    as.load(r9d, 1);
    if (as.shape().is(Variant::kWithAppendix)) emit_appendix(as, qword_ptr(kNewFrame, r9, 3, slot_offset(0)));
    as.bind_as(next, "next_argument");
    as.dec(r9d);
    as.mov(rdx, qword_ptr(r8, r9, 3));
    as.mov(qword_ptr(kNewFrame, r9, 3, slot_offset(0)), rdx);
    as.jnz(next);
}

void emit_arguments(TemplateAssembler& as) {
    const Shape& shape = as.shape();
    as.note("copy the arguments into the new frame");
    as.mov(kNewFrame.r32(), as.data(kInvokeFrameOffset));
    as.add(kNewFrame, kFrame);
    if (shape.has_argument_range()) return emit_argument_range(as);
    uint32_t slot = 0;
    for (uint32_t index = 0; index < shape.operand_count; ++index) {
        const Gp value = index == 0 && has_receiver(shape) ? kReceiver : as.in_register(index, rdx);
        as.mov(field_at(kNewFrame, slot_offset(slot)), value);
        slot += shape.is_wide(index) ? 2 : 1;
    }
    if (shape.is(Variant::kWithAppendix)) emit_appendix(as, field_at(kNewFrame, slot_offset(slot)));
}

void emit_call(TemplateAssembler& as) {
    emit_arguments(as);
    as.note("link the frames; no native call is made");
    as.lea(rdx, as.word(as.shape().result_position()));
    as.mov(frame_field(offsetof(Frame, pc)), rdx);
    as.mov(field_at(kNewFrame, offsetof(Frame, caller)), kFrame);
    as.mov(field_at(kNewFrame, offsetof(Frame, method)), kCallee);
    as.mov(kFrame, kNewFrame);
    const bool knows_stream = !as.shape().dispatches() && !as.shape().has_shortcut();
    as.dispatch_to(knows_stream ? as.data(kInvokeTarget) : field_at(kCallee, offsetof(Method, entry), 4));
}

void emit_leaf_native(TemplateAssembler& as) {
    emit_arguments(as);
    as.note("a leaf cannot throw, block or collect, so it needs no frame");
    as.lea(rsi, field_at(kNewFrame, slot_offset(0)));
    as.mov(rdi, kThread);
    as.mov(eax, as.data(kInvokeExtra));
    as.call(rax);
}

// Returns whether there is a result.
bool emit_in_place(TemplateAssembler& as) {
    using enum Variant;
    const Shape& shape = as.shape();
    switch (shape.variant) {
        case kLeafNative: emit_leaf_native(as); return true;
        case kEmptyMethod: as.note("the callee is empty"); return false;
        case kEmptyConstructor:
            as.note("all that the callee does is register an object that has a finalizer");
            as.mov(edx, class_of(kReceiver));
            as.cmp(field_at(rdx, offsetof(Class, has_finalizer), 1), 0);
            as.jne(as.real_call());
            return false;
        case kConstantMethod:
            as.note("the callee returns a constant");
            as.mov(eax, as.data(kInvokeExtra));
            return true;
        case kGetter:
            as.note("the callee only reads a field");
            as.mov(edx, as.data(kInvokeExtra));
            emit_heap_load(as, shape.type, ptr(kReceiver, rdx));
            return true;
        case kSetter:
            as.note("the callee only writes a field");
            as.load(sized_for(shape.type, rdi), 1);
            as.mov(edx, as.data(kInvokeExtra));
            emit_heap_store(as, shape.type, ptr(kReceiver, rdx), rdi);
            return false;
        default: break;
    }
    if (shape.variant > kFullFence) {
        emit_library_intrinsic(as);
        return true;
    }
    emit_unsafe_access(as);
    return shape.variant < kUnsafePut || (shape.variant >= kCompareAndSet && shape.variant <= kGetAndSet);
}

void emit_shortcut(TemplateAssembler& as) {
    if (as.shape().dispatches()) {
        as.note("the shortcut is for one callee only");
        as.cmp(kCallee.r32(), as.data(kInvokeMethod));
        as.jne(as.cold("other_callee", [&as] { emit_call(as); }));
    }
    std::optional<Label> real_call;
    as.set_real_call([&] {
        if (real_call) return *real_call;
        return *(real_call = as.cold("real_call", [&as] {
            as.forget_cached_operands();
            if (has_receiver(as.shape())) as.load(kReceiver, 0);
            as.mov(kCallee.r32(), as.data(kInvokeMethod));
            emit_call(as);
        }));
    });
    if (emit_in_place(as)) as.store_result();
    as.set_real_call(nullptr);
}

// JVMS 6.5 ireturn
void emit_narrowing(TemplateAssembler& as) {
    switch (as.shape().type) {
        case BasicType::kBoolean: as.and_(eax, 1); break;
        case BasicType::kByte: as.movsx(eax, al); break;
        case BasicType::kChar: as.movzx(eax, ax); break;
        case BasicType::kShort: as.movsx(eax, ax); break;
        default: break;
    }
}

}  // namespace

void emit_invoke(TemplateAssembler& as) {
    const Shape& shape = as.shape();
    if (has_receiver(shape)) {
        as.load(kReceiver, 0);
        as.null_check(kReceiver);
    }
    if (shape.dispatches() && is_profiling()) emit_receiver_count(as);
    if (shape.opcode == Opcode::invokevirtual) emit_vtable_lookup(as);
    if (shape.opcode == Opcode::invokeinterface) emit_interface_lookup(as);
    if (shape.has_shortcut()) return emit_shortcut(as);
    if (!shape.dispatches()) as.mov(kCallee.r32(), as.data(kInvokeMethod));
    emit_call(as);
}

void emit_return(TemplateAssembler& as) {
    const bool has_value = as.shape().operand_count != 0;
    if (has_value) {
        as.load(rax, 0);
        emit_narrowing(as);
    }
    if (as.shape().is(Variant::kFreezing)) {
        as.note("the final fields must be visible before the store that publishes the object (JLS 17.5)");
        as.barrier(Barrier::kStoreStore);
    }
    as.note("back to the caller, whose pc is at the last word of its invoke");
    as.mov(kFrame, frame_field(offsetof(Frame, caller)));
    as.mov(kPc, frame_field(offsetof(Frame, pc)));
    if (has_value) {
        as.mov(ecx, dword_ptr(kPc));
        as.mov(qword_ptr(kFrame, rcx), rax);
    }
    as.mov(ecx, dword_ptr(kPc, sizeof(Word)));
    as.add(kPc, sizeof(Word));
    as.jmp(rcx);
}

void emit_call_native(TemplateAssembler& as) {
    as.save_state();
    as.note("JNI may rebind the method at any time, so ask it for its function");
    as.mov(rax, frame_field(offsetof(Frame, method)));
    as.mov(rax, field_at(rax, offsetof(Method, native)));
    as.mov(rdi, kThread);
    as.lea(rsi, frame_field(slot_offset(0)));
    as.call(field_at(rax, offsetof(NativeMethod, function)));
    as.test(dl, dl);
    as.jz(stubs().unwind);
    as.store_result();
}

void emit_call_linker(TemplateAssembler& as) {
    as.note("a method handle's real target takes this frame over");
    as.call_runtime(find_linker_target, "find_linker_target");
    as.mov(frame_field(offsetof(Frame, method)), rax);
    as.dispatch_to(field_at(rax, offsetof(Method, entry), 4));
}

}  // namespace jmmvm::jit
