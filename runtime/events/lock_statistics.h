// Counts lock events by the class of their object.
#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <tuple>
#include <vector>

#include "runtime/events/class_filter.h"
#include "runtime/events/lock_event.h"

namespace jmmvm::inline runtime {

struct LockCounts {
    // Entries, by the path that they took.
    int64_t biased = 0;
    int64_t thin = 0;
    int64_t monitor = 0;  // At once.
    int64_t spun = 0;
    int64_t parked = 0;

    int64_t revocations = 0;
    int64_t bulk_rebiases = 0;
    int64_t bulk_revokes = 0;
    int64_t inflations = 0;
    int64_t waits = 0;
    int64_t nanos_blocked = 0;

    int64_t entries() const { return biased + thin + monitor + spun + parked; }
    LockCounts& operator+=(const LockCounts& other);
    bool operator==(const LockCounts&) const = default;
};

struct ClassLockCounts {
    std::string class_name;
    bool is_programs = false;  // Counts what the program's own code did. The class may have a second row for the rest.
    LockCounts counts;
};

class LockStatistics final : public LockListener {
public:
    explicit LockStatistics(ClassFilter filter) : filter_(std::move(filter)) {}

    void on_event(const LockEvent& event) override;

    // Most entries first. Any thread may ask, while others go on locking.
    std::vector<ClassLockCounts> rows() const;

private:
    // The class, the class that a Class object stands for, and ClassLockCounts::is_programs.
    using Key = std::tuple<const Class*, const Class*, bool>;

    ClassFilter filter_;
    std::map<Key, ClassLockCounts> rows_;
};

}  // namespace jmmvm::inline runtime
