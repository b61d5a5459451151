// What an instruction's constant pool entry stands for, if the compiler can know that without linking it. Linking may
// load classes and throw, and the program must see neither happen early. So each of these may give nothing; the
// compiled code then leaves the instruction to the interpreter.
#pragma once

#include <optional>

#include "jit/compiler/ir/stamp.h"
#include "vm/bytecode/instruction.h"
#include "vm/objects/dispatch_table.h"

namespace jmmvm::jit {

Class* linked_class(const Class& from, uint32_t index);
Field* linked_field(const Method& from, const Instruction& access);

// For all invokes but invokedynamic. For invokespecial the selector holds the method to run.
std::optional<Selector> linked_method(const Method& from, const Instruction& invoke);

// What the verifier guarantees of a value that `from` declares with this descriptor.
Stamp declared_stamp(const Class& from, std::string_view descriptor);

// For -Xcomp, which compiles code that has never run: resolves the method's entries whose classes are loaded already.
void link_ahead(JavaThread& thread, Method& method);

}  // namespace jmmvm::jit
