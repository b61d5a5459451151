// Finds the imports that a tutorial has left out.
#pragma once

#include <map>
#include <set>
#include <string>
#include <string_view>
#include <vector>

namespace jmmvm::cli {

// The full names of classes, by the path of the file that needs them.
using Imports = std::map<std::string, std::set<std::string>>;

// All on one line, so that the source's own lines keep their numbers.
std::string import_declarations(const std::set<std::string>& names);

// For the names that javac's messages call unknown.
Imports find_missing_imports(std::string_view messages, const std::string& java_home,
                             const std::vector<std::string>& class_path);

}  // namespace jmmvm::cli
