// The cells of each object that modelled code has touched. A shadow follows its object through collections, and keeps
// neither it nor its old values alive.
#pragma once

#include <cstdint>
#include <forward_list>
#include <functional>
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
    kAlive,           // Of a Thread.
    kPermit,          // Of a Thread, for park and unpark.
    kSynchronizer,    // All the state of an AbstractQueuedSynchronizer.
    kInitialization,  // Of a class's mirror.
    kFullFences,      // Of Object's mirror. All full fences are in one order.
};

struct Shadow {
    static constexpr size_t kCellsPerChunk = 16;

    Object* object = nullptr;
    uint32_t serial = 0;  // From 1.
    uint32_t number = 0;  // Among the objects of its class that have been named; 0 before.
    std::forward_list<Cell> fields;
    std::vector<std::unique_ptr<Cell[]>> elements;  // In chunks, made on demand.
    std::unique_ptr<FinalFields> final_fields;
};

// Identifies a variable for as long as an execution lasts. Below 2^32 are those that belong to no object.
enum class Key : uint64_t { kNone };

struct Place {
    Shadow* shadow = nullptr;
    Cell* cell = nullptr;

    Key key() const { return static_cast<Key>(uint64_t{shadow->serial} << 32 | cell->offset); }
    Variable variable() const { return {shadow->object, cell->offset, cell->type}; }
};

// Owns the shadows, and finds them by their objects' addresses.
class Shadows {
public:
    Shadow* find(const Object* object) const { return index_[position_of(object)].shadow; }
    Shadow& find_or_add(Object* object);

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

    size_t position_of(const Object* object) const;
    void rebuild_index();

    std::vector<std::unique_ptr<Shadow>> all_;
    std::vector<Entry> index_{kFewestEntries};  // Open addressing. Every collection rebuilds it.
    uint32_t last_serial_ = 0;
};

Shadow* find_shadow(const Object* object);
Shadow& shadow_of(Object* object);

// No cell if the variable is outside the heap, or is not one whole element of its array, as Unsafe allows.
Place place_of(Variable variable);
Place place_of(Object* object, Pseudo pseudo);

// The field that covers this offset; null in an array.
const Field* field_at(const Object* object, uint64_t offset);

}  // namespace jmmvm::jmm
