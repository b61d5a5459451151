// Reads one jcstress test from the annotations of its class.
#pragma once

#include <string>
#include <string_view>

#include "harness/classes/class_finder.h"
#include "harness/jcstress/test.h"

namespace jmmvm::harness {

// The class has @JCStressTest. A test that cannot be run is a CommandError that says why.
JcstressTest read_test(ClassFinder& finder, const ClassFile& file);

// "com/example/Outer$Inner" as source code spells it.
std::string dotted_name(std::string_view class_name);

}  // namespace jmmvm::harness
