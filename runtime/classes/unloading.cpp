#include "runtime/classes/unloading.h"

#include <algorithm>

#include "runtime/classes/class_loader.h"
#include "runtime/classes/loader_constraints.h"
#include "runtime/classes/module_table.h"
#include "runtime/events/lock_event.h"
#include "runtime/log.h"
#include "runtime/memory/collection.h"
#include "runtime/memory/global_roots.h"
#include "runtime/model_hooks.h"
#include "runtime/threads/mutex.h"
#include "runtime/values/exceptions.h"
#include "runtime/vm_options.h"
#include "vm/objects/class_group.h"

namespace jmmvm::inline runtime {
namespace {

// A class takes little of the heap, so classes could pile up long before the heap asks for a full collection. One is
// therefore due when they have grown by this much, or doubled.
constexpr size_t kLeastGrowth = 16 * kMegabyte;

Mutex mutex;
// Never destroyed, since daemon threads run on while the process exits.
auto& groups = *new std::vector<std::unique_ptr<ClassGroup>>;
auto& pinned_groups = *new std::vector<ClassGroup*>;
auto& kept_dead_groups = *new std::vector<std::unique_ptr<ClassGroup>>;

bool keeps_metadata = false;
std::atomic<uint64_t> classes_unloaded = 0;

// Growth is counted from the last full collection, and only as classes are defined that can be unloaded.
std::atomic<size_t> class_file_growth = 0;
size_t metadata_after_collection = 0;
size_t allowed_growth = kLeastGrowth;

class NoListener final : public UnloadingListener {
    void forget_unloaded_classes() override {}
};

UnloadingListener* engine_listener = new NoListener;

// The end of the region is kept for the methods of classes that are loaded already. The boot loader may go further than
// the others, so that a program can still report the error.
bool has_room_for_class(const ClassLoader& loader) {
    constexpr size_t kLargestTable = 8 * kMegabyte;  // Of 65,535 methods.
    const size_t reserve = kMetadataRegion.size / (loader.is_boot() ? 16 : 8);
    const size_t limit = vm_options().memory.max_metadata_size;
    if (limit != 0 && !loader.is_boot() && metadata_in_use() > limit) return false;
    return metadata_in_use() + reserve <= kMetadataRegion.size &&
           largest_free_metadata() >= (loader.is_boot() ? 1 : 2) * kLargestTable;
}

bool has_groups() {
    const MutexGuard guard(mutex);
    return !groups.empty();
}

void remove_dead_classes() {
    remove_from_all_classes([](const Class& klass) {
        if (!is_unloading(&klass)) return false;
        ++classes_unloaded;
        if (vm_options().log_class_loading) log_line("[class,unload] unloading class " + klass.external_name());
        return true;
    });
}

}  // namespace

ClassGroup& new_class_group() {
    const MutexGuard guard(mutex);
    return *groups.emplace_back(std::make_unique<ClassGroup>());
}

GroupPin::GroupPin(ClassGroup* group) : group_(group) {
    if (group_ == nullptr) return;
    const MutexGuard guard(mutex);
    pinned_groups.push_back(group_);
}

GroupPin::~GroupPin() {
    if (group_ == nullptr) return;
    const MutexGuard guard(mutex);
    pinned_groups.erase(std::ranges::find(pinned_groups, group_));
}

Object** add_group_root(ClassGroup* group, Object* object) {
    if (group == nullptr) return add_global_root(object);
    if (model_hooks != nullptr) model_hooks->shared_by_vm(object);
    return group->new_root(object);
}

Object* anchor_of(const void* metadata) {
    const ClassGroup* group = group_of(metadata);
    return group == nullptr ? nullptr : group->anchor();
}

void keep_loaded(const void* user, const void* used) {
    static auto& permanent_users = *new ClassGroup;  // Only for its memory of what is kept already.
    ClassGroup* from = group_of(user);
    const ClassGroup* to = group_of(used);
    if (to == nullptr || to == from) return;
    if ((from != nullptr ? *from : permanent_users).note_use_of(*to)) add_group_root(from, to->anchor());
}

uint64_t unloaded_class_count() { return classes_unloaded; }

Result<> make_room_for_class(JavaThread& thread, const ClassLoader& loader, size_t class_file_size) {
    if (class_file_size != 0) {
        const size_t growth = (class_file_growth += class_file_size) + metadata_in_use() - metadata_after_collection;
        if (growth > allowed_growth && has_groups()) collect_for_metadata(thread, false);
    }
    if (!has_room_for_class(loader) && has_groups()) collect_for_metadata(thread, true);
    if (!has_room_for_class(loader)) return throw_new(thread, kOutOfMemoryError, "Metaspace");
    return {};
}

void set_unloading_listener(UnloadingListener& listener) { engine_listener = &listener; }
UnloadingListener& unloading_listener() { return *engine_listener; }

void keep_metadata_of_unloaded_classes() { keeps_metadata = true; }

void visit_group_roots(RootVisitor& visitor) {
    for (const std::unique_ptr<ClassGroup>& group : groups) group->visit_roots(visitor);
}

void mark_pinned_groups(RootVisitor& marker) {
    for (ClassGroup* group : pinned_groups) {
        group->is_marked = true;
        group->visit_roots(marker);
    }
}

bool is_unloading(const void* metadata) {
    const ClassGroup* group = group_of(metadata);
    return group != nullptr && !group->is_marked;
}

void unload_dead_classes(const LockedThreads& threads) {
    engine_listener->unload_code(threads);
    const auto dead = std::stable_partition(groups.begin(), groups.end(), std::mem_fn(&ClassGroup::is_marked));
    if (dead != groups.end()) {
        engine_listener->forget_unloaded_classes();
        remove_dead_classes();
        forget_constraints_of_unloaded_classes();
        forget_modules_of_unloaded_classes();
        // The models and the views of locks have tables by class and by method.
        if (keeps_metadata || model_hooks != nullptr || lock_events.is_observed()) {
            std::move(dead, groups.end(), std::back_inserter(kept_dead_groups));
        }
        groups.erase(dead, groups.end());
    }
    size_t live_size = 0;
    for (const std::unique_ptr<ClassGroup>& group : groups) {
        group->is_marked = false;
        live_size += group->size();
    }
    allowed_growth = std::max(kLeastGrowth, live_size);
    class_file_growth = 0;
    metadata_after_collection = metadata_in_use();
}

}  // namespace jmmvm::inline runtime
