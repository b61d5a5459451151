// The views are never destroyed: daemon threads may run until the process ends.
#include "views/cache/cache_views.h"

#include "runtime/launcher.h"
#include "views/cache/cache_trace.h"
#include "views/cache/sharing_table.h"
#include "views/common/trace_output.h"
#include "vm/support/errors.h"

namespace jmmvm::views {

void attach_cache_views(const VmOptions& vm, const ModelTraces& traces, jmm::Model model) {
    if (!traces.cache && !traces.cache_statistics) return;
    std::FILE* output = trace_output(vm);
    if (model == jmm::Model::kJmm) {
        print_notice("jmm has no caches: reads of older values bypass the ones shown; --memory=weak explains them all");
    }
    const ClassFilter filter(vm.trace_filter);
    auto* trace = traces.cache ? new CacheTrace(output, filter) : nullptr;
    auto* statistics = traces.cache_statistics ? new jmm::SharingStatistics(filter) : nullptr;
    if (trace != nullptr) jmm::watch_caches(*trace);
    if (statistics != nullptr) jmm::watch_caches(*statistics);
    at_vm_exit([=] {
        if (trace != nullptr) trace->finish();
        if (statistics != nullptr) std::fputs(format_sharing(statistics->take_results()).c_str(), output);
        std::fflush(output);
    });
}

}  // namespace jmmvm::views
