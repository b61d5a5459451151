// The four memory barriers of the JSR-133 cookbook. "XY" keeps every earlier X before every later Y.
//
//   volatile load       load;  LoadLoad, LoadStore
//   volatile store      LoadStore, StoreStore;  store;  StoreLoad
//   final fields        stores;  StoreStore;  the constructor returns
//
// x86 reorders only a store with a later load, through its store buffer. So StoreLoad alone costs an instruction; the
// other three just have to stop the C++ compiler from moving accesses.
#pragma once

#include <cstdint>
#include <string_view>

namespace jmmvm::inline vm {

enum class Barrier : uint8_t { kLoadLoad, kLoadStore, kStoreStore, kStoreLoad };

constexpr std::string_view barrier_name(Barrier barrier) {
    switch (barrier) {
        case Barrier::kLoadLoad: return "LoadLoad";
        case Barrier::kLoadStore: return "LoadStore";
        case Barrier::kStoreStore: return "StoreStore";
        case Barrier::kStoreLoad: return "StoreLoad";
    }
    return {};
}

constexpr bool needs_instruction_on_x86(Barrier barrier) { return barrier == Barrier::kStoreLoad; }

// Any locked instruction drains the store buffer, and adding 0 to the stack is cheaper than mfence. The word lies a
// cache line below the stack pointer, so that it creates no false dependency on live data.
inline constexpr int32_t kStoreLoadStackOffset = -0x40;

template <Barrier kBarrier>
inline void barrier() {
    if constexpr (needs_instruction_on_x86(kBarrier)) {
        asm volatile("lock addl $0, %c0(%%rsp)" : : "i"(kStoreLoadStackOffset) : "memory", "cc");
    } else {
        asm volatile("" : : : "memory");
    }
}

}  // namespace jmmvm::inline vm
