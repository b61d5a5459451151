// From shapes to their templates. Operand forms multiply the shapes into many thousands, of which a program uses a few
// hundred, so each template is generated when it is first asked for. All of this requires stream_mutex().
#pragma once

#include "jit/template/stream/run.h"
#include "vm/forward.h"

namespace jmmvm::jit {

Word template_for(Shape shape);
Word template_for(const Run& run);

// For an instruction that needs a class whose initialiser is running: it takes the initialising thread to `linked`, and
// any other, or any at all once that is over, to the link stub. Some programs do most of their work in that state.
Word template_while_initializing(const Class& klass, Word linked);

// Half of the code region is kept for the templates of single instructions.
bool has_room_for_optional_code();

}  // namespace jmmvm::jit
