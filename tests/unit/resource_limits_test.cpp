// Reading the limits of control groups, from a folder that stands for the file system.
#include "vm/support/resource_limits.h"

#include <doctest/doctest.h>

#include <cstdlib>
#include <filesystem>

#include "vm/support/files.h"

namespace jmmvm {
namespace {

CgroupLimits limits_with(std::initializer_list<std::pair<const char*, const char*>> files) {
    std::string root = std::filesystem::temp_directory_path() / "cgroups-XXXXXX";
    REQUIRE(mkdtemp(root.data()) != nullptr);
    for (const auto& [path, content] : files) write_file(root + path, content);
    const CgroupLimits limits = read_cgroup_limits(root);
    remove_tree(root);
    return limits;
}

TEST_CASE("version 2: the tightest of the group and its ancestors counts") {
    const CgroupLimits limits = limits_with({
        {"/proc/self/cgroup", "0::/a/b\n"},
        {"/proc/self/mountinfo", "30 25 0:26 / /sys/fs/cgroup rw shared:4 - cgroup2 cgroup2 rw,nsdelegate\n"},
        {"/sys/fs/cgroup/a/memory.max", "1000000\n"},
        {"/sys/fs/cgroup/a/cpu.max", "max 100000\n"},
        {"/sys/fs/cgroup/a/b/memory.max", "max\n"},
        {"/sys/fs/cgroup/a/b/cpu.max", "150000 100000\n"},
        {"/sys/fs/cgroup/other/memory.max", "5\n"},
    });
    CHECK(limits.memory == 1'000'000);
    CHECK(limits.processors == 2);
}

TEST_CASE("version 1: a container sees only its own part of each hierarchy") {
    const CgroupLimits limits = limits_with({
        {"/proc/self/cgroup", "5:cpuset:/\n4:memory:/docker/x/job\n3:cpu,cpuacct:/docker/x\n"},
        {"/proc/self/mountinfo",
         "40 36 0:36 /docker/x /sys/fs/cgroup/memory ro - cgroup cgroup rw,memory\n"
         "41 36 0:37 /docker/x /sys/fs/cgroup/cpu,cpuacct ro - cgroup cgroup rw,cpu,cpuacct\n"},
        {"/sys/fs/cgroup/memory/memory.limit_in_bytes", "9223372036854771712\n"},
        {"/sys/fs/cgroup/memory/job/memory.limit_in_bytes", "2000000\n"},
        {"/sys/fs/cgroup/cpu,cpuacct/cpu.cfs_quota_us", "50000\n"},
        {"/sys/fs/cgroup/cpu,cpuacct/cpu.cfs_period_us", "100000\n"},
    });
    CHECK(limits.memory == 2'000'000);
    CHECK(limits.processors == 1);
}

TEST_CASE("without control groups there is no limit") {
    const CgroupLimits limits = limits_with({});
    CHECK(!limits.memory);
    CHECK(!limits.processors);
}

}  // namespace
}  // namespace jmmvm
