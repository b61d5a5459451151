#include "jmm/liveness/time_limit.h"

#include <chrono>

#include "jmm/core/execution.h"
#include "jmm/liveness/standstill.h"
#include "jmm/run.h"

namespace jmmvm::jmm {

using Clock = std::chrono::steady_clock;

void start_time_limit() {
    const std::chrono::duration<double> limit(execution.options.time_limit);
    if (limit.count() > 0) execution.real_deadline = Clock::now() + std::chrono::duration_cast<Clock::duration>(limit);
}

void check_time_limit() {
    if (execution.options.time_limit > 0 && Clock::now() >= execution.real_deadline)
        end_execution(describe_unfinished());
}

}  // namespace jmmvm::jmm
