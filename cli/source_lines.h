// The source text that listings show beside a class's bytecodes.
#pragma once

#include <cstdint>
#include <map>
#include <span>
#include <string>
#include <vector>

#include "cli/options/settings.h"
#include "vm/forward.h"

namespace jmmvm::cli {

// Looks for each class's source beside the program, on the class path and in the current folder.
class SourceLines {
public:
    explicit SourceLines(const Settings& settings);

    // The line without its indentation, in UTF-8. Empty if there is no source.
    std::string operator()(const Class& klass, int32_t line);

    // With their indentation. None if there is no source.
    std::span<const std::string> whole_file(const Class& klass);

private:
    std::vector<std::string> read_lines(const Class& klass) const;
    std::vector<std::string> decoded_lines(const std::string& path) const;

    std::vector<std::string> folders_;
    std::string encoding_;
    std::map<const Class*, std::vector<std::string>> lines_;
};

}  // namespace jmmvm::cli
