// The state of the modelled execution in this process. Java threads are fibers on one OS thread, so nothing in jmm/
// needs a lock, and another thread runs only at a scheduling point.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "jmm/core/model_thread.h"
#include "jmm/options.h"

namespace jmmvm::jmm {

class Schedule;

struct Execution {
    ModelOptions options;
    Schedule* schedule = nullptr;
    std::vector<ModelThread*> threads;  // Those that have a fiber, oldest first.
    ModelThread* running = nullptr;     // Null while the schedule picks the next.

    bool has_booted = false;
    // The program has one thread, and all that any other did happens-before it. So there is nothing to choose.
    bool is_alone = true;
    // While false, accesses take the hardware's path. That is so while the program is alone and nobody listens.
    bool is_tracking = false;

    std::optional<std::string> uncaught_exception;  // The first, in any thread: "java.lang.Error: why, in thread t1".
};

inline Execution execution;

// The thread that lived in this epoch; null for the initial one.
const ModelThread* thread_of(Epoch epoch);

// Gives a thread its place in the clocks. `parent` is null for the main thread.
void enrol(ModelThread& thread, ModelThread* parent);
// The thread has made its final action.
void retire(ModelThread& thread);

void leave_solitude();
// Call where the running thread may have learnt of the last other thread's end, and holds no Place.
// `is_state_dead` promises that it will read nothing more that the others wrote.
void try_entering_solitude(bool is_state_dead = false);

}  // namespace jmmvm::jmm
