// From shapes to their templates. Operand forms multiply the shapes into many thousands, of which a program uses a few
// hundred, so each template is generated when it is first asked for. All of this requires stream_mutex().
#pragma once

#include "jit/stream/run.h"

namespace jmmvm {

Word template_for(Shape shape);
Word template_for(const Run& run);

// Half of the code region is kept for the templates of single instructions.
bool has_room_for_superinstructions();

}  // namespace jmmvm
