// What may cross what. Every pass that moves or merges memory operations asks here.
//
// Making one read of two moves the later one up, across all that lies between them. Hoisting a read moves it up across
// the earlier rounds of its loop. Both are allowed if each operation on the way may be reordered with the read:
//
//     a = x;  volatile store;  b = x;     b may be a: a release keeps only earlier accesses in their place.
//     a = x;  volatile load;   b = x;     x is read again: the load may have acquired another thread's write to it.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

namespace jmmvm::jit {

struct Node;

enum class MemoryOrder : uint8_t {
    kNone,  // It touches no memory that another thread could.
    kPlain,
    kOpaque,
    kAcquire,  // Also a lock's entry, and an acquire fence.
    kRelease,  // Also a lock's exit, and a release fence.
    kVolatileLoad,
    kVolatileStore,
    kFull,  // A full fence, an atomic update, or a call, which may hold anything.
};

// Whether the second operation may take effect before the first, if they touch different variables. It is the JSR-133
// cookbook's table, widened by VarHandle's modes. An opaque access stays in order with everything, as in HotSpot.
constexpr bool may_reorder(MemoryOrder first, MemoryOrder second) {
    constexpr bool kYes = true;
    constexpr bool kNo = false;
    // clang-format off
    constexpr std::array<std::array<bool, 8>, 8> kTable{{
        // second:      none  plain opaque acquire release v.load v.store full
        /* none    */  {kYes, kYes, kYes,  kYes,   kYes,   kYes,  kYes,   kYes},
        /* plain   */  {kYes, kYes, kNo,   kYes,   kNo,    kYes,  kNo,    kNo},
        /* opaque  */  {kYes, kNo,  kNo,   kNo,    kNo,    kNo,   kNo,    kNo},
        /* acquire */  {kYes, kNo,  kNo,   kNo,    kNo,    kNo,   kNo,    kNo},
        /* release */  {kYes, kYes, kNo,   kNo,    kNo,    kNo,   kNo,    kNo},
        /* v.load  */  {kYes, kNo,  kNo,   kNo,    kNo,    kNo,   kNo,    kNo},
        /* v.store */  {kYes, kYes, kNo,   kNo,    kNo,    kNo,   kNo,    kNo},
        /* full    */  {kYes, kNo,  kNo,   kNo,    kNo,    kNo,   kNo,    kNo},
    }};
    // clang-format on
    return kTable[static_cast<size_t>(first)][static_cast<size_t>(second)];
}

MemoryOrder order_of(const Node& node);

// Whether a plain read that follows `earlier` may be done before it instead, and still give a value that Java allows.
bool may_read_before(const Node& earlier, const Node& read);

}  // namespace jmmvm::jit
