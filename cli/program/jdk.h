// Finds the JDK 17 whose class library jmmvm runs on.
#pragma once

#include <string>

namespace jmmvm::cli {

struct Jdk {
    std::string home;     // Absolute.
    std::string version;  // "17.0.15"
};

// A folder given by --java-home must be a JDK 17. Without one, the first JDK 17 of JAVA_HOME, the PATH and the usual
// folders is taken. The CommandError for none says what was found instead, and what to install.
Jdk find_jdk(const std::string& java_home_option);

}  // namespace jmmvm::cli
