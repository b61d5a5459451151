// Guesses from a data race's two accesses what the program's author meant, and says how to get that.
#pragma once

#include <string>

#include "jmm/sync/races.h"

namespace jmmvm::views {

// The JDK class that the program called, if the access was made inside one; otherwise null.
const Class* called_jdk_class(const jmm::Site& site);

// A clause, without a capital or a full stop.
std::string likely_fix(const jmm::Race& race);

}  // namespace jmmvm::views
