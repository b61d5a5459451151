// Runs the JDK's own javac.
#pragma once

#include <span>
#include <string>
#include <vector>

namespace jmmvm::cli {

struct JavacResult {
    bool succeeded;
    std::string messages;  // In UTF-8.
};

JavacResult run_javac(const std::string& java_home, const std::vector<std::string>& arguments);

// Given javac's errors on ever newer JDKs, the index of the oldest that has no error which the newest lacks. So a slip
// in a program is not buried under complaints about its newer Java.
size_t most_telling(std::span<const std::string> errors);

}  // namespace jmmvm::cli
