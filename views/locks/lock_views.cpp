// The views are never destroyed: daemon threads go on locking until the process ends.
#include "views/locks/lock_views.h"

#include <cstdio>

#include "runtime/launcher.h"
#include "views/common/trace_output.h"
#include "views/locks/lock_statistics_table.h"
#include "views/locks/lock_trace.h"

namespace jmmvm::views {
namespace {

constexpr size_t kUnfilteredLibraryRows = 8;

}  // namespace

void attach_lock_views(const VmOptions& options, ObjectNamer namer) {
    if (!options.locks.trace && !options.locks.statistics) return;
    std::FILE* output = trace_output(options);
    const ClassFilter filter(options.trace_filter);
    if (options.locks.trace) lock_events.subscribe(*new LockTrace(output, filter, namer));
    if (options.locks.statistics) {
        auto* statistics = new LockStatistics(filter);
        lock_events.subscribe(*statistics);
        const size_t library_rows = options.trace_filter.empty() ? kUnfilteredLibraryRows : SIZE_MAX;
        at_vm_exit([=] { std::fputs(format_lock_statistics(statistics->rows(), library_rows).c_str(), output); });
    }
}

}  // namespace jmmvm::views
