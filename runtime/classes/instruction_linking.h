// The rules of resolution.h's link_field_access and link_invocation, for a compiler, which must not throw.
#pragma once

#include "runtime/classes/member_lookup.h"
#include "vm/bytecode/opcodes.h"
#include "vm/objects/dispatch_table.h"

namespace jmmvm::inline runtime {

// Whether only its initialisers may set the class's final fields. In older class files any of its methods may.
bool has_strict_final_fields(const Class& klass);

// Whether the instruction fits the field that it has resolved.
bool can_access_field(const Method& caller, Opcode opcode, const Field& field);

Selection select_for_invokespecial(const Class& current, Selector resolved);

}  // namespace jmmvm::inline runtime
