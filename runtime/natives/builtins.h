// The JDK's methods that the VM implements itself. A file declares its own, and they are bound as the class is linked:
//
//     int32_t hash_code(JavaThread& thread, Handle<> self) { ... }
//     const Builtins kObjectNatives{"java/lang/Object", {builtin<hash_code>("hashCode")}};
//
// A function takes the thread if it needs it, then the receiver unless static, then the parameters; it may leave out
// trailing ones. References come as Handle<> or Handle<Array>, or raw if it reaches no safepoint. It returns void, a
// primitive, a raw reference or a Result of one. A function without the thread is a leaf.
//
// A builtin goes before a JNI function of the same name, and it may also replace a method that has bytecode.
// One that JDK 17 has goes by its name there, and follows the renamings of runtime/jdk/release.h.
#pragma once

#include <array>
#include <initializer_list>
#include <string_view>
#include <type_traits>
#include <utility>
#include <vector>

#include "runtime/natives/native_method.h"
#include "runtime/values/handles.h"

namespace jmmvm::inline runtime {

// One class may have several of these, in different files.
class Builtins {
public:
    Builtins(std::string_view class_name, std::initializer_list<NativeMethod> methods);
    Builtins(std::string_view class_name, std::vector<NativeMethod> methods) : Builtins(class_name, {}) {
        methods_ = std::move(methods);
    }
    // For a method that older JDKs have too, but with another meaning.
    struct Since {
        int jdk_version;
    };
    Builtins(std::string_view class_name, std::initializer_list<NativeMethod> methods, Since since)
        : Builtins(class_name, methods) {
        since_ = since;
    }
    Builtins(const Builtins&) = delete;
    Builtins& operator=(const Builtins&) = delete;

private:
    friend void bind_native_methods(Class& klass);

    std::string_view class_name_;
    std::vector<NativeMethod> methods_;
    Since since_{0};
    const Builtins* next_;
};

namespace builtin_adapter {

template <typename T>
T unpack(Slot& slot) {
    if constexpr (requires(T handle) { handle.root(); }) {
        return T(&slot.reference());
    } else {
        return slot.as<T>();
    }
}

template <typename T>
Result<Slot> pack(T value) {
    return Slot::of(value);
}
template <typename T>
Result<Slot> pack(Result<T> result) {
    if (!result) return kThrown;
    if constexpr (std::is_void_v<T>) {
        return Slot{};
    } else {
        return Slot::of(*result);
    }
}

template <auto kFunction, bool kTakesThread, typename... Params>
struct Adapter {
    static constexpr bool kIsLeaf = !kTakesThread;
    static constexpr uint16_t kSlots = (0 + ... + kSlotsOf<Params>);

    static constexpr size_t slot_of(size_t parameter) {
        constexpr std::array<size_t, sizeof...(Params)> kWidths{kSlotsOf<Params>...};
        size_t slot = 0;
        for (size_t i = 0; i < parameter; ++i) slot += kWidths[i];
        return slot;
    }

    template <size_t... kIndex>
    static auto invoke([[maybe_unused]] JavaThread& thread, [[maybe_unused]] Slot* arguments,
                       std::index_sequence<kIndex...> /*indices*/) {
        if constexpr (kTakesThread) {
            return kFunction(thread, unpack<Params>(arguments[slot_of(kIndex)])...);
        } else {
            return kFunction(unpack<Params>(arguments[slot_of(kIndex)])...);
        }
    }

    static Result<Slot> call(JavaThread& thread, Slot* arguments) {
        constexpr std::index_sequence_for<Params...> kIndices;
        if constexpr (std::is_void_v<decltype(invoke(thread, arguments, kIndices))>) {
            invoke(thread, arguments, kIndices);
            return Slot{};
        } else {
            return pack(invoke(thread, arguments, kIndices));
        }
    }
};

template <auto kFunction, typename R, typename... Params>
Adapter<kFunction, true, Params...> adapter_for(R (*)(JavaThread&, Params...));
template <auto kFunction, typename R, typename... Params>
Adapter<kFunction, false, Params...> adapter_for(R (*)(Params...));

}  // namespace builtin_adapter

template <auto kFunction>
constexpr NativeMethod builtin(std::string_view name, std::string_view descriptor = {}) {
    using Adapter = decltype(builtin_adapter::adapter_for<kFunction>(kFunction));
    return {Adapter::call, Adapter::kIsLeaf, Adapter::kSlots, name, descriptor};
}

// For registerNatives and the like, whose work binding by name has done already.
inline void nothing_to_do() {}

// For the JDK's questions about what the VM can do.
inline bool always_true() { return true; }
inline bool always_false() { return false; }

}  // namespace jmmvm::inline runtime
