// Attaches the views of a modelled execution that the user asks for.
#pragma once

#include "jmm/options.h"
#include "runtime/vm_options.h"
#include "views/options.h"

namespace jmmvm::views {

// Before the VM boots.
void attach_model_views(const VmOptions& vm, const ModelTraces& traces, const jmm::ModelOptions& options);

}  // namespace jmmvm::views
