// Whatever makes an execution's choices: which thread runs, when a buffered write drains, which write a read sees, and
// how time passes. A seeded schedule draws them at random, and a planned one follows a search.
#pragma once

#include <cstdint>
#include <string_view>

#include "jmm/core/execution.h"
#include "jmm/scheduling/operation.h"

namespace jmmvm::jmm {

// A read or write by any code outside VM actions, modelled or not.
struct ObservedAccess {
    Variable variable;
    AccessMode mode;
    bool is_write;
    bool is_modelled;
    Bits found;  // What was read or overwritten.
    Bits left;   // What was written.
    SiteId site;
};

class Schedule {
public:
    Schedule() = default;
    Schedule(const Schedule&) = delete;
    Schedule& operator=(const Schedule&) = delete;
    virtual ~Schedule() = default;

    // Called outside any fiber, while no thread runs. If none can go on, it ends the execution.
    virtual ModelThread& next_thread() = 0;

    // ---- Called by the running thread. The first four may let others run. ----
    virtual void reach(const Operation& operation) = 0;
    virtual void poll() = 0;   // At every call and backward branch.
    virtual void yield() = 0;  // Scheduler::yield, so the thread is in a SafeRegion.
    // For a shared variable that the models leave to the JDK. Returns it, since it may have moved.
    virtual Variable before_unmodelled_access(Variable variable, bool /*is_write*/) { return variable; }

    virtual uint32_t choose(uint32_t count) = 0;  // Among two or more. 0 is the ordinary one.

    // ---- Time ----
    virtual int64_t now() const = 0;
    virtual void clock_read() = 0;
    // Returns for how much of it the thread must really block.
    virtual int64_t begin_sleep(int64_t millis) = 0;
    virtual int32_t processors_shown() const = 0;  // Runtime.availableProcessors

    // ---- Notifications ----
    virtual void became_runnable(ModelThread& thread) = 0;  // Started, or woken by the running thread.
    virtual void write_buffered(ModelThread& thread) = 0;
    virtual void about_to_block(const ModelThread& /*thread*/) {}
    virtual void second_thread_starts() {}
    virtual void lock_released(Place /*lock*/) {}
    virtual void accessed(const ObservedAccess& /*access*/) {}
    virtual void had_outside_effect() {}
    // The execution does something that the models cannot follow, so a search that meets it proves nothing.
    virtual void cannot_prove(std::string_view /*why*/) {}
    virtual void collected(RootVisitor& /*weak_visitor*/) {}
    virtual void class_linked(Class& /*klass*/) {}

    // ---- What the schedule asks of the models ----
    // Whether old writes may be dropped to save memory. That loses legal behaviours, so a search must say no.
    virtual bool bounds_histories() const { return true; }
    // Whether to look for data races even if the user has not asked, and to tell found_race.
    virtual bool wants_races() const { return false; }
    // Whether `accessed` wants to hear of private objects too.
    virtual bool watches_accesses() const { return false; }
    // Whether plain accesses to a location are scheduling points, and may see old writes. `field` is null in an array.
    virtual bool exposes(const Class& /*klass*/, const Field* /*field*/) const { return true; }
    virtual void found_race(const Class& /*klass*/, const Field* /*field*/) {}
};

// A scheduling point, and so a safepoint. On return the running thread performs the operation.
inline void reach(const Operation& operation) {
    if (execution.is_single_threaded) return;
    ModelThread& thread = *execution.running;
    DEBUG_CHECK(!thread.is_blocked(), "a blocked thread does not run");
    execution.schedule->reach(operation);
    if (operation.drains) drain_all(thread);
    if (operation.refreshes) apply_invalidations(thread);
}

inline uint32_t choose(size_t count) {
    return count > 1 ? execution.schedule->choose(static_cast<uint32_t>(count)) : 0;
}

}  // namespace jmmvm::jmm
