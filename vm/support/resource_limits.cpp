#include "vm/support/resource_limits.h"

#include <sys/resource.h>

#include <algorithm>
#include <array>
#include <charconv>

#include "vm/support/bytes.h"
#include "vm/support/errors.h"
#include "vm/support/files.h"
#include "vm/support/text.h"

namespace jmmvm::inline vm {
namespace {

// Empty if it cannot be read.
std::string content_of(const std::string& path) {
    try {
        return is_file(path) ? read_file(path) : "";
    } catch (const CommandError&) {
        return "";
    }
}

// The positive number in that place among the words. "max" and "-1", which mean no limit, give nothing.
std::optional<size_t> number_in(std::string_view text, size_t position = 0) {
    const std::vector<std::string_view> words = split(text, ' ');
    size_t number = 0;
    if (position < words.size()) std::from_chars(words[position].begin(), words[position].end(), number);
    return number != 0 ? std::optional(number) : std::nullopt;
}

template <typename T>
void tighten(std::optional<T>& limit, std::optional<T> other) {
    if (other && (!limit || *other < *limit)) limit = other;
}

void tighten_quota(CgroupLimits& limits, std::optional<size_t> quota, std::optional<size_t> period) {
    if (quota && period) tighten(limits.processors, {static_cast<uint32_t>((*quota + *period - 1) / *period)});
}

bool has_word(std::string_view list, std::string_view word) { return std::ranges::count(split(list, ','), word) != 0; }

// Version 1 has a hierarchy for each controller. Version 2 has one for all, whose controller's name is empty.
void read_group(CgroupLimits& limits, const std::string& folder, std::string_view controller) {
    const auto file = [&](std::string_view name) { return content_of(path_in(folder, name)); };
    if (controller == "memory") {
        tighten(limits.memory, number_in(file("memory.limit_in_bytes")));
    } else if (controller == "cpu") {
        if (const auto quota = number_in(file("cpu.cfs_quota_us")))
            tighten_quota(limits, quota, number_in(file("cpu.cfs_period_us")));
    } else {
        tighten(limits.memory, number_in(file("memory.max")));
        const std::string quota = file("cpu.max");
        tighten_quota(limits, number_in(quota, 0), number_in(quota, 1));
    }
}

// From a line of /proc/self/cgroup, such as "4:memory:/docker/1f2e" or "0::/user.slice".
std::optional<std::string_view> group_path(std::string_view groups, std::string_view controller) {
    for (const std::string_view line : split(groups, '\n')) {
        const std::vector<std::string_view> fields = split(line, ':');
        if (fields.size() >= 3 && has_word(fields[1], controller))
            return line.substr(fields[0].size() + fields[1].size() + 2);
    }
    return std::nullopt;
}

std::string unescaped(std::string_view path) { return replace_all(replace_all(path, "\\040", " "), "\\134", "\\"); }

// A container has only its own part of the hierarchy mounted: the group `mounted` and those below it.
void read_ancestry(CgroupLimits& limits, const std::string& mount_point, std::string_view mounted,
                   std::string_view path, std::string_view controller) {
    if (mounted != "/") path = path.starts_with(mounted) ? path.substr(mounted.size()) : "";
    std::string folder = mount_point;
    read_group(limits, folder, controller);
    for (const std::string_view name : split(path, '/')) {
        if (!name.empty()) read_group(limits, folder = path_in(folder, name), controller);
    }
}

}  // namespace

std::optional<size_t> address_space_left() {
    // With the place in /proc/self/statm of the pages that count against each.
    constexpr std::array kLimits{std::pair{RLIMIT_AS, 0}, std::pair{RLIMIT_DATA, 5}};
    std::optional<size_t> left;
    for (const auto& [resource, position] : kLimits) {
        rlimit limit{};
        if (getrlimit(resource, &limit) != 0 || limit.rlim_cur == RLIM_INFINITY) continue;
        const size_t used = number_in(content_of("/proc/self/statm"), position).value_or(0) * kPageSize;
        tighten(left, {limit.rlim_cur - std::min<size_t>(used, limit.rlim_cur)});
    }
    return left;
}

// A line of /proc/self/mountinfo: "40 36 0:36 /docker/1f2e /sys/fs/cgroup/memory rw - cgroup cgroup rw,memory".
CgroupLimits read_cgroup_limits(const std::string& root) {
    const std::string groups = content_of(root + "/proc/self/cgroup");
    const std::string mounts = content_of(root + "/proc/self/mountinfo");
    CgroupLimits limits;
    for (const std::string_view line : split(mounts, '\n')) {
        if (line.find(" - cgroup") == std::string_view::npos) continue;
        const bool is_version_2 = line.find(" - cgroup2 ") != std::string_view::npos;
        const std::vector<std::string_view> fields = split(line, ' ');
        for (const std::string_view controller : {"", "memory", "cpu"}) {
            const bool is_here = is_version_2 ? controller.empty() : has_word(fields.back(), controller);
            const std::optional<std::string_view> path = is_here ? group_path(groups, controller) : std::nullopt;
            if (path && fields.size() > 4)
                read_ancestry(limits, root + unescaped(fields[4]), unescaped(fields[3]), *path, controller);
        }
    }
    return limits;
}

const CgroupLimits& cgroup_limits() {
    static const CgroupLimits limits = read_cgroup_limits("");
    return limits;
}

}  // namespace jmmvm::inline vm
