// Gathers the sources that one file may need, and lays them out as javac expects: each type in a clean UTF-8 file of
// its own name, in its package's folder. The user's files may have any name, folder and encoding.
#pragma once

#include <map>
#include <set>
#include <string>
#include <vector>

#include "cli/program/repair/missing_imports.h"

namespace jmmvm::cli {

struct SourceUnit {
    std::string user_path;
    std::string text;
    bool is_main = false;  // It comes from the file that the user named.
};

struct SourceSet {
    // By their path for javac, "com/example/Main.java". These are more than it will use: it takes only what it needs,
    // so that an unrelated file with errors does no harm.
    std::map<std::string, SourceUnit> units;
    std::vector<std::string> main_types;  // The binary names of the main file's top-level types, the public one first.
    std::set<std::string> first_package_names;  // "com" and "org", if the sources may use packages below those.
    std::vector<std::string> notices;           // About encodings that were guessed, and repairs.
};

// What is done to the copies of files that javac has rejected as they were.
struct Repairs {
    bool mends_texts = false;              // See repair_text.
    std::set<std::string> numbered_files;  // By their paths: those that lose their line numbers too.
    Imports imports;
};

// An empty encoding is detected for each file.
SourceSet gather_sources(const std::string& main_path, const std::string& encoding, const Repairs& repairs = {});

}  // namespace jmmvm::cli
