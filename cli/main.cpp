// The jmmvm executable.
#include <fmt/core.h>

#include "cli/version.h"

int main() { fmt::print("jmmvm {}\n", jmmvm::version()); }
