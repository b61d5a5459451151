// Finds JUnit tests. JUnit itself does that, in a child VM: see java/jmmvm/junit/Discovery.java.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "harness/classes/class_finder.h"
#include "harness/stress/child_vm.h"

namespace jmmvm::harness {

struct UnitTest {
    std::string framework;
    std::string root_class;  // The one in which it was discovered.
    std::string class_name;
    std::string name;  // Its method's; an invocation's number follows in brackets.
    std::string id;
    bool is_template = false;  // It stands for invocations 1, 2, ..., as many as there turn out to be.
    uint32_t invocation = 0;

    std::string full_name() const { return class_name + "." + name; }
    UnitTest with_invocation(uint32_t number) const;
    Program runner() const;
};

// The binary names of the classes in a folder or jar that mention JUnit, or have a supertype that does.
std::vector<std::string> test_classes_in(const std::string& entry, const std::vector<std::string>& class_path);

// By name. Throws a CommandError if JUnit is missing or a class cannot be loaded.
std::vector<UnitTest> discover_unit_tests(const ProgramLauncher& launch, std::span<const std::string> class_names);

// `selection` is a method, a class, or both, with or without the package. Throws a UsageError if it selects nothing.
std::vector<UnitTest> select_unit_tests(std::span<const UnitTest> tests, std::string_view selection);

}  // namespace jmmvm::harness
