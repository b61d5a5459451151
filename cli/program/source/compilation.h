// Compiles a .java file, with the sources beside it that it uses, into the cache.
#pragma once

#include <string>
#include <vector>

#include "cli/options/settings.h"

namespace jmmvm::cli {

struct CompiledSource {
    // To run it with: the compiled classes, the user's class path, and what jmmvm supplies.
    std::vector<std::string> class_path;
    // The binary names of the classes that the file itself declares; never none. The one to run is first.
    std::vector<std::string> classes;
};

// Repairs a copy of a file that javac rejects (repair/), and says so. If errors remain it prints them, and then throws
// a CommandError.
CompiledSource compile_source(const std::string& path, const Settings& settings);

}  // namespace jmmvm::cli
