// The source text that listings show beside a class's bytecodes.
#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <span>
#include <string>
#include <vector>

#include "vm/forward.h"

namespace jmmvm::views {

struct SourceLookup {
    std::vector<std::string> folders;
    std::function<std::string(const std::string& path)> read_as_utf8;  // It may throw a CommandError.
};

class SourceLines {
public:
    explicit SourceLines(SourceLookup lookup) : lookup_(std::move(lookup)) {}

    // The line without its indentation, in UTF-8. Empty if there is no source.
    std::string operator()(const Class& klass, int32_t line);

    // With their indentation. None if there is no source.
    std::span<const std::string> whole_file(const Class& klass);

private:
    std::vector<std::string> read_lines(const Class& klass) const;
    std::vector<std::string> decoded_lines(const std::string& path) const;

    SourceLookup lookup_;
    std::map<const Class*, std::vector<std::string>> lines_;
};

}  // namespace jmmvm::views
