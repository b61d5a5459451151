// Generates the classes through which `stress` and `explore` call a test, without reflection.
//
// The harness, JcstressTest::harness_class(), lies in the test's package and has these public static methods:
//
//     Object newState()
//     Object newResult()                            null in termination mode
//     void actor0(Object state, Object result)      and actor1, ...: one for each of JcstressTest::actors
//     void arbiter(Object state, Object result)     empty if the test has none
//     String outcome(Object result)                 "1, 0"; always "TERMINATED" in termination mode
//     void signal(Object state, Thread actor)       in termination mode; `actor` is the thread that runs actor0
//     void signal(Object state)                     the same, unless the test's @Signal asks for the thread
//
// The harness touches no memory of its own, with one exception. If the test class is not its own @State, the harness's
// static initialiser makes the one instance of it that all samples share, as in jcstress.
//
// The subject, JcstressTest::subject_class(), presents the harness to the stress runner as a jmmvm.stress.Subject.
#pragma once

#include <span>
#include <string>
#include <vector>

#include "harness/jcstress/generated_classes.h"
#include "harness/jcstress/test.h"

namespace jmmvm::harness {

// Both classes for each test.
std::vector<GeneratedClass> harness_classes(std::span<const JcstressTest> tests);

}  // namespace jmmvm::harness
