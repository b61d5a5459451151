// The version of jmmvm, which the build defines.
#include "cli/version.h"

namespace jmmvm {

std::string_view version() { return JMMVM_VERSION; }

}  // namespace jmmvm
