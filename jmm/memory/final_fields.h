// The guarantee of final fields (JLS 17.5.1). A thread that gets an object's reference only after its constructor has
// ended sees its final fields, and whatever it reaches through them, at least as they were then. The guarantee is not
// part of happens-before: it covers those reads and no others, and it is not passed on. For example:
//
//     class Box { final int[] items = {7};  int size = 1; }
//     maker:  shared = new Box();          reader:  Box box = shared;  use(box.items[0], box.size);
//
// The constructor's end is a freeze, which saves the maker's clock in the Box's shadow. The reader's read of `items`, a
// final field, adds that clock to its view for this one read, so null is hidden from it. The clock is then noted in the
// array's shadow as a guarantee to this reader, so `items[0]` is 7. The read of `size` gets neither, and may see 0.
#pragma once

#include <cstdint>
#include <utility>
#include <vector>

#include "jmm/memory/cell.h"
#include "vm/forward.h"

namespace jmmvm::jmm {

struct ModelThread;
struct Place;

struct FinalFields {
    struct Freeze {
        const Class* declarer;
        Snapshot clock;
        ActionRecord record;
    };

    std::vector<Freeze> freezes;
    bool has_escaped = false;  // A constructor stored `this`.
    // If so, for each other thread, the write through which it first got the reference.
    std::vector<std::pair<const ModelThread*, Epoch>> arrivals;
    // For each thread that reached this object through a final field, what it is sure to see of it.
    std::vector<std::pair<const ModelThread*, VectorClock>> guarantees;
};

// The top frame is a constructor that is about to return, of a class that declares final fields.
void record_freeze(ModelThread& thread);

// For an object that was made with no freeze on record: by clone(), by the library, or by a hot constructor.
void record_late_freeze(ModelThread& thread, Object* object, const Class& declarer);

// Called for each reference that is written or read.
void note_written_reference(const ModelThread& thread, Object* value);
void note_read_reference(const ModelThread& thread, Object* value, Epoch written, const VectorClock& guarantee);

// The same for a read that is not modelled, such as one of the library's.
void pass_on_guarantee(const ModelThread& thread, Variable variable, Object* value);

// What a read of this place is sure to see beyond the thread's own clock. Usually empty.
VectorClock final_field_guarantee(const ModelThread& thread, Place place);

}  // namespace jmmvm::jmm
