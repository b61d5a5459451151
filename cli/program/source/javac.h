// Runs the JDK's own javac.
#pragma once

#include <string>
#include <vector>

namespace jmmvm::cli {

struct JavacResult {
    bool succeeded;
    std::string messages;  // In UTF-8.
};

JavacResult run_javac(const std::string& java_home, const std::vector<std::string>& arguments);

}  // namespace jmmvm::cli
