// The helpful message of a NullPointerException (JEP 358), word for word as HotSpot gives it:
//
//     Cannot read field "next" because "this.head" is null
#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "vm/bytecode/subroutines.h"
#include "vm/classfile/class_file.h"

namespace jmmvm::inline vm {

// If the method's subroutines were expanded, the bci counts in that code; otherwise `expanded` is null. There is no
// message for an instruction that cannot fail on null, such as the constructor call of `new NullPointerException()`.
std::optional<std::string> null_pointer_message(const ConstantPool& pool, const MethodInfo& method,
                                                const SubroutineFreeCode* expanded, uint32_t bci);

}  // namespace jmmvm::inline vm
