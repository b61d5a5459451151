// A translated method: its instructions, and the side tables that lead back from them to the bytecode.
// It lies in metadata memory, where Method::entry points at its first instruction.
#pragma once

#include <atomic>
#include <cstdint>
#include <functional>
#include <span>

#include "jit/template/stream/shape.h"
#include "runtime/frames/frame.h"
#include "runtime/threads/mutex.h"
#include "vm/objects/method.h"

namespace jmmvm::jit {

// What is known about one instruction.
struct Site {
    static constexpr uint32_t kMaxPendingDepth = 16;

    Shape shape;
    uint32_t position : 21;   // In words from the start of the stream.
    uint32_t is_target : 1;   // Control may arrive other than from the instruction before.
    uint32_t has_run : 1;     // Only for one that is not linked all the same, while a class is being initialised.
    uint32_t has_thrown : 1;  // Only if the interpreter profiles.
    uint32_t last_uses : 8;   // The operands that it pops from their own slots, one bit each.
    uint16_t bci;
    // The operand stack slots that the bytecode has pushed but no instruction has written, one bit each. What they hold
    // is stale, so the collector must skip them.
    uint16_t pending;

    bool is_last_use(uint32_t operand) const { return (last_uses >> operand & 1) != 0; }
};

struct HandlerEntry {
    uint32_t bci;
    uint32_t position;
};

// A frame's saved pc is the address of its instruction, but for two cases. During a call it is that of the invoke's
// last word, and the arguments belong to the callee. While the instruction throws it has this added, and the operand
// stack is void.
inline constexpr int32_t kThrowingTag = 1;

struct Stream {
    Method* method;
    std::span<Site> sites;  // In the order of the instructions.
    std::span<HandlerEntry> handlers;
    Stream* older;        // Chains all streams.
    bool keeps_receiver;  // The first local is `this` throughout.
    bool has_superinstructions;

    Word* code() { return reinterpret_cast<Word*>(this + 1); }
    Word* instruction(const Site& site) { return code() + site.position; }

    // `pc` may point anywhere inside the instruction.
    Site& site_at(const void* pc);
    const Word* handler_at(uint32_t bci);
    // Whether `site` is a branch or goto to `target`.
    bool jumps_to(const Site& site, const Site& target);
    // How many slots of a frame with this saved pc still matter.
    uint32_t live_slots(const Site& site, const uint8_t* pc);

    // Only if the interpreter profiles, and only about right if threads share the method.
    uint32_t call_count();

    // Other threads may be running the instruction, so its data must be in place before this.
    void set_template(const Site& site, Word address) {
        std::atomic_ref(*instruction(site)).store(address, std::memory_order_release);
    }

    // The method must have been translated.
    static Stream& of(const Method& method) {
        return *(static_cast<Stream*>(const_cast<void*>(method.entry.load(std::memory_order_acquire))) - 1);
    }
};

// Guards translation, template generation and every change to a stream. Its holder reaches no safepoint.
Mutex& stream_mutex();

// Translates the method unless that has been done. Reaches no safepoint.
Stream& translated(Method& method);
bool is_translated(const Method& method);

Stream* newest_stream();

// While classes are being unloaded: drops their streams, and what other streams have noted of them.
void remove_unloaded_classes_from_streams();

// For listings, which show a method one instruction at a time: the chosen ones neither form superinstructions nor, if
// trivial, run in place in their callers.
void keep_methods_whole(std::function<bool(const Method&)> is_chosen);
bool is_kept_whole(const Method& method);

// The offset of a slot from the start of its frame, which is how operands name it.
constexpr Word slot_offset(uint32_t slot) { return static_cast<Word>(sizeof(Frame) + slot * sizeof(Slot)); }

constexpr uint32_t slot_index(Word offset) { return static_cast<uint32_t>((offset - sizeof(Frame)) / sizeof(Slot)); }

inline Slot& slot_at(Frame& frame, Word offset) { return frame.slots()[slot_index(offset)]; }

// A frame has one slot more than its method declares: for `swap`, for a native method's result, and for the result that
// a void call site drops.
inline Word frame_size(const Method& method) {
    const bool has_code = method.kind == MethodKind::kBytecode;
    return slot_offset((has_code ? method.code->max_locals + method.code->max_stack : method.argument_slots) + 1);
}

}  // namespace jmmvm::jit
