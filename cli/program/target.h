// Turns what the user names (CLASS, File.java or File.class) into a class and the class path that finds it.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "cli/options/settings.h"
#include "runtime/launcher.h"

namespace jmmvm::cli {

// Names are binary names, as in "com.example.Outer$Inner".
struct Target {
    std::string class_name;  // Of a source file: the class with main, or else its first.
    // Of a source file: every class that it declares, class_name first. Otherwise only class_name.
    std::vector<std::string> classes;
    std::vector<std::string> class_path;  // Folders and jars; none stands for the current folder.
    std::string source_path;              // The .java file, if one was named.
};

// Compiles a source file if need be, and puts the class path into settings.vm.properties.
Target resolve_target(Settings& settings, const std::string& name);

// The same for the operands of a command that runs a program, which may also be a jar or a module.
Program prepare_program(Settings& settings);

}  // namespace jmmvm::cli
