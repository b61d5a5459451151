// What listings and crash reports call a template.
#pragma once

#include <string>

#include "jit/template/generators/machine_code.h"

namespace jmmvm::jit {

// "putfield volatile int (slot, register)": the operation, and then the form of each operand.
std::string name_of(const Shape& shape);

// A superinstruction's parts are joined by " + ".
std::string name_of(const CodePiece& piece);

}  // namespace jmmvm::jit
