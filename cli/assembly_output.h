// -XX:+PrintInterpreter, -XX:+PrintAssembly and -XX:CompileCommand=print.
#pragma once

#include "cli/options/settings.h"
#include "jit/template/listing/disassembler.h"

namespace jmmvm::cli {

jit::Syntax syntax_of(const Settings& settings);

// Prints the interpreter now, and the chosen methods when the VM exits, if the settings ask for that.
void arrange_assembly_output(const Settings& settings);

}  // namespace jmmvm::cli
