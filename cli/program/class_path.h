// The user's class path, and jmmvm's own jar.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "cli/options/settings.h"

namespace jmmvm::cli {

// The entries of -cp, or else of CLASSPATH, with each folder/* replaced by the folder's jars. None if neither is set.
std::vector<std::string> user_class_path(const Settings& settings);

// The jar with jmmvm.Inspect.
std::optional<std::string> find_api_jar();

}  // namespace jmmvm::cli
