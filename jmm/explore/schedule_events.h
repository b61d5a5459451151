// What a planned schedule does to a thread that no memory event shows.
#pragma once

#include <string_view>

#include "runtime/events/event_channel.h"

namespace jmmvm::jmm {

struct Ending;
struct ModelThread;

struct ScheduleEvent {
    const ModelThread* thread;
    std::string_view what;  // "wakes up spuriously"
};

// The thread's timeout is about to expire because no thread can do anything else. `standstill` says why not.
struct LastResortTimeout {
    const ModelThread* thread;
    const Ending* standstill;
};

inline EventChannel<ScheduleEvent> schedule_events;
inline EventChannel<LastResortTimeout> last_resort_timeouts;

}  // namespace jmmvm::jmm
