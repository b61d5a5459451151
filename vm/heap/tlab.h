// A thread-local allocation buffer: a piece of eden, already zeroed, that one thread fills by bumping a pointer.
#pragma once

#include <cstddef>

namespace jmmvm::inline vm {

struct Tlab {
    std::byte* top = nullptr;
    std::byte* end = nullptr;
    size_t next_size = 0;  // How much the heap hands out at the next refill.

    size_t unused() const { return static_cast<size_t>(end - top); }

    // Null if the buffer is too small.
    std::byte* allocate(size_t size) {
        if (size > unused()) return nullptr;
        std::byte* memory = top;
        top += size;
        return memory;
    }
};

}  // namespace jmmvm::inline vm
