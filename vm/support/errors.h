// How a command fails while no Java code runs. main catches these, and they never cross a Java frame.
#pragma once

#include <stdexcept>
#include <string_view>

namespace jmmvm::inline vm {

// The command line is right but cannot be carried out: exit status 1.
class CommandError : public std::runtime_error {
public:
    static constexpr int kExitStatus = 1;
    using std::runtime_error::runtime_error;
};

// The command line is wrong: exit status 2.
class UsageError : public std::runtime_error {
public:
    static constexpr int kExitStatus = 2;
    using std::runtime_error::runtime_error;
};

// Prints "jmmvm: message" on stderr.
void print_notice(std::string_view message);

}  // namespace jmmvm::inline vm
