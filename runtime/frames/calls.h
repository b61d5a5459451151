// Calling Java methods from C++. Arguments are primitives of exactly the right width, Handles or nullptr; the receiver
// comes first.
#pragma once

#include <array>
#include <span>
#include <type_traits>

#include "runtime/jdk/known.h"
#include "runtime/values/handles.h"
#include "runtime/values/result.h"
#include "vm/objects/slot.h"

namespace jmmvm::inline runtime {

// Runs exactly this method, without dispatch. Its class must be linked, and initialised if the method is static.
// References among the arguments may be raw: they reach the Java stack before any safepoint.
Result<Slot> call_with_slots(JavaThread& thread, Method& method, std::span<const Slot> arguments);

// The method that invokevirtual or invokeinterface would run on this receiver, which must not be null.
Result<Method*> select_for_receiver(JavaThread& thread, Method& method, Handle<> receiver);

// Initialises the class and allocates an instance, but runs no constructor.
Result<Object*> instantiate(JavaThread& thread, Class& klass);

template <typename... Args>
Result<Slot> call(JavaThread& thread, Method& method, const Args&... arguments) {
    std::array<Slot, (size_t{0} + ... + kSlotsOf<Args>)> slots{};
    [[maybe_unused]] size_t next = 0;
    [[maybe_unused]] const auto append = [&]<typename T>(const T& argument) {
        static_assert(!std::is_pointer_v<T>, "a raw reference may be stale by now; pass a Handle");
        if constexpr (requires { argument.root(); }) {
            slots[next] = Slot::of(argument.get());
        } else {
            slots[next] = Slot::of(argument);
        }
        next += kSlotsOf<T>;
    };
    (append(arguments), ...);
    return call_with_slots(thread, method, slots);
}

// Dispatches on the receiver if the method can be overridden. T is the type of the result.
template <typename T = void, typename... Args>
Result<T> call(JavaThread& thread, const KnownMethod& known, const Args&... arguments) {
    Result<Method*> method = known.resolve(thread);
    if (!method) return kThrown;
    [&](const auto& first, const auto&... /*rest*/) {
        if constexpr (requires { first.root(); }) {
            if (method->can_be_overridden()) method = select_for_receiver(thread, **method, first);
        }
    }(arguments..., nullptr);
    if (!method) return kThrown;
    const Result<Slot> result = call(thread, **method, arguments...);
    if (!result) return kThrown;
    if constexpr (std::is_void_v<T>) {
        return {};
    } else {
        return result->as<T>();
    }
}

// Java's `new`.
template <typename... Args>
Result<Object*> construct(JavaThread& thread, const KnownMethod& constructor, const Args&... arguments) {
    const Result<Method*> method = constructor.resolve(thread);
    if (!method) return kThrown;
    const Result<Object*> created = instantiate(thread, *method->holder);
    if (!created) return kThrown;
    const Rooted<> object(thread, *created);
    if (!call(thread, **method, object, arguments...)) return kThrown;
    return object.get();
}

}  // namespace jmmvm::inline runtime
