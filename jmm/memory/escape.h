// Dynamic escape analysis: which objects more than one thread can reach, and whether the program itself can.
//
// An object starts private to the thread that made it. Storing a reference to it into a shared object shares it, with
// all that it leads to. The mirrors of classes, which hold the static fields, and the VM's own roots are shared from
// the start. No other thread can touch a private object, so its accesses need no scheduling point and no check for
// races.
//
//     static Map<String, List<Item>> orders = new ConcurrentHashMap<>();
//
//     List<Item> list = new ArrayList<>();    list and its array are private
//     orders.put("a", list);                  now they are shared, but inside the library, like the map's own nodes
//     orders.get("a").add(item);              the program has got the list back, so they are the program's
//
// The last step matters because ArrayList's code also runs on lists that belong to the JDK, where a race is none of the
// program's business. The JDK's plain accesses are modelled only on objects that are the program's.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "vm/address_space.h"
#include "vm/forward.h"
#include "vm/objects/object.h"

namespace jmmvm::jmm {

// An object only ever moves down this list.
enum class Escape : uint8_t {
    kPrivate,
    kInLibrary,  // Shared, but only through fields that is_library_field names.
    kInProgram,
};

// One byte for each object, beside the heap.
class EscapeMap {
public:
    // Call once the VM has booted. Until then, and always under Rules::kVersion1, the map is off and must not be read.
    void start(size_t heap_size);
    bool is_on() const { return table_ != nullptr; }

    Escape of(const Object* object) const { return table_[index_of(object)]; }
    void raise(Object* object, Escape escape);

    void expect_full_collection();
    void visit(RootVisitor& weak_visitor);

private:
    static constexpr int kGranuleShift = 4;  // No object is smaller than 16 bytes.

    static size_t index_of(const Object* object) {
        return (reinterpret_cast<uintptr_t>(object) - kHeapRegion.start) >> kGranuleShift;
    }
    void list(const Object* object);

    Escape* table_ = nullptr;
    // The shared objects, whose entries must follow them. A young collection moves none of the old ones.
    std::vector<CompressedRef> young_;
    std::vector<CompressedRef> old_;
    // The number of full collections that had ended when the last one began. While it is still so, that one is on.
    std::optional<uint64_t> full_collections_before_;
};

// Starts the map, and shares all that the VM has made while it booted.
void start_escape_analysis();

// Raises the object, and all that it leads to, to at least `escape`. Does nothing for null, or while the map is off.
void share(Object* object, Escape escape);

// The running thread stores `value` in `base`, a shared object, or has found it there.
void share_through(Object* base, uint64_t offset, Object* value);

// While the map is off, every object counts as the program's.
Escape escape_of(const Object* object);
inline bool is_private(const Object* object) { return escape_of(object) == Escape::kPrivate; }

}  // namespace jmmvm::jmm
