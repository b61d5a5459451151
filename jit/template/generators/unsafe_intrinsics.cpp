// Unsafe's accesses, atomic updates and fences, in line. VarHandles and java.util.concurrent come down to these.
// The operands are the Unsafe itself, a base object, an offset, and then the values.
#include "jit/template/generators/generators.h"

namespace jmmvm::jit {
namespace {

using namespace x86;
using enum Variant;

constexpr uint32_t kFirstValue = 3;

// Leaves rax alone.
Mem location(TemplateAssembler& as) {
    as.note("the base object, or null for an absolute address, and the offset");
    as.load(rsi, 1);
    as.load(rdx, 2);
    return ptr(rsi, rdx, 0, 0, size_in_heap(as.shape().type));
}

bool is_reference(const TemplateAssembler& as) { return as.shape().type == BasicType::kReference; }

// Returns the part of the register that is as wide as the location.
Gp load_value(TemplateAssembler& as, const Gp& to, uint32_t operand) {
    as.load(sized_for(as.shape().type, to), operand);
    if (is_reference(as)) as.shr(to, kReferenceShift);
    return as.shape().type == BasicType::kLong ? to : Gp(to.r32());
}

// What was found is in rax, as the heap had it.
void finish_update(TemplateAssembler& as, const Mem& address, bool returns_found) {
    if (!is_reference(as)) return;
    if (returns_found) as.shl(rax, kReferenceShift);
    as.mark_card(address, rdi);
}

void emit_get(TemplateAssembler& as) {
    emit_heap_load(as, as.shape().type, location(as));
    if (as.shape().is(kUnsafeGetAcquire)) {
        as.barrier(Barrier::kLoadLoad);
        as.barrier(Barrier::kLoadStore);
    }
    if (as.shape().type == BasicType::kBoolean) {
        as.test(eax, eax);
        as.setnz(al);
    }
}

void emit_put(TemplateAssembler& as) {
    const Shape& shape = as.shape();
    const Mem address = location(as);
    as.load(sized_for(shape.type, rdi), kFirstValue);
    if (!shape.is(kUnsafePut)) {
        as.barrier(Barrier::kLoadStore);
        as.barrier(Barrier::kStoreStore);
    }
    emit_heap_store(as, shape.type, address, rdi);
    if (shape.is(kUnsafePutVolatile)) as.barrier(Barrier::kStoreLoad);
}

void emit_compare_and_swap(TemplateAssembler& as) {
    const Mem address = location(as);
    as.note("the new value, and in the accumulator the expected one");
    const Gp desired = load_value(as, rdi, kFirstValue + 1);
    load_value(as, rax, kFirstValue);
    as.note("CAS: store only if the word is as expected; the lock prefix makes it atomic, and a full barrier");
    as.lock().cmpxchg(address, desired);
    if (as.shape().is(kCompareAndSet)) {
        as.sete(al);
        as.movzx(eax, al);
    }
    finish_update(as, address, as.shape().is(kCompareAndExchange));
}

void emit_get_and_update(TemplateAssembler& as) {
    const Mem address = location(as);
    const Gp value = load_value(as, rax, kFirstValue);
    if (as.shape().is(kGetAndAdd)) {
        as.note("fetch-and-add: one atomic instruction, which unlike a CAS loop cannot fail");
        as.lock().xadd(address, value);
    } else {
        as.note("xchg with memory is always locked");
        as.xchg(address, value);
    }
    finish_update(as, address, true);
}

void emit_fence(TemplateAssembler& as) {
    const Variant fence = as.shape().variant;
    if (fence != kStoreFence) as.barrier(Barrier::kLoadLoad);
    as.barrier(Barrier::kLoadStore);
    if (fence != kLoadFence) as.barrier(Barrier::kStoreStore);
    if (fence == kFullFence) as.barrier(Barrier::kStoreLoad);
}

}  // namespace

void emit_unsafe_access(TemplateAssembler& as) {
    switch (as.shape().variant) {
        case kUnsafeGet:
        case kUnsafeGetAcquire: return emit_get(as);
        case kUnsafePut:
        case kUnsafePutRelease:
        case kUnsafePutVolatile: return emit_put(as);
        case kCompareAndSet:
        case kCompareAndExchange: return emit_compare_and_swap(as);
        case kGetAndAdd:
        case kGetAndSet: return emit_get_and_update(as);
        default: return emit_fence(as);
    }
}

}  // namespace jmmvm::jit
