// The objects that a view of lock events has chosen to follow, and what earlier events have said about them.
// Addresses change and hashing would disturb the header, so each object is known by a weak root and gets a number.
#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <unordered_map>

#include "runtime/events/class_filter.h"
#include "runtime/events/lock_event.h"
#include "runtime/events/lock_site.h"

namespace jmmvm::inline runtime {

struct FollowedObject {
    std::string name;     // "Account#3", "Account.class"
    uint64_t serial;      // In the order of their first events.
    Object** root;        // Weak.
    MarkWord header;      // After its last event.
    uint64_t holder = 0;  // The bias token of the thread that entered last.
};

// For a listener's use only, so one thread at a time.
class FollowedObjects {
public:
    explicit FollowedObjects(ClassFilter filter) : filter_(std::move(filter)) {}

    // Call it first for each event. Reports each bias that a full collection has reset since the last one.
    using BiasReset = std::function<void(const FollowedObject& object, MarkWord after)>;
    void catch_up_with_collections(const LockEvent& event, const BiasReset& report);

    // Null unless the filter wants the event's object, or leaves it open and the program has used the object. The
    // hash that every Class object gets when its class is linked is no reason to start following it.
    FollowedObject* find_or_follow(const LockEvent& event, const LockSite& site);
    bool follows_any_of(const Class& klass) const { return last_numbers_.contains(&klass); }

    // Call it last for each event of a followed object.
    static void remember(FollowedObject& object, const LockEvent& event);

private:
    ClassFilter filter_;
    std::unordered_map<const Object*, FollowedObject> objects_;
    std::unordered_map<const Class*, uint64_t> last_numbers_;
    uint64_t last_serial_ = 0;
    int64_t collections_seen_ = 0;
};

}  // namespace jmmvm::inline runtime
