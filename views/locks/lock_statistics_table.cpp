// Lays out lock counts in columns, with the class last because its name may be of any length.
#include "views/locks/lock_statistics_table.h"

#include <fmt/format.h>

#include "views/locks/lock_words.h"

namespace jmmvm::views {
namespace {

template <typename... Cells>
std::string format_line(const Cells&... cells) {
    return fmt::format("{:>10} {:>10} {:>10} {:>7} {:>7} {:>11} {:>10} {:>7} {:>13}  {}\n", cells...);
}

std::string format_row(const LockCounts& counts, std::string label) {
    if (counts.bulk_rebiases > 0) label += fmt::format("; bulk rebiases: {}", counts.bulk_rebiases);
    if (counts.bulk_revokes > 0) label += "; bulk revoked";
    return format_line(counts.biased, counts.thin, counts.monitor, counts.spun, counts.parked, counts.revocations,
                       counts.inflations, counts.waits, format_duration(counts.nanos_blocked), label);
}

std::string format_section(std::string_view title, std::span<const ClassLockCounts> rows, bool is_programs,
                           size_t limit) {
    std::string body;
    size_t count = 0;
    LockCounts rest;
    for (const ClassLockCounts& row : rows) {
        if (row.is_programs != is_programs) continue;
        if (count++ < limit) {
            body += format_row(row.counts, row.class_name);
        } else {
            rest += row.counts;
        }
    }
    if (count == 0) return fmt::format("{}: none\n", title);
    if (count > limit) body += format_row(rest, fmt::format("({} more; --trace-filter chooses)", count - limit));
    return fmt::format("{}:\n{}{}", title,
                       format_line("biased", "thin", "inflated", "spun", "parked", "revocations", "inflations", "waits",
                                   "time blocked", "class"),
                       body);
}

}  // namespace

std::string format_lock_statistics(std::span<const ClassLockCounts> rows, size_t library_rows) {
    return "\nLock statistics. The first five columns count entries by path: an inflated lock was free, or was won\n"
           "by spinning or after parking.\n\n" +
           format_section("In the program's own code", rows, true, SIZE_MAX) + "\n" +
           format_section("In the class library and the VM, start-up included", rows, false, library_rows);
}

}  // namespace jmmvm::views
