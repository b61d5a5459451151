// Whether a thread's pending operation can be performed. A search holds back one that would only block: trying it both
// before and after the step that lets it through would double the work and show nothing new.
#pragma once

#include "jmm/scheduling/operation.h"

namespace jmmvm::jmm {

struct ModelThread;

bool is_ready(const ModelThread& thread, const Operation& operation);
// The same for many pending operations at one moment. Finding a monitor's holder takes a look at every thread, so it
// remembers the last answer.
class Readiness {
public:
    bool is_ready(const ModelThread& thread);

private:
    const Shadow* monitor_ = nullptr;
    bool is_monitor_free_ = false;
};

bool has_permit(const ModelThread& thread);

// Makes Thread.getState say of each thread what it would if none were held back.
void show_thread_states();

}  // namespace jmmvm::jmm
