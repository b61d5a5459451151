// Dynamic escape analysis: which objects more than one thread can reach, and whether the program itself can.
//
// An object starts private to the thread that made it. Storing a reference to it into a shared object shares it, with
// all that it leads to. The mirrors of classes, which hold the static fields, and the VM's own roots are shared from
// the start. No other thread can touch a private object, so its accesses need no scheduling point and no check for
// races.
//
//     static Map<String, List<Item>> orders = new ConcurrentHashMap<>();
//
//     List<Item> list = new ArrayList<>();    list and its array are private, and the program holds the list
//     orders.put("a", list);                  now they are shared, and the program's; the map's nodes are the library's
//
// The difference matters because ArrayList's code also runs on lists that belong to the JDK, where a race is none of
// the program's business. The JDK's plain accesses are modelled only on objects that are the program's: those that its
// code has made or been given, and what they lead to.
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

    Escape of(const Object* object) const { return table_[index_of(object)].escape; }
    void raise(Object* object, Escape escape);

    // Whether the program's code has had a reference to this object of the JDK's while it was private.
    bool is_held(const Object* object) const { return table_[index_of(object)].is_held; }
    void hold(Object* object);

    void expect_full_collection();
    void visit(RootVisitor& weak_visitor);

private:
    static constexpr int kGranuleShift = 4;  // No object is smaller than 16 bytes.

    struct Entry {
        Escape escape : 2;
        bool is_held : 1;

        bool is_listed() const { return escape != Escape::kPrivate || is_held; }
    };

    static size_t index_of(const Object* object) {
        return (reinterpret_cast<uintptr_t>(object) - kHeapRegion.start) >> kGranuleShift;
    }
    void set(const Object* object, Entry entry);

    Entry* table_ = nullptr;
    // The shared and the held objects, whose entries must follow them. A young collection moves none of the old ones.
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

// The program's own code has got a reference to the object. Returns whether that is news of a private object.
bool hand_to_program(Object* object);

// While the map is off, every object counts as the program's.
Escape escape_of(const Object* object);
inline bool is_private(const Object* object) { return escape_of(object) == Escape::kPrivate; }

}  // namespace jmmvm::jmm
