// Keeps the table of followed objects in step with the collector.
#include "runtime/events/followed_objects.h"

#include <algorithm>
#include <utility>
#include <vector>

#include "runtime/memory/global_roots.h"
#include "runtime/memory/heap_statistics.h"
#include "runtime/threads/java_thread.h"
#include "vm/objects/class.h"

namespace jmmvm::inline runtime {

void FollowedObjects::catch_up_with_collections(const LockEvent& event, const BiasReset& report) {
    const int64_t collections =
        collection_totals(CollectionKind::kYoung).count + collection_totals(CollectionKind::kFull).count;
    if (std::exchange(collections_seen_, collections) == collections) return;

    std::vector<FollowedObject> survivors;
    for (auto& [stale_address, object] : std::exchange(objects_, {})) {
        if (*object.root != nullptr) {
            survivors.push_back(std::move(object));
        } else {
            remove_weak_root(object.root);
        }
    }
    std::ranges::sort(survivors, {}, &FollowedObject::serial);
    for (FollowedObject& object : survivors) {
        // Every other change of a header is an event, and only this event's is still untold.
        const bool is_changing = *object.root == event.object;
        const MarkWord header = is_changing ? event.before : (*object.root)->mark();
        if (object.header.has_bias_pattern() && header.with_age(0) != object.header.with_age(0)) {
            report(object, header);
            object.header = header;
        }
        objects_.emplace(*object.root, std::move(object));
    }
}

FollowedObject* FollowedObjects::find_or_follow(const LockEvent& event, const LockSite& site) {
    if (const auto known = objects_.find(event.object); known != objects_.end()) return &known->second;
    const ClassFilter::Verdict verdict = filter_.verdict_on(event.object);
    if (verdict == ClassFilter::Verdict::kHide || event.cause == LockCause::kLinkClass) return nullptr;
    if (verdict == ClassFilter::Verdict::kShowIfUsedByProgram && !site.is_programs) return nullptr;

    const Class& klass = event.object->klass();
    const uint64_t number = ++last_numbers_[&klass];
    std::string name = type_name_of(event.object);
    if (klass.kind != ClassKind::kMirror) name += "#" + std::to_string(number);
    return &(objects_[event.object] = {std::move(name), ++last_serial_, add_weak_root(event.object), event.before});
}

void FollowedObjects::remember(FollowedObject& object, const LockEvent& event) {
    if (event.after != event.before) object.header = event.after;
    if (event.is_entry() || event.action == LockAction::kWaitEnded) object.holder = event.thread->bias_token;
    if (event.before.has_bias_pattern() && event.after.is_thin()) object.holder = event.before.bias_owner();
}

}  // namespace jmmvm::inline runtime
