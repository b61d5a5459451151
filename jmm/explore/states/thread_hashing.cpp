#include "jmm/explore/states/thread_hashing.h"

#include <algorithm>
#include <array>
#include <unordered_map>

#include "jmm/explore/reduction/readiness.h"
#include "jmm/explore/states/hashing.h"
#include "jmm/explore/states/live_locals.h"
#include "runtime/frames/stack_walk.h"
#include "runtime/locks/monitor.h"
#include "vm/bytecode/instruction.h"
#include "vm/bytecode/reference_maps.h"
#include "vm/classfile/descriptor.h"
#include "vm/objects/class.h"

namespace jmmvm::jmm {
namespace {

const LiveLocals& live_locals_of(const Method& method) {
    static std::unordered_map<const Method*, LiveLocals> known;
    return known.try_emplace(&method, *method.code).first->second;
}

uint64_t value_of(Slot& slot, LocalUse use, HeapHasher& heap) {
    switch (use) {
        case LocalUse::kDead: return 0;
        case LocalUse::kNarrow: return slot.as<uint32_t>();
        case LocalUse::kWide: return slot.as<uint64_t>();
        case LocalUse::kReference: return heap.id_of(slot.reference());
    }
    return 0;
}

uint64_t hash_of_arguments(Frame& frame, HeapHasher& heap) {
    Slot* slot = frame.slots();
    uint64_t hash = frame.method->flags.is_static() ? 0 : heap.id_of(slot++->reference());
    for (const std::string_view type : parameter_descriptors(frame.method->descriptor())) {
        const bool is_wide = type == "J" || type == "D";
        const LocalUse use = is_wide ? LocalUse::kWide : type.size() == 1 ? LocalUse::kNarrow : LocalUse::kReference;
        hash = combine(hash, value_of(*slot, use, heap));
        slot += is_wide ? 2 : 1;
    }
    return hash;
}

// The arguments of a call in progress live on in the callee, if at all.
uint64_t hash_of_slots(Frame& frame, bool is_calling, HeapHasher& heap) {
    Method& method = *frame.method;
    const Instruction instruction(method.code->bytecode, bytecode_index(frame));
    const FrameMap map = reference_maps_of(method).at(instruction.bci());
    // The models look at `this` when a constructor returns.
    uint64_t hash = method.is_constructor && map.is_reference(0) ? heap.id_of(frame.slots()->reference()) : 0;
    uint32_t slot = 0;
    for (const LocalUse use : live_locals_of(method).before(instruction.bci()))
        hash = combine(hash, value_of(frame.slots()[slot++], use, heap));
    const uint32_t passed =
        is_calling && is_invoke(instruction.opcode()) ? stack_effect(instruction, method.holder->pool()).popped : 0;
    for (; slot < map.slot_count() - passed; ++slot) {
        hash = combine(
            hash, value_of(frame.slots()[slot], map.is_reference(slot) ? LocalUse::kReference : LocalUse::kWide, heap));
    }
    return hash;
}

// These stop only before their one action, or to wait. A bulk copy, say, stops with a value in hand.
bool holds_nothing(const Method& native) {
    constexpr auto kClasses =
        std::to_array<std::string_view>({"java/lang/Thread", "java/lang/Shutdown", "java/lang/ref/Reference"});
    const std::string_view holder = native.holder->name;
    if (holder == "jdk/internal/misc/Unsafe") return native.name().find("Memory") == std::string_view::npos;
    return holder == "java/lang/Object" ? native.name() != "clone" : std::ranges::count(kClasses, holder) != 0;
}

}  // namespace

uint64_t hash_of_position(const ModelThread& thread, HeapHasher& heap) {
    uint64_t hash = 0;
    for (const Frame& frame : JavaFrames(*thread.java)) {
        const Class& holder = *frame.method->holder;
        hash = combine(hash, heap.identity_of(holder), std::hash<std::string_view>()(frame.method->name()),
                       std::hash<std::string_view>()(frame.method->descriptor()), bytecode_index(frame));
    }
    return hash;
}

std::optional<uint64_t> hash_of_thread(const ModelThread& thread, HeapHasher& heap) {
    JavaThread& java = *thread.java;
    if (thread.vm_action_depth != 0) return std::nullopt;
    uint64_t hash = combine(hash_of_position(thread, heap), heap.id_of(java.thread_object));
    const Frame* callee = nullptr;
    for (Frame& frame : JavaFrames(java)) {
        if (frame.method->kind == MethodKind::kBytecode) {
            hash = combine(hash, hash_of_slots(frame, callee != nullptr && callee->caller == &frame, heap));
        } else if (callee != nullptr || holds_nothing(*frame.method)) {
            hash = combine(hash, hash_of_arguments(frame, heap));
        } else {
            return std::nullopt;
        }
        callee = &frame;
    }
    for (const LockRecord& record : java.locks.records()) hash = combine(hash, heap.id_of(record.object));
    for (const RootLink* link = java.newest_root; link != nullptr; link = link->older)
        hash = combine(hash, heap.id_of(link->object));
    hash =
        combine(hash, heap.id_of(java.pending_exception), heap.id_of(java.async_exception), java.is_suspended.load());

    if (const Operation* pending = thread.pending) {
        hash = combine(hash, static_cast<uint64_t>(pending->kind) + 1, pending->is_write);
        if (pending->place.cell != nullptr)
            hash = combine(hash, heap.id_of(pending->place.shadow->object), pending->place.cell->offset);
    }
    return combine(hash, thread.is_blocked() ? 1 : 0, thread.deadline.nanos / kNanosPerMilli, has_permit(thread),
                   thread.is_shutting_down);
}

bool is_pool_worker(const ModelThread& thread) {
    for (const Frame& frame : JavaFrames(*thread.java)) {
        if (frame.method->holder->name == "java/util/concurrent/ThreadPoolExecutor$Worker") return true;
    }
    return false;
}

}  // namespace jmmvm::jmm
