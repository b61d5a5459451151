// What a planned schedule does to a thread that no memory event shows.
#pragma once

#include <string_view>

#include "runtime/events/event_channel.h"

namespace jmmvm::jmm {

struct ModelThread;

struct ScheduleEvent {
    const ModelThread* thread;
    std::string_view what;  // "wakes up spuriously"
};

inline EventChannel<ScheduleEvent> schedule_events;

}  // namespace jmmvm::jmm
