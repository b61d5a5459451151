#include "jmm/explore/reduction/recurrence.h"

#include <algorithm>
#include <array>
#include <bit>
#include <span>
#include <string_view>

#include "runtime/frames/frame.h"
#include "runtime/frames/stack_walk.h"
#include "runtime/memory/vm_heap.h"
#include "vm/bytecode/instruction.h"
#include "vm/heap/heap.h"
#include "vm/objects/method.h"

namespace jmmvm::jmm {
namespace {

size_t hash_of_memory(const JavaThread& thread) {
    const auto hash_of = [](Region region) {
        return std::hash<std::string_view>()({reinterpret_cast<const char*>(region.start), region.size});
    };
    const Generations& heap = vm_heap().generations();
    const uintptr_t stack = address_of(thread.stack_base);
    size_t hash = hash_of({stack, address_of(thread.top_frame) - stack});
    for (const Space* space : std::array<const Space*, 3>{&heap.old, &heap.eden, heap.from})
        hash = hash * 31 + hash_of(space->used_region());
    return hash;
}

}  // namespace

bool RecurrenceDetector::poll(JavaThread& thread) {
    Frame& frame = *thread.top_frame;
    if (++polls_ < kPollsBeforeLooking) return false;
    if (std::has_single_bit(polls_)) wants_new_state_ = true;
    // Only at a loop's backward jump are the locals all there is to the frame.
    if (frame.method->kind != MethodKind::kBytecode) return false;
    const std::span locals(reinterpret_cast<const uint64_t*>(frame.slots()), frame.method->code->max_locals);
    if (wants_new_state_) {
        const Instruction instruction(frame.method->code->bytecode, bytecode_index(frame));
        if (is_invoke(instruction.opcode())) return false;
        wants_new_state_ = false;
        frame_ = &frame;
        pc_ = frame.pc;
        allocated_up_to_ = thread.tlab.top;
        locals_.assign(locals.begin(), locals.end());
        memory_hash_.reset();
        return false;
    }
    if (&frame != frame_ || frame.pc != pc_ || thread.tlab.top != allocated_up_to_ ||
        !std::ranges::equal(locals, locals_))
        return false;
    const size_t hash = hash_of_memory(thread);
    if (!memory_hash_) {
        memory_hash_ = hash;
        return false;
    }
    forget();
    return hash == *memory_hash_;
}

}  // namespace jmmvm::jmm
