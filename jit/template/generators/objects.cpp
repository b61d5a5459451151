// Templates for allocation and type checks.
#include <bit>

#include "jit/template/generators/generators.h"
#include "jit/template/slow_paths.h"
#include "runtime/memory/allocation.h"

namespace jmmvm::jit {
namespace {

using namespace x86;

// The class is in rsi and the size in rcx. Leaves the object in rax.
void emit_bump_allocation(TemplateAssembler& as, const Label& no_room) {
    const Mem top = thread_field(offsetof(JavaThread, tlab) + offsetof(Tlab, top));
    as.note("take the memory from the thread's own buffer, which is zeroed already");
    as.mov(rax, top);
    as.add(rcx, rax);
    as.cmp(rcx, thread_field(offsetof(JavaThread, tlab) + offsetof(Tlab, end)));
    as.ja(no_room);
    as.mov(top, rcx);
    as.note("the mark word is the class's prototype: anonymously biased, or unlocked");
    as.mov(rcx, field_at(rsi, offsetof(Class, prototype_header)));
    as.mov(mark_word_of(rax), rcx);
    as.mov(class_of(rax), esi);
}

// Goes to `found` if `wanted` is among the secondary supertypes of `subtype`. Destroys rcx.
void emit_secondary_search(TemplateAssembler& as, const Gp& subtype, const Gp& wanted, const Label& failed) {
    const Label next = as.newLabel();
    const Label found = as.newLabel();
    as.note("search the interfaces, in a list that ends with null");
    as.mov(rcx, field_at(subtype, offsetof(Class, secondary_supers)));
    as.bind_as(next, "next_supertype");
    as.cmp(qword_ptr(rcx), wanted);
    as.short_().je(found);
    as.cmp(qword_ptr(rcx), 0);
    as.lea(rcx, ptr(rcx, sizeof(void*)));
    as.jne(next);
    as.jmp(failed);
    as.bind(found);
}

// The object is in rax and not null. Leaves its class in rsi and the instruction's in rdx.
void load_both_classes(TemplateAssembler& as) {
    as.note("its class, and the wanted one");
    as.mov(esi, class_of(rax));
    as.mov(edx, as.data(0));
}

// Sets the zero flag if the class in rdx is a primary supertype of that in rsi.
void compare_primary_supertype(TemplateAssembler& as) {
    as.note("a superclass stands at a fixed depth in every subclass's list");
    as.mov(ecx, as.data(1));
    as.cmp(qword_ptr(rsi, rcx), rdx);
}

// Null passes checkcast as it is, and is the 0 that instanceof answers.
template <typename Check>
void emit_type_check(TemplateAssembler& as, Check check_object) {
    const Label done = as.newLabel();
    as.load(rax, 0);
    as.test(rax, rax);
    as.jz(done);
    if (as.shape().is(Variant::kUnlinked)) {
        as.jump_to_stub(stubs().link);
    } else {
        load_both_classes(as);
        check_object(done);
    }
    as.bind_as(done, "done");
    as.store_result();
}

}  // namespace

void emit_new(TemplateAssembler& as) {
    as.note("the class");
    as.mov(esi, as.data(0));
    const Label allocated = as.newLabel();
    as.mov(ecx, field_at(rsi, offsetof(Class, instance_size), 4));
    emit_bump_allocation(as, as.cold("buffer_full", [=, &as] {
        as.call_runtime(allocate_instance, "allocate_instance");
        as.jmp(allocated);
    }));
    as.bind(allocated);
    as.store_result();
}

void emit_new_array(TemplateAssembler& as) {
    const Label allocated = as.newLabel();
    const Label slow = as.cold("buffer_full_or_negative", [=, &as] {
        as.call_runtime(allocate_array, "allocate_array");
        as.jmp(allocated);
    });
    as.load(edx, 0);
    as.note("the array class");
    as.mov(esi, as.data(0));
    as.test(edx, edx);
    as.js(slow);
    as.note("the size: header and elements, rounded up");
    const int shift = std::countr_zero(size_in_heap(as.shape().type));
    as.mov(ecx, edx);
    if (shift != 0) as.shl(rcx, shift);
    as.add(rcx, Array::kElementsOffset + kObjectAlignment - 1);
    as.and_(rcx, -static_cast<int32_t>(kObjectAlignment));
    emit_bump_allocation(as, slow);
    as.mov(length_of(rax), edx);
    as.bind(allocated);
    as.store_result();
}

void emit_new_multi_array(TemplateAssembler& as) {
    as.mov(esi, as.data(0));
    as.note("the lengths stand in a row of slots");
    as.mov(edx, as.word(Shape::operand_position(0)));
    as.add(rdx, kFrame);
    as.load(ecx, 1);
    as.call_runtime(allocate_dimensions, "allocate_dimensions");
    as.store_result();
}

void emit_check_cast(TemplateAssembler& as) {
    emit_type_check(as, [&](const Label& /*done*/) {
        if (as.shape().is(Variant::kSecondaryType)) {
            emit_secondary_search(as, rsi, rdx,
                                  as.cold("failed", [&as] { as.jump_to_stub(stubs().throw_class_cast); }));
        } else {
            compare_primary_supertype(as);
            as.jump_to_stub_if(CondCode::kNE, stubs().throw_class_cast);
        }
    });
}

void emit_instance_of(TemplateAssembler& as) {
    emit_type_check(as, [&](const Label& done) {
        as.xor_(eax, eax);
        if (as.shape().is(Variant::kSecondaryType)) {
            emit_secondary_search(as, rsi, rdx, done);
            as.mov(eax, 1);
        } else {
            compare_primary_supertype(as);
            as.sete(al);
        }
    });
}

void emit_subtype_check(TemplateAssembler& as, const Gp& subtype, const Gp& supertype, const Label& failed) {
    const Label passed = as.newLabel();
    as.mov(ecx, field_at(supertype, offsetof(Class, depth), 4));
    as.cmp(ecx, Class::kPrimaryDepths);
    as.jae(as.cold("secondary_type", [=, &as] {
        emit_secondary_search(as, subtype, supertype, failed);
        as.jmp(passed);
    }));
    as.cmp(qword_ptr(subtype, rcx, 3, offsetof(Class, primary_supers)), supertype);
    as.jne(failed);
    as.bind(passed);
}

}  // namespace jmmvm::jit
