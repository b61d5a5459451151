// The cells of each object that modelled code has touched. A shadow follows its object through collections, and keeps
// neither it nor its old values alive.
#pragma once

#include <cstdint>
#include <forward_list>
#include <functional>
#include <map>
#include <memory>
#include <span>
#include <vector>

#include "jmm/memory/cell.h"
#include "jmm/memory/final_fields.h"
#include "vm/forward.h"

namespace jmmvm::jmm {

// Variables that Java does not show. Their offsets lie in the object's header.
enum class Pseudo : uint32_t {
    kMonitor,
    kWaitSet,
    kAlive,            // Of a Thread.
    kPermit,           // Of a Thread, for park and unpark.
    kSynchronizer,     // All the state of an AbstractQueuedSynchronizer.
    kInitialization,   // Of a class's mirror.
    kFullFences,       // Of Object's mirror. All full fences are in one order.
    kReferent,         // Of a Reference.
    kInternedStrings,  // Of String's mirror.
    kFiles,            // Of a FileDescriptor, its position. Of Object's mirror, the whole file system.
};

struct Shadow {
    static constexpr size_t kCellsPerChunk = 16;

    Object* object = nullptr;
    uint32_t serial = 0;  // From 1.
    uint32_t number = 0;  // Among the objects of its class that have been named; 0 before.
    std::forward_list<Cell> fields;
    std::vector<std::unique_ptr<Cell[]>> elements;  // In chunks, made on demand.
    // Variables that are not one whole field or element, such as an int in a byte array. They may overlap each other
    // and the cells above. By offset and size; null until there is one.
    std::unique_ptr<std::map<std::pair<uint32_t, size_t>, Cell>> views;
    std::unique_ptr<FinalFields> final_fields;
    uintptr_t native_start =
        0;  // If not 0, the shadow is of memory outside the heap that begins here, and all is views.

    // See private_writes.h.
    Epoch published;
    Snapshot released_while_private;

    template <typename Visit>
    void for_each_cell(Visit visit) {
        for (Cell& cell : fields) visit(cell);
        for (const std::unique_ptr<Cell[]>& chunk : elements) {
            for (size_t index = 0; chunk != nullptr && index < kCellsPerChunk; ++index) visit(chunk[index]);
        }
        if (views == nullptr) return;
        for (auto& [extent, cell] : *views) visit(cell);
    }
};

// Identifies a variable for as long as an execution lasts. Below 2^32 are those that belong to no object.
enum class Key : uint64_t { kNone };

struct Place {
    Shadow* shadow = nullptr;
    Cell* cell = nullptr;

    Key key() const { return key_at(cell->offset); }
    Key key_at(uint32_t offset) const { return static_cast<Key>(uint64_t{shadow->serial} << 32 | offset); }
    Variable variable() const {
        return {shadow->object, shadow->native_start + cell->offset, cell->type, shadow->native_start != 0};
    }
};

// Owns the shadows, and finds them by their objects' addresses.
class Shadows {
public:
    Shadow* find(const Object* object) const { return index_[position_of(object)].shadow; }
    Shadow& find_or_add(Object* object);

    // Memory outside the heap has a shadow for each block that Unsafe has allocated, and for each 64 KB of the rest.
    Shadow* find_native(uintptr_t address) const;
    Shadow& find_or_add_native(uintptr_t address);
    void native_allocated(uintptr_t start, size_t size);
    void native_freed(uintptr_t start);
    void native_mappings_changed();  // What was known of the rest may be about other memory now.

    std::span<const std::unique_ptr<Shadow>> all() const { return all_; }  // Oldest first.
    bool any_cell(const std::function<bool(const Cell&)>& predicate) const;

    void visit(RootVisitor& weak_visitor);
    void clear();

private:
    static constexpr size_t kFewestEntries = 64;

    struct Entry {
        const Object* object = nullptr;
        Shadow* shadow = nullptr;
    };

    struct NativeBlock {
        size_t size;
        bool is_allocated;  // By Unsafe.
        Shadow* shadow = nullptr;
    };

    Shadow& add(Object* object);
    size_t position_of(const Object* object) const;
    void rebuild_index();

    std::vector<std::unique_ptr<Shadow>> all_;
    std::vector<Entry> index_{kFewestEntries};        // Open addressing. Every collection rebuilds it.
    std::map<uintptr_t, NativeBlock> native_blocks_;  // By their start.
    uint32_t last_serial_ = 0;
};

Shadow* find_shadow(const Object* object);
Shadow& shadow_of(Object* object);

// No cell if the variable is in the object's header.
Place place_of(Variable variable);
Place place_of(Object* object, Pseudo pseudo);

// The other cells that share a byte with this one, because their accesses had another width.
std::vector<Place> overlapping_places(Place place);
// Calls `visit` with the key of each field, element or native byte that the place covers.
void for_each_key(Place place, const std::function<void(Key)>& visit);

// The field that covers this offset; null in an array.
const Field* field_at(const Object* object, uint64_t offset);

}  // namespace jmmvm::jmm
