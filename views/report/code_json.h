// The report's view of compiled methods: their source beside their machine code.
#pragma once

#include <span>
#include <string>

#include "views/code/compiled_listing.h"

namespace jmmvm::views::report {

// An array of `CompiledCode`; see page/types.js.
std::string code_json(std::span<const CompiledListing> listings, SourceLines& sources);

}  // namespace jmmvm::views::report
