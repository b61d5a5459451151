// --trace-filter: which objects a view shows, by their class.
//
//   Account      these and no others; a simple or full name, in which * stands for any text
//   +Vector      these too, whoever uses them
//   -Object      not these
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <unordered_map>
#include <vector>

#include "vm/forward.h"

namespace jmmvm::inline runtime {

// As source code spells it: "java.lang.Object", "int[]", and for a Class object "Account.class".
std::string type_name_of(const Object* object);

class ClassFilter {
public:
    enum class Verdict : uint8_t { kShow, kHide, kShowIfUsedByProgram };

    explicit ClassFilter(std::span<const std::string> patterns);

    // A Class object goes by the class that it stands for, as well as by java.lang.Class.
    Verdict verdict_on(const Object* object);

private:
    Verdict decide(std::span<const std::string> names) const;

    std::vector<std::string> only_;
    std::vector<std::string> added_;
    std::vector<std::string> removed_;
    std::unordered_map<const Class*, Verdict> instance_verdicts_;
    std::unordered_map<const Class*, Verdict> mirror_verdicts_;
};

// Whether the pattern fits the whole name, or its part after some '.' or '$'.
bool matches_class_name(std::string_view pattern, std::string_view name);

}  // namespace jmmvm::inline runtime
