// Where an access was made. A site is recorded once, so that each remembered access costs four bytes.
#pragma once

#include <array>
#include <cstdint>
#include <deque>
#include <string>
#include <unordered_map>
#include <vector>

#include "runtime/frames/backtrace.h"
#include "runtime/memory/memory_access.h"

namespace jmmvm::jmm {

struct ModelThread;

enum class SiteId : uint32_t { kNone };

struct Site {
    // Innermost first. It ends at the program's own code, unless races are to be reported.
    std::vector<CodeLocation> stack;
    std::vector<std::string> locks;         // Those that the thread held, if races are to be reported.
    std::vector<std::string> read_locks{};  // Likewise, the read-write locks of which it held only the read lock.
    AccessMode mode = AccessMode::kPlain;
    bool is_programs_own = false;  // Made by the program's code, directly or through an accessor or a native method.

    CodeLocation in_program() const;  // The innermost of the program's own places, or else the innermost.
    std::vector<std::string> all_locks() const;
};

struct Sites {
    struct Cached {
        uint64_t hash;
        SiteId id;
    };

    std::deque<Site> all = {{.stack = {}, .locks = {}, .mode = AccessMode::kVolatile}};  // The first is SiteId::kNone.
    std::unordered_map<uint64_t, SiteId> by_hash;
    std::array<Cached, 4096> recent{};  // A direct-mapped cache of `by_hash`.
};

SiteId current_site(const ModelThread& thread, AccessMode mode = AccessMode::kVolatile);
const Site& site_of(SiteId id);

}  // namespace jmmvm::jmm
