// The Memory policy (runtime/memory/memory_access.h) with which the switch interpreter and Unsafe run under a model.
#pragma once

#include "jmm/core/execution.h"
#include "jmm/memory/accesses.h"
#include "jmm/sync/synchronization.h"
#include "runtime/memory/memory_access.h"

namespace jmmvm::jmm {

struct ModelMemory {
    template <Barrier... kBarriers>
    static void fence(JavaThread& /*thread*/) {
        if (execution.is_tracking) pass_fence({kBarriers...});
    }

    template <typename T>
    static T load(JavaThread& /*thread*/, Location location, AccessMode mode) {
        if (!execution.is_tracking) return load_plain<T>(location.address());
        return from_bits<T>(read_variable(variable_at<T>(location), mode));
    }

    template <typename T>
    static void store(JavaThread& /*thread*/, Location location, T value, AccessMode mode) {
        if (!execution.is_tracking) return store_plain<T>(location.address(), value);
        write_variable(variable_at<T>(location), to_bits(value), mode);
    }

    template <typename T>
    static T compare_and_exchange(JavaThread& thread, Location location, T expected, T desired) {
        if (!execution.is_tracking) return HardwareMemory::compare_and_exchange(thread, location, expected, desired);
        return update<T>(location, {Update::Kind::kCompareAndExchange, to_bits(desired), to_bits(expected)});
    }

    template <typename T>
    static T exchange(JavaThread& thread, Location location, T value) {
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
        if (execution.is_tracking) before_class_use(klass);
    }

private:
    template <typename T>
    static Variable variable_at(Location location) {
        return {location.base, location.offset, kStorageType<T>};
    }

    template <typename T>
    static T update(Location location, Update change) {
        return from_bits<T>(update_variable(variable_at<T>(location), change));
    }
};

}  // namespace jmmvm::jmm
