// All the state of the modelled execution in this process. Java threads are fibers on one OS thread, so nothing in jmm/
// needs a lock, and another thread runs only at a scheduling point.
#pragma once

#include <chrono>
#include <cstdint>
#include <optional>
#include <string>
#include <unordered_set>
#include <vector>

#include "jmm/causality/justification.h"
#include "jmm/causality/object_names.h"
#include "jmm/core/clock_slots.h"
#include "jmm/core/exception_events.h"
#include "jmm/core/model_thread.h"
#include "jmm/core/names.h"
#include "jmm/core/output_events.h"
#include "jmm/ending.h"
#include "jmm/events.h"
#include "jmm/library/code_kinds.h"
#include "jmm/memory/escape.h"
#include "jmm/memory/private_writes.h"
#include "jmm/options.h"
#include "jmm/scheduling/fiber_scheduler.h"
#include "jmm/sync/races.h"

namespace jmmvm::jmm {

class Schedule;
struct CacheEvent;

struct Execution {
    ModelOptions options;
    Schedule* schedule = nullptr;
    EndingHandler on_ending;  // Empty once it has been called.

    KeptObjects kept_objects;  // Before all that holds one.

    // ---- Threads ----
    std::vector<ModelThread*> threads;  // Those that have a fiber, oldest first.
    ModelThread* running = nullptr;     // Null while the schedule picks the next.
    Fibers fibers;
    bool has_booted = false;
    // The program has one thread, and all that any other did happens-before it. So there is nothing to choose.
    bool is_single_threaded = true;
    // While false, accesses take the hardware's path. That is so while it is single-threaded and nobody listens.
    bool is_tracking = false;
    std::optional<std::string> uncaught_exception;  // The first, in any thread: "java.lang.Error: why, in thread t1".
    std::string uncaught_exception_site;            // See Ending::site.
    std::chrono::steady_clock::time_point real_deadline =
        std::chrono::steady_clock::time_point::max();  // See time_limit.h.

    // ---- Happens-before ----
    ClockSlots clock_slots;
    VectorClock ended_non_daemons;  // What the shutdown hooks start from.
    // The classes whose initialisers ran beside other threads, and so have released a clock. Most programs have none.
    std::unordered_set<const Class*> concurrently_initialized;
    bool has_any_this_escaped = false;  // From a constructor.

    // ---- Memory ----
    EscapeMap escapes;
    PrivateWrites private_writes;
    Shadows shadows;
    Invalidations invalidations;
    bool has_used_weak_modes = false;  // See Caveats.

    // ---- With ModelOptions::reads_future ----
    StableNames stable_names;
    Justification justification;

    // ---- What is only told to the user, and never changes what happens ----
    Sites sites;
    ObjectNames names;
    FoundRaces races;
    uint32_t last_event = 0;
    // Subscribe before the VM boots. Events start with the program's main method.
    EventChannel<MemoryEvent> memory_events;
    EventChannel<OutputEvent> output_events;
    EventChannel<UncaughtException> uncaught_exceptions;
    EventChannel<CacheEvent> cache_events;  // See watch_caches.

    CodeKinds code_kinds;
};

// One VM runs in a process, and so one execution at a time. A search rewinds the whole process between two.
inline Execution execution;

// The thread that lived in this epoch; null for the initial one.
inline const ModelThread* thread_of(Epoch epoch) { return execution.clock_slots.owner_of(epoch); }

// The running thread is about to start another.
void begin_multithreaded_phase();

// Goes back to the hardware's path if all other threads have ended before the running thread's next action. That frees
// the shadows, so the caller must hold no Place. `is_state_dead` promises that the thread will read nothing more that
// the others wrote.
void try_ending_multithreaded_phase(bool is_state_dead = false);

}  // namespace jmmvm::jmm
