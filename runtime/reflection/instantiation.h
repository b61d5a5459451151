// Making an instance of a class that Java code names at run time.
#pragma once

#include "runtime/values/result.h"
#include "vm/objects/class.h"

namespace jmmvm::inline runtime {

// Initialises the class and runs no constructor. Throws InstantiationException unless `new` could make one.
Result<Object*> instantiate_reflectively(JavaThread& thread, Class& klass);

}  // namespace jmmvm::inline runtime
