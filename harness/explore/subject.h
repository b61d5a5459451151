// What a search runs: an ordinary program, or one jcstress test under java/jmmvm/explore/Executor.java.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "harness/jcstress/test.h"
#include "runtime/launcher.h"

namespace jmmvm::harness {

struct Subject {
    std::string name;
    Program program;
    std::optional<JcstressTest> test;
};

Subject subject_of(const JcstressTest& test);
Subject subject_of(const Program& program);

}  // namespace jmmvm::harness
