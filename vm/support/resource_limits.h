// How much of the machine this process may use: by `ulimit`, and by the control groups of a container or a service.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>

namespace jmmvm::inline vm {

// What may still be mapped under `ulimit -v` and `ulimit -d`; nothing if neither is set.
std::optional<size_t> address_space_left();

struct CgroupLimits {
    std::optional<size_t> memory;        // In bytes.
    std::optional<uint32_t> processors;  // The CPU quota, rounded up.
};

// The tightest limits of this process's control groups and all their ancestors, in version 1 or 2. Tests put a folder
// in place of the file system's root.
CgroupLimits read_cgroup_limits(const std::string& root);
const CgroupLimits& cgroup_limits();

}  // namespace jmmvm::inline vm
