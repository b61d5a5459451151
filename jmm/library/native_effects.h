// What the JDK's natives do, as far as the models need to know beyond the wrappers in model_natives.cpp. A native that
// has no row is taken to have an effect, so that a loop that calls it is never called stuck.
#pragma once

#include "vm/forward.h"

namespace jmmvm::jmm {

// It changes nothing that existed before the call, and gives the same answer until some modelled action changes that.
bool has_no_effect(const Method& native);

// An intrinsic that writes to none of the arrays that it is given.
bool only_reads(const Method& intrinsic);

}  // namespace jmmvm::jmm
