// Lets javac compile a source that is written for jcstress. The annotations are in jmmvm.jar; this adds the rest.
#pragma once

#include <string>
#include <vector>

#include "cli/program/source/source_set.h"

namespace jmmvm::cli {

bool uses_jcstress(const SourceSet& sources);

// Appends to both lists, so that the user's own declarations come first.
void declare_jcstress_types(const SourceSet& sources, std::vector<std::string>& class_path,
                            std::vector<std::string>& javac_options);

}  // namespace jmmvm::cli
