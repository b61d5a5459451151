#include "cli/model/model_views.h"

#include "cli/cache_views/cache_views.h"
#include "cli/lock_views/lock_views.h"
#include "cli/memory_views/memory_views.h"

namespace jmmvm::cli {

void attach_model_views(const Settings& settings, const jmm::ModelOptions& options) {
    attach_lock_views(settings.vm);
    attach_cache_views(settings, options.model);
    attach_memory_views(settings);
}

}  // namespace jmmvm::cli
