// Classes that can only be unloaded together (JLS 12.7); HotSpot calls this ClassLoaderData. A group holds all the
// classes of one of the program's class loaders, or else one hidden class. The classes of the JDK's three loaders are
// in no group, and stay for good.
//
// To a full collection a group is one more node in the graph of objects:
//
//   an instance, a Class object, the loader  ->  the group  ->  its roots: the loader, the Class objects with their
//                                                               statics, constants, and the groups that it uses
//
// Metadata may point at metadata of another group only if it keeps that group alive, or if the pointer is cleared when
// that group is unloaded.
#pragma once

#include <atomic>
#include <functional>
#include <unordered_set>
#include <vector>

#include "vm/forward.h"
#include "vm/objects/metadata.h"
#include "vm/objects/metadata_arena.h"

namespace jmmvm::inline vm {

// Only a running thread may change a group's roots, so a collection reads them without a lock.
class ClassGroup {
public:
    ClassGroup() = default;
    ClassGroup(const ClassGroup&) = delete;
    ClassGroup& operator=(const ClassGroup&) = delete;
    ~ClassGroup();  // Frees its metadata.

    // The first root must be the anchor: the loader, or the hidden class's Class object.
    void add_root(Object*& root);
    Object** new_root(Object* object);
    void visit_roots(RootVisitor& visitor) const;

    // A reference to this object keeps the group alive. Null before it has one, and once the group has died.
    Object* anchor() const { return anchor_ == nullptr ? nullptr : *anchor_; }

    // Whether this is the first time, in which case the caller has to add a root for it.
    bool note_use_of(const ClassGroup& other);

    MetadataArena& arena() { return arena_; }
    void on_release(std::function<void()> action);

    // The bytes that unloading would free, as far as they are known. Class files lie outside the arena.
    size_t size() const;
    void count_class_file(size_t size) { class_file_bytes_ += size; }

    bool is_marked = false;  // By the full collection in progress.

private:
    MetadataArena arena_{this};
    Object** anchor_ = nullptr;
    std::vector<Object**> roots_;
    std::unordered_set<const ClassGroup*> used_groups_;
    std::vector<std::function<void()>> release_actions_;
    std::atomic<size_t> class_file_bytes_ = 0;
};

}  // namespace jmmvm::inline vm
