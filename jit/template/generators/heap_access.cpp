// Templates for fields and array elements, with the barriers of volatile accesses and the collector's card marks.
#include <bit>

#include "jit/template/generators/generators.h"

namespace jmmvm::jit {
namespace {

using namespace x86;

// Uses rdx and rsi, and leaves rax alone.
Mem field_address(TemplateAssembler& as) {
    const Operation operation = as.shape().operation;
    Gp object = rsi;
    if (operation == Operation::kGetStatic || operation == Operation::kPutStatic) {
        as.note("static fields lie in the class's mirror");
        as.mov(esi, as.data(1));
        as.mov(rsi, qword_ptr(rsi));
    } else {
        object = as.in_register(0, rsi);
        as.null_check(object);
    }
    as.note("the field's offset");
    as.mov(edx, as.data(0));
    return ptr(object, rdx);
}

// The array is in its register, and the index goes to rsi.
Mem element_address(TemplateAssembler& as, const Gp& array) {
    as.load(esi, 1);
    as.null_check(array);
    as.note("unsigned, so a negative index is out of bounds too");
    as.cmp(esi, length_of(array));
    as.jae(as.cold("out_of_bounds", [=, &as] {
        as.mov(edx, length_of(array));
        as.jump_to_stub(stubs().throw_index_out_of_bounds);
    }));
    return ptr(array, rsi, std::countr_zero(size_in_heap(as.shape().type)), Array::kElementsOffset);
}

void emit_load_result(TemplateAssembler& as, Mem address) {
    const BasicType type = as.shape().type;
    if (!is_floating(type)) return emit_heap_load(as, type, address);
    address.setSize(size_in_heap(type));
    as.emit(type == BasicType::kDouble ? Inst::kIdMovq : Inst::kIdMovd, xmm0, address);
}

// Null, the only reference that is an immediate, needs neither compressing nor a card mark nor a type check.
BasicType stored_type(const Shape& shape) {
    const bool is_null = shape.type == BasicType::kReference && shape.is_immediate(shape.operand_count - 1);
    return is_null ? BasicType::kInt : shape.type;
}

// JVMS 6.5 aastore. The value is in rdi.
void emit_store_check(TemplateAssembler& as, const Gp& array) {
    const Label allowed = as.newLabel();
    const Label refused = as.cold("wrong_class", [&as] {
        as.mov(rsi, r8);
        as.jump_to_stub(stubs().throw_array_store);
    });
    as.test(rdi, rdi);
    as.jz(allowed);
    as.note("the value's class must fit the array's component type");
    as.mov(r8d, class_of(rdi));
    as.mov(r9d, class_of(array));
    as.mov(r9, field_at(r9, offsetof(Class, component)));
    emit_subtype_check(as, r8, r9, refused);
    as.bind_as(allowed, "allowed");
}

// JVMS 6.5 bastore. The value is in edi.
void emit_boolean_narrowing(TemplateAssembler& as, const Gp& array) {
    const Label narrowed = as.newLabel();
    as.note("an array of booleans takes only the lowest bit");
    as.mov(ecx, class_of(array));
    as.cmp(field_at(rcx, offsetof(Class, element_type), 1), static_cast<int>(BasicType::kBoolean));
    as.je(as.cold("boolean", [=, &as] {
        as.and_(edi, 1);
        as.jmp(narrowed);
    }));
    as.bind(narrowed);
}

}  // namespace

void emit_heap_load(TemplateAssembler& as, BasicType type, Mem address) {
    address.setSize(size_in_heap(type));
    switch (type) {
        case BasicType::kBoolean:
        case BasicType::kChar: as.movzx(eax, address); break;
        case BasicType::kByte:
        case BasicType::kShort: as.movsx(eax, address); break;
        case BasicType::kLong:
        case BasicType::kDouble: as.mov(rax, address); break;
        default: as.mov(eax, address); break;
    }
    if (type == BasicType::kReference) {
        as.note("decompress the reference");
        as.shl(rax, kReferenceShift);
    }
}

void emit_heap_store(TemplateAssembler& as, BasicType type, Mem address, const Gp& value) {
    address.setSize(size_in_heap(type));
    if (type == BasicType::kBoolean) as.and_(value.r32(), 1);
    if (type == BasicType::kReference) {
        as.note("compress the reference");
        as.shr(value.r64(), kReferenceShift);
    }
    as.note("the store itself");
    switch (size_in_heap(type)) {
        case 1: as.mov(address, value.r8()); break;
        case 2: as.mov(address, value.r16()); break;
        case 4: as.mov(address, value.r32()); break;
        default: as.mov(address, value.r64()); break;
    }
    if (type == BasicType::kReference) as.mark_card(address, value.r64());
}

void emit_get_field(TemplateAssembler& as) {
    emit_load_result(as, field_address(as));
    if (as.shape().is(Variant::kVolatile)) {
        as.barrier(Barrier::kLoadLoad);
        as.barrier(Barrier::kLoadStore);
    }
    as.store_result();
}

void emit_put_field(TemplateAssembler& as) {
    const Shape& shape = as.shape();
    as.load(sized_for(shape.type, rdi), shape.operand_count - 1);
    const Mem address = field_address(as);
    if (shape.is(Variant::kVolatile)) {
        as.barrier(Barrier::kLoadStore);
        as.barrier(Barrier::kStoreStore);
    }
    emit_heap_store(as, stored_type(shape), address, rdi);
    if (shape.is(Variant::kVolatile)) as.barrier(Barrier::kStoreLoad);
}

void emit_array_load(TemplateAssembler& as) {
    emit_load_result(as, element_address(as, as.in_register(0, rdx)));
    as.store_result();
}

void emit_array_store(TemplateAssembler& as) {
    const BasicType type = stored_type(as.shape());
    const Gp array = as.in_register(0, rdx);
    const Mem address = element_address(as, array);
    as.load(sized_for(type, rdi), 2);
    if (type == BasicType::kReference) emit_store_check(as, array);
    if (type == BasicType::kByte) emit_boolean_narrowing(as, array);
    emit_heap_store(as, type, address, rdi);
}

void emit_array_length(TemplateAssembler& as) {
    const Gp array = as.in_register(0, rax);
    as.null_check(array);
    as.mov(eax, length_of(array));
    as.store_result();
}

}  // namespace jmmvm::jit
