// A part of the heap that fills from the bottom up.
//
//   reserve.start <= bottom <= top <= end <= reserve.end()
//                    [ objects ][ free ][ room to grow ]
#pragma once

#include <atomic>
#include <cstddef>
#include <cstdint>

#include "vm/address_space.h"
#include "vm/forward.h"

namespace jmmvm::inline vm {

inline uintptr_t address_of(const void* pointer) { return reinterpret_cast<uintptr_t>(pointer); }
inline Object* object_at(uintptr_t address) { return reinterpret_cast<Object*>(address); }

class Space {
public:
    explicit Space(Region reserve);

    Region reserve() const { return reserve_; }
    uintptr_t bottom() const { return bottom_; }
    uintptr_t top() const { return top_.load(std::memory_order_relaxed); }
    Region used_region() const { return {bottom_, used()}; }
    size_t used() const { return top() - bottom_; }
    size_t capacity() const { return end_ - bottom_; }
    bool has_room_for(size_t size) const { return top() + size <= end_; }

    // Any thread may call it. Null if there is no room.
    std::byte* allocate_zeroed(size_t size);

    // The rest is for the collector, while the world is stopped.

    // Ignores the capacity, and leaves the memory as it is.
    uintptr_t bump(size_t size) {
        const uintptr_t start = top();
        top_.store(start + size, std::memory_order_relaxed);
        return start;
    }

    void set_capacity(size_t capacity) { end_ = bottom_ + capacity; }

    // Forgets the objects, without changing a byte of them, and starts to fill again from `bottom`.
    void restart_at(uintptr_t bottom);
    void clear() { restart_at(bottom_); }

    // Gives back the memory beyond the first `size` bytes, or beyond the objects if they take more.
    void release_beyond(size_t size);

private:
    Region reserve_;
    uintptr_t bottom_;
    uintptr_t end_;
    uintptr_t untouched_;  // Free memory from here on is still zero.
    std::atomic<uintptr_t> top_;
};

}  // namespace jmmvm::inline vm
