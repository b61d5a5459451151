// Where an access was made. A site is recorded once, so that each remembered access costs four bytes.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "runtime/frames/backtrace.h"
#include "runtime/memory/memory_access.h"

namespace jmmvm::jmm {

struct ModelThread;

enum class SiteId : uint32_t { kNone };

struct Site {
    // Innermost first. It ends at the program's own code, unless races are to be reported.
    std::vector<CodeLocation> stack;
    std::vector<std::string> locks;  // Those that the thread held, if races are to be reported.
    AccessMode mode = AccessMode::kPlain;
    bool is_programs_own = false;  // Made by the program's code, directly or through an accessor or a native method.

    CodeLocation in_program() const;  // The innermost of the program's own places, or else the innermost.
};

SiteId current_site(const ModelThread& thread, AccessMode mode = AccessMode::kVolatile);
const Site& site_of(SiteId id);

}  // namespace jmmvm::jmm
