// The functions that write templates, by the file that has them. Each emits the instruction whose shape the assembler
// holds, and leaves going on to the next one to its caller.
#pragma once

#include "jit/template/generators/template_assembler.h"

namespace jmmvm::jit {

// arithmetic.cpp
void emit_move(TemplateAssembler& as);
void emit_wide_constant(TemplateAssembler& as);
void emit_load_constant(TemplateAssembler& as);
void emit_arithmetic(TemplateAssembler& as);

// control.cpp
void emit_branch(TemplateAssembler& as);
void emit_goto(TemplateAssembler& as);
void emit_table_switch(TemplateAssembler& as);
void emit_lookup_switch(TemplateAssembler& as);
void emit_loop_head(TemplateAssembler& as);
void emit_method_entry(TemplateAssembler& as);
void emit_throw(TemplateAssembler& as);

// heap_access.cpp
void emit_get_field(TemplateAssembler& as);
void emit_put_field(TemplateAssembler& as);
void emit_array_load(TemplateAssembler& as);
void emit_array_store(TemplateAssembler& as);
void emit_array_length(TemplateAssembler& as);
// Into rax.
void emit_heap_load(TemplateAssembler& as, BasicType type, x86::Mem address);
// Destroys `value`.
void emit_heap_store(TemplateAssembler& as, BasicType type, x86::Mem address, const x86::Gp& value);

// objects.cpp
void emit_new(TemplateAssembler& as);
void emit_new_array(TemplateAssembler& as);
void emit_new_multi_array(TemplateAssembler& as);
void emit_check_cast(TemplateAssembler& as);
void emit_instance_of(TemplateAssembler& as);
// Falls through if the class in `subtype` is one of the class in `supertype`. Destroys rcx.
void emit_subtype_check(TemplateAssembler& as, const x86::Gp& subtype, const x86::Gp& supertype, const Label& failed);

// calls.cpp
void emit_invoke(TemplateAssembler& as);
void emit_return(TemplateAssembler& as);
void emit_call_native(TemplateAssembler& as);
void emit_call_linker(TemplateAssembler& as);

// The shortcuts of an invoke. A receiver is in rsi and not null. They leave their result in rax, or jump to
// as.real_call() before they have had any effect.
void emit_unsafe_access(TemplateAssembler& as);      // unsafe_intrinsics.cpp
void emit_library_intrinsic(TemplateAssembler& as);  // library_intrinsics.cpp

// locking.cpp
void emit_monitor_enter(TemplateAssembler& as);
void emit_monitor_exit(TemplateAssembler& as);
void emit_lock_method(TemplateAssembler& as);
void emit_unlock_method(TemplateAssembler& as);
void emit_release_locks(TemplateAssembler& as);

}  // namespace jmmvm::jit
