// What can be looked up in the template interpreter: every bytecode, and the things that no single bytecode names.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "jit/template/stream/shape.h"

namespace jmmvm::jit {

struct Topic {
    std::string name;
    std::string_view explanation;  // May be empty.
    // The templates that carry it out, each with its operands in slots. Other operand forms differ only in their loads.
    std::vector<Shape> shapes;
};

// The bytecodes in the order of their opcodes, and then the others.
std::vector<Topic> all_topics();

}  // namespace jmmvm::jit
