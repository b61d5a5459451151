// What can be told about a Java source without compiling it: its package, its top-level types and the names it uses.
// Any text has an outline; whether it is Java is for javac to say.
#pragma once

#include <cstddef>
#include <set>
#include <string>
#include <string_view>
#include <vector>

namespace jmmvm::cli {

struct TopLevelType {
    std::string name;
    bool is_public;
    size_t end;  // In the text, just past its closing brace. The next type starts there.
};

struct SourceOutline {
    // The source, with plain spaces where a web page or an input method put other ones between tokens (JLS 3.6), and
    // without a "#!" line. Lines keep their numbers.
    std::string text;
    std::string package;
    size_t header_end = 0;  // Just past the package and import declarations.
    std::vector<TopLevelType> types;
    // It has a method outside all types (JLS 7.3). The types are then members of a class that is named after the file.
    bool is_compact = false;

    // The header and one of the types, each on the lines where it stood.
    std::string text_of_type(size_t index) const;
};

SourceOutline outline_source(std::string_view utf8);

struct UsedNames {
    std::set<std::string> identifiers;
    std::set<std::string> qualifiers;  // Whatever stands before a dot, and so may be a package: "a" and "a.b" of a.b.C.
};

// Apart from the outline because it costs more, and is not needed of a neighbour that nothing uses.
UsedNames names_used_in(std::string_view utf8);

}  // namespace jmmvm::cli
