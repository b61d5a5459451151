// Attaches the views of a modelled execution that the settings ask for.
#pragma once

#include "cli/options/settings.h"
#include "jmm/options.h"

namespace jmmvm::cli {

// Before the VM boots.
void attach_model_views(const Settings& settings, const jmm::ModelOptions& options);

}  // namespace jmmvm::cli
