#include "views/model_views.h"

#include "jmm/core/names.h"
#include "views/cache/cache_views.h"
#include "views/locks/lock_views.h"
#include "views/memory/memory_views.h"

namespace jmmvm::views {

void attach_model_views(const VmOptions& vm, const ModelTraces& traces, const jmm::ModelOptions& options) {
    attach_lock_views(vm, jmm::object_name);
    attach_cache_views(vm, traces, options.model);
    attach_memory_views(vm, traces);
}

}  // namespace jmmvm::views
