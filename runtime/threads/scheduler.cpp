#include "runtime/threads/scheduler.h"

namespace jmmvm::inline runtime {
namespace {

Scheduler* chosen_scheduler = nullptr;

}  // namespace

Scheduler& scheduler() { return chosen_scheduler != nullptr ? *chosen_scheduler : hardware_scheduler(); }

void set_scheduler(Scheduler& scheduler) { chosen_scheduler = &scheduler; }

Deadline Deadline::after_nanos(int64_t nanos) {
    int64_t sum = 0;
    return __builtin_add_overflow(scheduler().monotonic_nanos(), nanos, &sum) ? never() : Deadline{sum};
}

Deadline Deadline::after_millis(int64_t millis) {
    return millis > INT64_MAX / kNanosPerMilli ? never() : after_nanos(millis * kNanosPerMilli);
}

bool Deadline::has_passed() const { return !is_never() && scheduler().monotonic_nanos() >= nanos; }

}  // namespace jmmvm::inline runtime
