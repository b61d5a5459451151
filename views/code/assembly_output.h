// -XX:+PrintInterpreter, -XX:+PrintAssembly and -XX:CompileCommand=print.
#pragma once

#include "jit/template/listing/disassembler.h"
#include "views/common/source_lines.h"
#include "views/options.h"

namespace jmmvm::views {

jit::Syntax syntax_of(const AssemblyOptions& assembly);

// Prints the interpreter now, and the chosen methods when the VM exits, if the options ask for that.
void arrange_assembly_output(const AssemblyOptions& assembly, const SourceLookup& sources);

}  // namespace jmmvm::views
