// The seam through which the switch interpreter and Unsafe touch Java memory. It is a compile-time policy: this one is
// the real machine and costs nothing, and a memory model supplies another with the same members.
#pragma once

#include <cstdint>
#include <type_traits>

#include "vm/barriers.h"
#include "vm/forward.h"
#include "vm/objects/object.h"

namespace jmmvm::inline runtime {

struct Frame;

// VarHandle's access modes. kOrdered is an acquiring load or a releasing store.
enum class AccessMode : uint8_t { kPlain, kOpaque, kOrdered, kVolatile };

// A field or array element, or with a null base an absolute address, as Unsafe has it.
struct Location {
    Object* base;
    uint64_t offset;

    void* address() const { return reinterpret_cast<void*>(reinterpret_cast<uintptr_t>(base) + offset); }
};

struct HardwareMemory {
    template <Barrier... kBarriers>
    static void fence(JavaThread& /*thread*/) {
        (barrier<kBarriers>(), ...);
    }

    template <typename T>
    static T load(JavaThread& thread, Location location, AccessMode mode) {
        const T value = load_plain<T>(location.address());
        if (mode >= AccessMode::kOrdered) fence<Barrier::kLoadLoad, Barrier::kLoadStore>(thread);
        return value;
    }

    template <typename T>
    static void store(JavaThread& thread, Location location, T value, AccessMode mode) {
        if (mode >= AccessMode::kOrdered) fence<Barrier::kLoadStore, Barrier::kStoreStore>(thread);
        store_plain<T>(location.address(), value);
        if (mode == AccessMode::kVolatile) fence<Barrier::kStoreLoad>(thread);
    }

    // The read-modify-writes are for int, long and reference, and return the value found. Each is one locked
    // instruction, and so a full barrier: lock cmpxchg, xchg and lock xadd.
    template <typename T>
    static T compare_and_exchange(JavaThread& /*thread*/, Location location, T expected, T desired) {
        auto* word = static_cast<Word<T>*>(location.address());
        const Word<T> found = __sync_val_compare_and_swap(word, to_word(expected), to_word(desired));
        if constexpr (std::is_pointer_v<T>) dirty_card(word);
        return from_word<T>(found);
    }

    template <typename T>
    static T exchange(JavaThread& /*thread*/, Location location, T value) {
        auto* word = static_cast<Word<T>*>(location.address());
        const Word<T> found = __atomic_exchange_n(word, to_word(value), __ATOMIC_SEQ_CST);
        if constexpr (std::is_pointer_v<T>) dirty_card(word);
        return from_word<T>(found);
    }

    template <typename T>
    static T fetch_and_add(JavaThread& /*thread*/, Location location, T delta) {
        return __atomic_fetch_add(static_cast<T*>(location.address()), delta, __ATOMIC_SEQ_CST);
    }

    // The end of a constructor whose class has final fields (JLS 17.5.1): their stores must be visible before the
    // store that publishes the object.
    static void freeze_final_fields(JavaThread& thread) { fence<Barrier::kStoreStore>(thread); }

    // An instruction uses an initialised class (JLS 12.4.1). The load that found it initialised was the acquire.
    static void use_class(Class& /*klass*/) {}

    // An instruction has allocated the object. It goes on with the one that is returned.
    static Object* allocated(const Frame& /*frame*/, Object* object) { return object; }

    // The frame's method gets hold of a reference, as the result of a call or a cast.
    static void receive_reference(const Frame& /*frame*/, Object* /*object*/) {}

private:
    template <typename T>
    using Word = std::conditional_t<std::is_pointer_v<T>, uint32_t, T>;

    template <typename T>
    static Word<T> to_word(T value) {
        if constexpr (std::is_pointer_v<T>) {
            return static_cast<uint32_t>(compress(value));
        } else {
            return value;
        }
    }

    template <typename T>
    static T from_word(Word<T> word) {
        if constexpr (std::is_pointer_v<T>) {
            return decompress(CompressedRef{word});
        } else {
            return word;
        }
    }
};

}  // namespace jmmvm::inline runtime
