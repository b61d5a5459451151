// What a search runs: an ordinary program, or one jcstress test under java/jmmvm/explore/Executor.java.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "cli/jcstress/test.h"
#include "cli/options/settings.h"

namespace jmmvm::cli {

struct Subject {
    std::string name;
    Program program;
    std::optional<JcstressTest> test;
};

Subject subject_of(const JcstressTest& test);
Subject subject_of(const Program& program);

// At least one. See prepare_tests_or_program.
std::vector<Subject> prepare_subjects(Settings& settings);

}  // namespace jmmvm::cli
