// The heap's spaces as they lie in memory, each with room to grow:
//
//   [ old generation ][ eden ][ survivor ][ survivor ]
//
// The young ones come last, so one comparison tells whether a reference is young, and null is not.
#pragma once

#include <cstddef>
#include <cstdint>

#include "vm/heap/pages.h"
#include "vm/heap/space.h"
#include "vm/objects/object.h"

namespace jmmvm::inline vm {

inline constexpr size_t kCardSize = size_t{1} << kCardShift;

// For each card of the old generation, the object that covers its first byte. Scanning a dirty card starts there.
class ObjectStarts {
public:
    explicit ObjectStarts(Region covered) : table_(covered) {}

    // Threads may record different objects at once, since those write different entries.
    void record(uintptr_t start, size_t size) {
        for (uintptr_t card = align_up(start, kCardSize); card < start + size; card += kCardSize) {
            table_.entry_for(card) = compress(object_at(start));
        }
    }

    Object* object_covering(uintptr_t card_start) const { return decompress(table_.entry_for(card_start)); }

private:
    SideTable<CompressedRef, kCardShift> table_;
};

// How much address space each space has. All are multiples of kHugePageSize.
struct Reserves {
    size_t old;
    size_t eden;
    size_t survivor;

    Region region() const { return {kHeapRegion.start, old + eden + 2 * survivor}; }
};

struct Generations {
    explicit Generations(Reserves reserves)
        : region(reserves.region()),
          old({region.start, reserves.old}),
          eden({old.reserve().end(), reserves.eden}),
          first_survivor({eden.reserve().end(), reserves.survivor}),
          second_survivor({first_survivor.reserve().end(), reserves.survivor}),
          object_starts(old.reserve()) {}

    uintptr_t young_start() const { return eden.reserve().start; }
    size_t used() const { return old.used() + eden.used() + from->used(); }

    Region region;
    Space old;
    Space eden;
    Space first_survivor;
    Space second_survivor;
    Space* from = &first_survivor;  // Holds what survived the last young collection.
    Space* to = &second_survivor;   // Empty between collections.
    ObjectStarts object_starts;
};

}  // namespace jmmvm::inline vm
