// The views are never destroyed: daemon threads may run until the process ends.
#include "cli/cache_views/cache_views.h"

#include "cli/cache_views/cache_trace.h"
#include "cli/cache_views/sharing_table.h"
#include "cli/errors.h"
#include "cli/trace_output.h"
#include "runtime/launcher.h"

namespace jmmvm::cli {

void attach_cache_views(const Settings& settings, jmm::Model model) {
    if (!settings.model.trace_cache && !settings.model.cache_statistics) return;
    std::FILE* output = trace_output(settings.vm);
    if (model == jmm::Model::kJmm) {
        print_notice("jmm has no caches: reads of older values bypass the ones shown; --memory=weak explains them all");
    }
    const ClassFilter filter(settings.vm.trace_filter);
    auto* trace = settings.model.trace_cache ? new CacheTrace(output, filter) : nullptr;
    auto* statistics = settings.model.cache_statistics ? new jmm::SharingStatistics(filter) : nullptr;
    if (trace != nullptr) jmm::watch_caches(*trace);
    if (statistics != nullptr) jmm::watch_caches(*statistics);
    at_vm_exit([=] {
        if (trace != nullptr) trace->finish();
        if (statistics != nullptr) std::fputs(format_sharing(statistics->take_results()).c_str(), output);
        std::fflush(output);
    });
}

}  // namespace jmmvm::cli
