// The version of jmmvm, which the build defines.
#include "cli/help/version.h"

namespace jmmvm::cli {

std::string_view version() { return JMMVM_VERSION; }

}  // namespace jmmvm::cli
