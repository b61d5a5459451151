// Soft, weak, final and phantom references. While it traces, a collector hands over each java.lang.ref.Reference that
// it meets and leaves the referent alone. Afterwards each referent has either been reached some other way, or not.
#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "vm/heap/reference_slots.h"

namespace jmmvm::inline vm {

enum class SoftReferences : uint8_t { kKeep, kClear };

// What reference processing needs from a collector.
class Tracer {
public:
    Tracer() = default;
    Tracer(const Tracer&) = delete;
    Tracer& operator=(const Tracer&) = delete;
    virtual ~Tracer() = default;

    // Where the object is now, or null if tracing has not reached it.
    virtual Object* survivor_of(Object* object) = 0;
    // Reaches the object and all that it leads to. Returns where it is now.
    virtual Object* resurrect(Object* object) = 0;
};

class ReferenceProcessor {
public:
    // Dead references are put before `pending_list`, chained through Reference.discovered, for the JDK's Reference
    // Handler thread. The collector must treat it as a strong root.
    ReferenceProcessor(Object*& pending_list, SoftReferences soft) : pending_list_(pending_list), soft_(soft) {}

    // Calls `visit` on the slots of a live object through which tracing goes on.
    template <typename Visit>
    [[gnu::always_inline]] void for_each_strong_slot(Object* object, Visit visit) {
        if (object->klass().reference_strength == ReferenceStrength::kNotAReference || !discover(object)) [[likely]] {
            for_each_slot(object, visit);
            return;
        }
        for (const uint32_t offset : object->klass().reference_offsets) {
            if (offset != referent_offset_) visit(slot_at(object, offset));
        }
    }

    // Once everything strongly reachable has been traced.
    void process(Tracer& tracer);

    bool kept_soft_referents() const { return kept_soft_referents_; }

private:
    static constexpr size_t kStrengths = static_cast<size_t>(ReferenceStrength::kPhantom) + 1;

    bool discover(Object* reference);
    void find_fields(const Class& reference_subclass);
    std::vector<Object*>& discovered(ReferenceStrength strength) { return discovered_[static_cast<size_t>(strength)]; }
    std::vector<Object*> with_dead_referents(ReferenceStrength strength, Tracer& tracer);
    void clear_dead(ReferenceStrength strength, Tracer& tracer);
    void resurrect_finalizable(Tracer& tracer);
    void make_pending(Object* reference);

    Object*& pending_list_;
    SoftReferences soft_;
    bool is_discovering_ = true;
    bool kept_soft_referents_ = false;
    uint32_t referent_offset_ = 0;
    uint32_t next_offset_ = 0;
    uint32_t discovered_offset_ = 0;
    std::array<std::vector<Object*>, kStrengths> discovered_;
};

}  // namespace jmmvm::inline vm
