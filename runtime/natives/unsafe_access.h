// Unsafe's loads, stores, atomic updates and fences, on which VarHandles and java.util.concurrent are built.
//
// The JDK writes most of them in Java, as a volatile access or a loop around a CAS, and expects the VM to know better.
// Here each is one operation of the memory policy with its true access mode, so that getAndAddInt is one `lock xadd`
// on hardware, and a memory model can tell getIntAcquire from getIntVolatile.
#pragma once

#include <forward_list>
#include <string>
#include <string_view>
#include <type_traits>
#include <vector>

#include "runtime/memory/memory_access.h"
#include "runtime/natives/builtins.h"

namespace jmmvm::inline runtime {

template <typename Memory>
class UnsafeAccess {
public:
    // The builtins of jdk/internal/misc/Unsafe.
    static const std::vector<NativeMethod>& methods() {
        static const UnsafeAccess& instance = *new UnsafeAccess;  // Daemon threads outlive destructors.
        return instance.methods_;
    }

private:
    // Each takes the Unsafe instance, then the base object and the offset.

    template <typename T, AccessMode kMode>
    static T get(JavaThread& thread, Object* /*unsafe*/, Object* base, int64_t offset) {
        if constexpr (std::is_same_v<T, bool>) {
            return Memory::template load<int8_t>(thread, at(base, offset), kMode) != 0;  // Raw memory holds any byte.
        } else {
            return Memory::template load<T>(thread, at(base, offset), kMode);
        }
    }

    template <typename T, AccessMode kMode>
    static void put(JavaThread& thread, Object* /*unsafe*/, Object* base, int64_t offset, T value) {
        Memory::template store<T>(thread, at(base, offset), value, kMode);
    }

    template <typename T>
    static T compare_and_exchange(JavaThread& thread, Object* /*unsafe*/, Object* base, int64_t offset, T expected,
                                  T desired) {
        return Memory::template compare_and_exchange<T>(thread, at(base, offset), expected, desired);
    }

    template <typename T>
    static bool compare_and_set(JavaThread& thread, Object* unsafe, Object* base, int64_t offset, T expected,
                                T desired) {
        if constexpr (std::is_pointer_v<T> && !kIsHardware) {
            const Rooted<> kept(thread, expected);  // A model may run a collection before the CAS.
            return compare_and_exchange(thread, unsafe, base, offset, expected, desired) == kept.get();
        } else {
            return compare_and_exchange(thread, unsafe, base, offset, expected, desired) == expected;
        }
    }

    template <typename T>
    static T get_and_set(JavaThread& thread, Object* /*unsafe*/, Object* base, int64_t offset, T value) {
        return Memory::template exchange<T>(thread, at(base, offset), value);
    }

    template <typename T>
    static T get_and_add(JavaThread& thread, Object* /*unsafe*/, Object* base, int64_t offset, T delta) {
        return Memory::template fetch_and_add<T>(thread, at(base, offset), delta);
    }

    template <Barrier... kBarriers>
    static void fence(JavaThread& thread) {
        Memory::template fence<kBarriers...>(thread);
    }

    static Location at(Object* base, int64_t offset) { return {base, static_cast<uint64_t>(offset)}; }

    UnsafeAccess() {
        using enum Barrier;
        add_type<bool>("Boolean", "Z");
        add_type<int8_t>("Byte", "B");
        add_type<int16_t>("Short", "S");
        add_type<char16_t>("Char", "C");
        add_type<int32_t>("Int", "I");
        add_type<int64_t>("Long", "J");
        add_type<float>("Float", "F");
        add_type<double>("Double", "D");
        add_type<Object*>("Reference", "Ljava/lang/Object;");
        add<fence<kLoadLoad>>("loadLoadFence");
        add<fence<kStoreStore>>("storeStoreFence");
        add<fence<kLoadLoad, kLoadStore>>("loadFence");
        add<fence<kLoadStore, kStoreStore>>("storeFence");
        add<fence<kLoadLoad, kLoadStore, kStoreStore, kStoreLoad>>("fullFence");
    }

    template <typename T>
    void add_type(const std::string& type, const std::string& descriptor) {
        // The plain accessors have overloads, for absolute addresses and byte orders.
        const std::string getter = "(Ljava/lang/Object;J)" + descriptor;
        const std::string putter = "(Ljava/lang/Object;J" + descriptor + ")V";
        add<get<T, AccessMode::kPlain>>("get" + type, getter);
        add<put<T, AccessMode::kPlain>>("put" + type, putter);
        add<get<T, AccessMode::kOpaque>>("get" + type + "Opaque");
        add<put<T, AccessMode::kOpaque>>("put" + type + "Opaque");
        add<get<T, AccessMode::kOrdered>>("get" + type + "Acquire");
        add<put<T, AccessMode::kOrdered>>("put" + type + "Release");
        add<get<T, AccessMode::kVolatile>>("get" + type + "Volatile");
        add<put<T, AccessMode::kVolatile>>("put" + type + "Volatile");
        if constexpr (std::is_integral_v<T> && sizeof(T) > 1) {
            add<get<T, AccessMode::kPlain>>("get" + type + "Unaligned", getter);  // x86 does not mind.
            add<put<T, AccessMode::kPlain>>("put" + type + "Unaligned", putter);
        }
        if constexpr (!std::is_floating_point_v<T> && sizeof(T) >= sizeof(int32_t)) add_updates<T>(type);
    }

    // A locked instruction orders everything and never fails spuriously, so the weaker forms are all the strong one.
    template <typename T>
    void add_updates(const std::string& type) {
        add<compare_and_set<T>>("compareAndSet" + type);
        add<compare_and_set<T>>("weakCompareAndSet" + type + "Plain");
        for (const char* mode : {"", "Acquire", "Release"}) {
            add<compare_and_set<T>>("weakCompareAndSet" + type + mode);
            add<compare_and_exchange<T>>("compareAndExchange" + type + mode);
            add<get_and_set<T>>("getAndSet" + type + mode);
            if constexpr (std::is_integral_v<T>) add<get_and_add<T>>("getAndAdd" + type + mode);
        }
    }

    template <auto kFunction>
    void add(std::string name, std::string descriptor = {}) {
        const std::string_view kept_name = texts_.emplace_front(std::move(name));
        const std::string_view kept_descriptor = texts_.emplace_front(std::move(descriptor));
        NativeMethod method = builtin<kFunction>(kept_name, kept_descriptor);
        method.is_leaf = kIsHardware;  // The hardware ignores the thread; a model may switch to another.
        methods_.push_back(method);
    }

    static constexpr bool kIsHardware = std::is_same_v<Memory, HardwareMemory>;

    std::forward_list<std::string> texts_;
    std::vector<NativeMethod> methods_;
};

}  // namespace jmmvm::inline runtime
