// --stats=cache: the most invalidated lines, who uses what in them, and what to do about it.
#pragma once

#include <string>

#include "jmm/cache/sharing.h"

namespace jmmvm::views {

std::string format_sharing(const jmm::Sharing& sharing);

}  // namespace jmmvm::views
