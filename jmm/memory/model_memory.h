// The Memory policy (runtime/memory/memory_access.h) with which the switch interpreter and Unsafe run under a model.
#pragma once

#include "jmm/core/execution.h"
#include "jmm/memory/accesses.h"
#include "jmm/memory/bulk_copy.h"
#include "jmm/sync/synchronization.h"
#include "runtime/memory/memory_access.h"
#include "vm/objects/class.h"

namespace jmmvm::jmm {

struct ModelMemory {
    template <Barrier... kBarriers>
    static void fence(JavaThread& /*thread*/) {
        if (execution.is_tracking) pass_fence({kBarriers...});
    }

    template <typename T>
    static T load(JavaThread& /*thread*/, Location location, AccessMode mode) {
        if (!execution.is_tracking || is_free(location, mode)) return load_plain<T>(location.address());
        if constexpr (std::is_pointer_v<T>) {
            return read_reference(variable_of<T>(location), mode);
        } else {
            return from_bits<T>(read_variable(variable_of<T>(location), mode));
        }
    }

    template <typename T>
    static void store(JavaThread& thread, Location location, T value, AccessMode mode) {
        note_store(location, value);
        if (!execution.is_tracking ||
            (is_free(location, mode) && execution.private_writes.is_known_hot(thread.top_frame->pc))) {
            return store_plain<T>(location.address(), value);
        }
        write_variable(variable_of<T>(location), to_bits(value), mode);
    }

    template <typename T>
    static T compare_and_exchange(JavaThread& thread, Location location, T expected, T desired) {
        note_store(location, desired);
        if (!execution.is_tracking) return HardwareMemory::compare_and_exchange(thread, location, expected, desired);
        return update<T>(location, {Update::Kind::kCompareAndExchange, to_bits(desired), to_bits(expected)});
    }

    template <typename T>
    static T exchange(JavaThread& thread, Location location, T value) {
        note_store(location, value);
        if (!execution.is_tracking) return HardwareMemory::exchange(thread, location, value);
        return update<T>(location, {Update::Kind::kExchange, to_bits(value)});
    }

    template <typename T>
    static T fetch_and_add(JavaThread& thread, Location location, T delta) {
        if (!execution.is_tracking) return HardwareMemory::fetch_and_add(thread, location, delta);
        return update<T>(location, {Update::Kind::kAdd, to_bits(delta)});
    }

    static void freeze_final_fields(JavaThread& /*thread*/) {
        if (execution.is_tracking) jmm::freeze_final_fields();
    }

    static void use_class(Class& klass) {
        if (execution.is_tracking && !(klass.is_initialized() && execution.concurrently_initialized.empty()))
            before_class_use(klass);
    }

    static Object* allocated(const Frame& frame, Object* object) {
        if (execution.options.reads_future) object = execution.stable_names.allocated(object);
        if (is_news_to_program(frame, object)) hand_to_program(object);
        return object;
    }

    static void receive_reference(const Frame& frame, Object* object) {
        if (object != nullptr && is_news_to_program(frame, object) && hand_to_program(object))
            record_fresh_array(object);
    }

    // The write barrier of escape analysis. It runs even while the program has one thread.
    template <typename T>
    static void note_store(Location location, T value) {
        if constexpr (std::is_pointer_v<T>) {
            const EscapeMap& escapes = execution.escapes;
            if (value == nullptr || location.base == nullptr || !escapes.is_on()) return;
            if (escapes.of(location.base) == Escape::kPrivate || escapes.of(value) == Escape::kInProgram) return;
            share_through(location.base, location.offset, value);
        }
    }

private:
    static bool is_news_to_program(const Frame& frame, const Object* object) {
        const EscapeMap& escapes = execution.escapes;
        return escapes.is_on() && escapes.of(object) != Escape::kInProgram && kind_of(frame) <= CodeKind::kGenerated;
    }

    static bool is_free(Location location, AccessMode mode) {
        return mode == AccessMode::kPlain && execution.private_writes.is_free && location.base != nullptr &&
               execution.escapes.of(location.base) == Escape::kPrivate;
    }

    template <typename T>
    static Variable variable_of(Location location) {
        if (location.base == nullptr) return variable_at(nullptr, location.offset, kStorageType<T>);
        return {location.base, location.offset, kStorageType<T>};
    }

    template <typename T>
    static T update(Location location, Update change) {
        return from_bits<T>(update_variable(variable_of<T>(location), change));
    }
};

}  // namespace jmmvm::jmm
