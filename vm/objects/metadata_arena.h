// The chunks of the metadata region that one owner has taken. It fills them by bumping a pointer, and can only give
// all of them back at once. The caller holds metadata_mutex().
#pragma once

#include <mutex>
#include <vector>

#include "vm/address_space.h"

namespace jmmvm::inline vm {

class ClassGroup;

// Guards the arenas and the groups. Its holder does nothing that could wait.
std::mutex& metadata_mutex();

class MetadataArena {
public:
    explicit MetadataArena(ClassGroup* owner) : owner_(owner) {}

    void* allocate(size_t size);
    void release();
    size_t size() const { return size_; }

private:
    Region take_chunk(size_t size);

    ClassGroup* owner_;
    std::vector<Region> chunks_;
    Region unused_{};  // The rest of the chunk that is being filled.
    size_t size_ = 0;
};

}  // namespace jmmvm::inline vm
