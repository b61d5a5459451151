// Gives a search the parts of the settings that it needs.
#pragma once

#include <string>

#include "cli/options/settings.h"
#include "jmm/explore/search.h"

namespace jmmvm::cli {

jmm::SearchOptions search_options_of(const Settings& settings, std::string input_path, double default_seconds);

jmm::ModelOptions model_options_of(const Settings& settings, jmm::Model model);

}  // namespace jmmvm::cli
