// Class unloading (JLS 12.7): which groups of classes there are, what keeps them alive, and what happens when a full
// collection has found some dead. vm/objects/class_group.h says what a group is; a null one means "never unloaded".
#pragma once

#include <cstdint>

#include "runtime/values/result.h"
#include "vm/forward.h"
#include "vm/objects/metadata.h"

namespace jmmvm::inline runtime {

class LockedThreads;

// ---- For a running thread. None of these reaches a safepoint. ----

// It dies in the next full collection, unless it has an anchor by then that is reachable.
ClassGroup& new_class_group();

// Keeps a group alive that has no anchor yet, or whose anchor nobody holds.
class GroupPin {
public:
    explicit GroupPin(ClassGroup* group);
    GroupPin(const GroupPin&) = delete;
    GroupPin& operator=(const GroupPin&) = delete;
    ~GroupPin();

private:
    ClassGroup* group_;
};

// A root that lasts as long as the group, and does not keep the group alive.
Object** add_group_root(ClassGroup* group, Object* object);

// The object that a reference must lead to for this class or member to stay loaded. Null if it always will.
Object* anchor_of(const void* metadata);

// The first piece of metadata is about to point at the second, which must therefore live as long.
void keep_loaded(const void* user, const void* used);

uint64_t unloaded_class_count();

// ---- Before a class is built. Reaches a safepoint. ----

// Collects if classes have piled up since the last full collection; the size is 0 for a class that can never be
// unloaded, or that has no file. Throws OutOfMemoryError if there is no room.
Result<> make_room_for_class(JavaThread& thread, const ClassLoader& loader, size_t class_file_size = 0);

// ---- For those who hold on to metadata. Call these before the VM boots. ----

// An engine's share of the work.
class UnloadingListener {
public:
    UnloadingListener() = default;
    UnloadingListener(const UnloadingListener&) = delete;
    UnloadingListener& operator=(const UnloadingListener&) = delete;
    virtual ~UnloadingListener() = default;

    // Brackets a System.gc(), so that the engine can let go of what it holds just for the moment. The first may block.
    virtual void before_explicit_collection(JavaThread& /*thread*/) {}
    virtual void after_explicit_collection() {}

    // The world is stopped for the rest. See RootSet for the first.
    virtual void visit_code_in_use(const LockedThreads& /*threads*/, RootVisitor& /*visitor*/) {}
    // After every full collection: drop compiled code that has lost a root.
    virtual void unload_code(const LockedThreads& /*threads*/) {}
    // Clear every pointer to metadata that is_unloading.
    virtual void forget_unloaded_classes() = 0;
};

void set_unloading_listener(UnloadingListener& listener);
UnloadingListener& unloading_listener();

// For traces and reports, which name a method long after it ran: unloading will free objects and code, but no metadata.
// Class::mirror is null in an unloaded class.
void keep_metadata_of_unloaded_classes();

// ---- For the collector. The world is stopped. ----

void visit_group_roots(RootVisitor& visitor);
void mark_pinned_groups(RootVisitor& marker);

// After a full collection.
void unload_dead_classes(const LockedThreads& threads);
// During that: whether this class, member or loader is among the dead.
bool is_unloading(const void* metadata);

}  // namespace jmmvm::inline runtime
