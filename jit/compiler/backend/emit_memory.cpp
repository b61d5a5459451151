// The heap, allocation and locks.
#include <fmt/format.h>

#include "jit/compiler/backend/emitter.h"
#include "jit/compiler/ir/printer.h"
#include "jit/x64/lock_paths.h"
#include "vm/objects/class.h"

namespace jmmvm::jit {
namespace {

using namespace x86;

Mem tlab_field(size_t offset) { return thread_field(offsetof(JavaThread, tlab) + offset); }

Gp low_part(const Gp& reg, uint32_t size) {
    if (size <= 2) return size == 1 ? Gp(reg.r8()) : Gp(reg.r16());
    return size == 4 ? Gp(reg.r32()) : Gp(reg.r64());
}

}  // namespace

// ---- Accesses ----

Mem Emitter::address_of(const Node& node) const {
    const Gp base = gp(*node.inputs[0]);
    if (node.is(Op::kClassOf)) return class_of(base);
    if (node.is(Op::kArrayLength)) return length_of(base);
    const uint32_t size = size_in_heap(node.access.type);
    if (node.access.kind == Access::Kind::kField) return field_at(base, node.access.field->offset, size);
    const bool is_element = node.access.kind == Access::Kind::kElement;
    const uint32_t shift = is_element ? static_cast<uint32_t>(std::countr_zero(size)) : 0;
    const int32_t start = is_element ? Array::kElementsOffset : 0;
    const Node& index = *node.index();
    if (is_near_index(index)) return ptr(base, start + static_cast<int32_t>(index.bits << shift), size);
    return ptr(base, gp(index).r64(), shift, start, size);
}

void Emitter::note_access(const Node& node, std::string_view verb) {
    constexpr std::array<std::string_view, 8> kModes{"",           "",          "opaque ",   "acquiring ",
                                                     "releasing ", "volatile ", "volatile ", "atomic "};
    if (!takes_notes()) return;
    add_note(CodeNote::Kind::kComment,
             fmt::format("{}{} of {}{}", kModes[static_cast<size_t>(node.access.order)], verb,
                         describe_variable(node.access),
                         node.is_hoisted ? ": hoisted, so it is done once for the whole loop" : ""));
}

void Emitter::emit_load(const Node& node) {
    const Mem address = address_of(node);
    note_access(node, node.is(Op::kWatch) ? "not the program's read, but jmmvm's own watch" : "read");
    switch (node.access.type) {
        case BasicType::kFloat: movss(result_xmm(), address); break;
        case BasicType::kDouble: movsd(result_xmm(), address); break;
        case BasicType::kBoolean:
        case BasicType::kChar: movzx(result_gp(), address); break;
        case BasicType::kByte:
        case BasicType::kShort: movsx(result_gp(), address); break;
        case BasicType::kReference:
            mov(result_gp().r32(), address);
            shl(result_gp(), kReferenceShift);
            break;
        default: mov(result_gp(), address); break;
    }
    if (node.access.order == MemoryOrder::kAcquire || node.access.order == MemoryOrder::kVolatileLoad) {
        note("LoadLoad and LoadStore barriers: no instruction on x86");
    }
}

void Emitter::emit_catch_up(const Node& node) {
    const Node* value = node.inputs[0];
    const Node* newer = node.inputs[1];
    // As bits, since NaN is not equal to itself.
    const auto compare_bits = [this](const Node& one, const Node& other) {
        if (!is_floating(one.type)) return static_cast<void>(cmp(gp(one), gp(other)));
        movaps(xmm15, xmm(one));
        xorps(xmm15, xmm(other));
        movq(rax, xmm15);
        test(scratch(one.type), scratch(one.type));
    };
    const Label done = newLabel();
    note("the loop goes on with its stale value; --stale-loops=hang leaves this watch out");
    compare_bits(*node.inputs[3], *node.inputs[2]);
    jne(cold("memory_has_changed", [=, this, &node] {
        const Label take = newLabel();
        if (!node.watched_reads.empty()) {
            compare_bits(*value, *newer);
            je(take);
            emit_move({newer, location_of(*newer), {Location::Kind::kArgument, 0}});
            call_runtime(kReportMissedWrite);
            record_safepoint(Safepoint::Kind::kSlowPath);
        }
        bind(take);
        note("the loop gets a value that the watch has seen");
        emit_moves({{newer, location_of(*newer), result_location()}});
        jmp(done);
    }));
    emit_moves({{value, location_of(*value), result_location()}});
    bind(done);
}

void Emitter::emit_store(const Node& node) {
    const Mem address = address_of(node);
    const Node& value = *node.inputs.back();
    const bool is_reference = value.type == Type::kReference;
    if (node.access.order == MemoryOrder::kRelease || node.access.order == MemoryOrder::kVolatileStore) {
        note("LoadStore and StoreStore barriers: no instruction on x86");
    }
    note_access(node, "write");
    if (fits_immediate(value)) {
        const int unused_bits = 64 - 8 * static_cast<int>(address.size());
        mov(address, value.bits << unused_bits >> unused_bits);
    } else if (is_floating(value.type)) {
        value.type == Type::kFloat ? movss(address, xmm(value)) : movsd(address, xmm(value));
    } else if (is_reference) {
        mov(rax, gp(value));
        shr(rax, kReferenceShift);
        mov(address, eax);
    } else {
        mov(address, low_part(gp(value), address.size()));
    }
    if (is_reference && node.access.needs_card_mark) mark_card(address, rax);
}

// The lock prefix makes an update atomic, and a full barrier. xchg with memory has it without saying so.
void Emitter::emit_atomic(const Node& node) {
    const Mem address = address_of(node);
    const bool is_reference = node.access.type == BasicType::kReference;
    const auto load_as_in_heap = [&](const Gp& to, const Node& value) {
        mov(to.r64(), gp(value).r64());
        if (is_reference) shr(to.r64(), kReferenceShift);
        return low_part(to, address.size());
    };
    const std::span<Node* const> values = node.inputs.subspan(node.access.address_inputs());
    note_access(node, "update");
    const Gp found = load_as_in_heap(rax, *values[0]);
    if (node.is(Op::kGetAndAdd)) {
        lock().xadd(address, found);
    } else if (node.is(Op::kGetAndSet)) {
        xchg(address, found);
    } else {
        const Gp desired = is_reference ? load_as_in_heap(rcx, *values[1]) : gp(*values[1]);
        lock().cmpxchg(address, desired);
    }
    if (node.is(Op::kCompareAndSet)) {
        sete(al);
        movzx(eax, al);
    } else if (is_reference) {
        mov(eax, eax);
        shl(rax, kReferenceShift);
    }
    if (is_reference) mark_card(address, rcx);
    mov(result_gp(), scratch(node.type));
}

// ---- Allocation. The thread's buffer is zeroed already. ----

void Emitter::emit_header(const Gp& object, const Class& klass) {
    if (klass.is_array()) {
        mov(mark_word_of(object), MarkWord::unlocked().bits());
    } else {
        mov(rax, qword_ptr_abs(low_address(&klass.prototype_header)));
        mov(mark_word_of(object), rax);
    }
    mov(class_of(object), low_address(&klass));
}

void Emitter::emit_new(const Class& klass, const Gp& object) {
    const Label done = newLabel();
    if (takes_notes()) {
        add_note(CodeNote::Kind::kComment, "allocate a " + klass.external_name() + " in the thread's own buffer");
    }
    mov(rax, tlab_field(offsetof(Tlab, top)));
    add(rax, klass.instance_size);
    cmp(rax, tlab_field(offsetof(Tlab, end)));
    ja(cold("buffer_full", [=, this, &klass] {
        mov(argument_slot(0), low_address(&klass));
        call_runtime(kAllocateInstance);
        record_safepoint(Safepoint::Kind::kSlowPath);
        mov(object, rax);
        jmp(done);
    }));
    mov(tlab_field(offsetof(Tlab, top)), rax);
    lea(object, ptr(rax, -static_cast<int32_t>(klass.instance_size)));
    emit_header(object, klass);
    bind(done);
}

void Emitter::emit_box(const Node& node) {
    const Gp value = gp(*node.inputs[0]);
    const Label is_large = newLabel();
    const Label done = newLabel();
    note("a small value's box comes from the cache");
    lea(scratch(node.inputs[0]->type), ptr(value.r64(), -BoxCache::kLowest));
    cmp(scratch(node.inputs[0]->type), node.box_cache.length);
    jae(is_large);
    mov(rcx, qword_ptr_abs(node.box_cache.root));
    mov(ecx, dword_ptr(rcx, rax, 2, Array::kElementsOffset));
    shl(rcx, kReferenceShift);
    jmp(done);
    bind(is_large);
    emit_new(*node.klass, rcx);
    mov(field_at(rcx, node.access.field->offset, value.size()), value);
    bind(done);
    copy(result_gp(), rcx);
}

void Emitter::emit_new_array(const Node& node) {
    const Class& klass = *node.klass;
    const Node& length = *node.inputs[0];
    const Gp array = result_gp();
    const Label done = newLabel();
    if (takes_notes()) {
        add_note(CodeNote::Kind::kComment,
                 "allocate a " + to_source_type(klass.descriptor()) + " in the thread's own buffer");
    }
    mov(rcx, tlab_field(offsetof(Tlab, top)));
    if (length.is_constant()) {
        mov(rax, Array::size_for(std::max(static_cast<int32_t>(length.bits), 0), klass.element_size));
    } else {
        lea(rax, ptr(Array::kElementsOffset + kObjectAlignment - 1, gp(length).r64(),
                     static_cast<uint32_t>(std::countr_zero(klass.element_size))));
        and_(rax, -static_cast<int32_t>(kObjectAlignment));
    }
    add(rax, rcx);
    cmp(rax, tlab_field(offsetof(Tlab, end)));
    ja(cold("buffer_full", [=, this, &klass, &length] {
        mov(argument_slot(0), low_address(&klass));
        emit_move({&length, location_of(length), {Location::Kind::kArgument, 1}});
        call_runtime(kAllocateArray);
        record_safepoint(Safepoint::Kind::kSlowPath);
        mov(array, rax);
        jmp(done);
    }));
    mov(tlab_field(offsetof(Tlab, top)), rax);
    emit_header(rcx, klass);
    emit(Inst::kIdMov, length_of(rcx), operand(length));
    copy(array, rcx);
    bind(done);
}

// ---- Locks ----

void Emitter::emit_monitor_enter(const Node& node) {
    const Gp object = gp(*node.inputs[0]);
    const auto enter_slowly = [=, this] {
        mov(argument_slot(0), object);
        call_runtime(kEnterMonitor);
        record_safepoint(Safepoint::Kind::kLocking);
    };
    note("enter the lock");
    if (compilation_.reports_locks()) return enter_slowly();
    const Label done = newLabel();
    emit_fast_lock(*this, object, asmjit::Imm(LockRecord::kCompiledFrame), cold("slow_path", [=, this] {
        enter_slowly();
        jmp(done);
    }));
    bind(done);
}

// The parser has made sure that locks nest, so the newest record is this lock's.
void Emitter::emit_monitor_exit(const Node& node) {
    const Gp object = gp(*node.inputs[0]);
    const auto call_on = [=, this](const RuntimeFunction& function, const Gp& argument) {
        mov(argument_slot(0), argument);
        call_runtime(function);
    };
    note("leave the lock");
    if (compilation_.reports_locks()) {
        call_on(kExitMonitor, object);
        return record_safepoint(Safepoint::Kind::kCall);
    }
    const Label done = newLabel();
    const auto cold_call = [&](const char* name, const RuntimeFunction& function, const Gp& argument) {
        return cold(name, [=, this] {
            call_on(function, argument);
            jmp(done);
        });
    };
    load_newest_lock_record(*this);
    emit_fast_unlock(*this, object,
                     {done, cold_call("slow_path", kExitMonitor, object), cold_call("wake", kWakeSuccessor, rdi)});
}

}  // namespace jmmvm::jit
