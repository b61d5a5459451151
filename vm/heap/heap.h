// The Java heap: a copied young generation and a compacted old one. It knows nothing of threads. Whoever collects must
// have stopped every other user, and must empty their TLABs.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>

#include "vm/heap/generations.h"
#include "vm/heap/heap_sizing.h"
#include "vm/heap/reference_processor.h"
#include "vm/heap/root_set.h"
#include "vm/heap/tlab.h"

namespace jmmvm::inline vm {

class Heap {
public:
    // Null if the address space cannot be had. There can be only one at a time, since it lies in kHeapRegion.
    static std::unique_ptr<Heap> create(const HeapConfig& config);
    Heap(const Heap&) = delete;
    Heap& operator=(const Heap&) = delete;
    ~Heap();

    // Zeroed memory, or null if that needs a collection. Any thread may call these, and must write the object's header
    // before the next collection. The first is for a size that the TLAB has no room for, and may refill it.
    std::byte* allocate(Tlab& tlab, size_t size);
    std::byte* allocate_shared(size_t size);

    // Such an object goes straight to the old generation, so a young collection makes no room for it.
    bool is_large(size_t size) const { return size > generations_.eden.capacity() / 2; }

    // Returns its work; see YoungOutcome. If the old generation is over its capacity then, a full collection is due.
    size_t collect_young(RootSet& roots);
    bool is_old_generation_overfull() const { return generations_.old.used() > generations_.old.capacity(); }

    // Leaves room for an allocation of `wanted` bytes if the maximum size allows.
    void collect_fully(RootSet& roots, SoftReferences soft, size_t wanted = 0);
    bool kept_soft_referents() const { return kept_soft_referents_; }  // In the last full collection.

    // Gives the system all memory that holds no object, where a collection keeps what will soon be used again.
    void release_free_memory();

    // The References that collections have found dead. A root, which whoever takes them sets to null.
    Object*& pending_references() { return pending_references_; }

    const Generations& generations() const { return generations_; }
    const HeapConfig& config() const { return config_; }
    size_t max_size() const { return config_.max_size; }

private:
    Heap(const HeapConfig& config, const HeapSizing& sizing, Reserves reserves);

    void clear_young_spaces();
    uintptr_t next_old_bottom() const;
    void apply_sizing();

    HeapConfig config_;
    HeapSizing sizing_;
    Generations generations_;
    uint32_t tenuring_threshold_;
    Object* pending_references_ = nullptr;
    bool kept_soft_referents_ = false;
};

}  // namespace jmmvm::inline vm
