#include "cli/cache_views/sharing_table.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "cli/cache_views/cache_words.h"
#include "cli/table.h"
#include "cli/text.h"
#include "jmm/model_thread.h"

namespace jmmvm {
namespace {

using jmm::SharedLine;
using jmm::SharedVariable;
using jmm::SharingCounts;

constexpr size_t kMostRows = 10;
constexpr size_t kMostVariables = 6;
constexpr size_t kMostFindings = 5;  // Of each kind.
// Handing data to a thread and taking its results back costs a few misses, which no layout is to blame for.
constexpr uint64_t kFewestMisses = 8;

// Padding is worth its bytes if it saves at least a quarter of the line's misses.
bool is_falsely_shared(const SharingCounts& counts) {
    return counts.false_misses >= kFewestMisses && 3 * counts.false_misses >= counts.true_misses;
}

bool is_truly_shared(const SharingCounts& counts) {
    return counts.true_misses >= kFewestMisses && 3 * counts.true_misses >= counts.false_misses;
}

std::string verdict_on(const SharingCounts& counts) {
    if (is_falsely_shared(counts)) return is_truly_shared(counts) ? "true and FALSE sharing" : "FALSE sharing";
    return is_truly_shared(counts) ? "true sharing" : "quiet";
}

std::string names_of(const std::vector<const jmm::ModelThread*>& threads) {
    std::vector<std::string> names(threads.size());
    std::ranges::transform(threads, names.begin(), &jmm::ModelThread::name);
    std::ranges::sort(names);
    if (names.size() == SharedVariable::kMostThreads) names.back() = "...";
    return join(names, ", ");
}

std::string describe_use(const SharedVariable& variable) {
    std::vector<std::string> uses;
    if (!variable.writers.empty()) uses.push_back("written by " + names_of(variable.writers));
    if (!variable.readers.empty()) uses.push_back("read by " + names_of(variable.readers));
    return fmt::format("{}: {}", variable.name, join(uses, "; "));
}

std::string describe_variables(const SharedLine& line) {
    std::vector<std::string> rows;
    for (const auto& [offset, variable] : line.variables) {
        if (rows.size() == kMostVariables && line.variables.size() > kMostVariables + 1) {
            rows.push_back(fmt::format("and {} more", line.variables.size() - kMostVariables));
            break;
        }
        rows.push_back(describe_use(variable));
    }
    return printable(join(rows, "\n"));
}

std::string format_rows(std::span<const SharedLine> lines) {
    constexpr auto kRight = Column::Align::kRight;
    constexpr auto kLeft = Column::Align::kLeft;
    std::array<Column, 6> columns = {{{"line", kLeft, {}},
                                      {"invalidations", kRight, {}},
                                      {"true misses", kRight, {}},
                                      {"false misses", kRight, {}},
                                      {"verdict", kLeft, {}},
                                      {"variables", kLeft, {}}}};
    for (const SharedLine& line : lines) {
        const std::array cells = {fmt::format("{:#x}", line.address),
                                  with_separators(line.counts.invalidations),
                                  with_separators(line.counts.true_misses),
                                  with_separators(line.counts.false_misses),
                                  verdict_on(line.counts),
                                  describe_variables(line)};
        for (size_t i = 0; i < cells.size(); ++i) columns[i].cells.push_back(cells[i]);
    }
    return format_table(columns);
}

std::string padding_fix(const SharedVariable& first, const SharedVariable& second) {
    using enum SharedVariable::Kind;
    constexpr std::string_view kContended = "@jdk.internal.vm.annotation.Contended and run with -XX:-RestrictContended";
    if (first.kind == kStaticField || second.kind == kStaticField) {
        return "move each into an object of its own, between seven unused longs on either side (@Contended does not\n"
               "  pad static fields)";
    }
    if (first.object == second.object && first.kind == kElement) {
        return fmt::format(
            "keep the elements of different threads at least {} indices apart, or work in a local\n"
            "  variable and store the result once",
            jmm::kLineSize / first.size);
    }
    if (first.object == second.object && first.kind == kMarkWord) return "lock a separate object, allocated elsewhere";
    if (first.object == second.object) {
        return fmt::format(
            "put {} bytes between them. The VM groups fields by size, so pad with fields of their type,\n"
            "  or mark one {}",
            jmm::kLineSize, kContended);
    }
    if (first.kind == kElement || second.kind == kElement) {
        return fmt::format("the objects are neighbours in the heap. Leave {} bytes unused at each end of the array",
                           jmm::kLineSize);
    }
    return fmt::format(
        "the objects are neighbours in the heap. Pad their class with seven unused longs, or mark\n  it {}",
        kContended);
}

std::string explain_false_sharing(const SharedLine& line) {
    const auto [wanted, written] =
        std::ranges::max_element(line.collisions, {}, [](const auto& entry) { return entry.second; })->first;
    const SharedVariable& first = line.variables.at(std::min(wanted, written));
    const SharedVariable& second = line.variables.at(std::max(wanted, written));
    return fmt::format(
        "False sharing: {} and {} are in line {:#x}, so a write to one takes the other from its thread.\n"
        "  Fix: {}.\n",
        first.name, second.name, line.address, padding_fix(first, second));
}

std::string explain_true_sharing(const SharedLine& line) {
    std::vector<std::string> names;
    for (const auto& [offset, variable] : line.variables) {
        const auto is_another = [&](const jmm::ModelThread* reader) { return reader != variable.writers.front(); };
        const bool is_shared = variable.writers.size() > 1 ||
                               (!variable.writers.empty() && std::ranges::any_of(variable.readers, is_another));
        if (is_shared && names.size() < kMostVariables) names.push_back(variable.name);
    }
    return fmt::format("True sharing: threads pass {} to each other in line {:#x}.\n", join(names, ", "), line.address);
}

std::string findings(std::span<const SharedLine> lines, bool (*applies)(const SharingCounts&),
                     std::string (*explain)(const SharedLine&)) {
    std::string text;
    size_t count = 0;
    for (const SharedLine& line : lines) {
        if (applies(line.counts) && ++count <= kMostFindings) text += explain(line);
    }
    if (count > kMostFindings) text += fmt::format("And so for {}.\n", counted(count - kMostFindings, "more line"));
    return printable(text);
}

}  // namespace

std::string format_sharing(const jmm::Sharing& sharing) {
    const std::span<const SharedLine> lines = sharing.lines;
    if (lines.empty() && sharing.forgotten.invalidations == 0) {
        return "\nCache statistics: no core invalidated another's line.\n";
    }
    const size_t rows = std::min(lines.size(), kMostRows);
    std::string text =
        "\nCache lines by invalidations. After one, the core that lost the line misses: truly if it then uses what\n"
        "another thread wrote, and falsely if it only wanted a neighbour.\n\n" +
        format_rows(lines.first(rows));

    SharingCounts rest = sharing.forgotten;
    for (const SharedLine& line : lines.subspan(rows)) rest += line.counts;
    if (rest.invalidations != 0) {
        text += fmt::format("  All other lines: {}; {} true and {} false misses.\n",
                            counted(rest.invalidations, "invalidation"), with_separators(rest.true_misses),
                            with_separators(rest.false_misses));
    }

    const std::string false_sharing = findings(lines, is_falsely_shared, explain_false_sharing);
    text += '\n' + (false_sharing.empty() ? "No line is falsely shared.\n" : false_sharing);
    if (const std::string true_sharing = findings(lines, is_truly_shared, explain_true_sharing);
        !true_sharing.empty()) {
        text +=
            true_sharing +
            "  Fix: padding cannot help. Write less often, or give each thread its own variable, as LongAdder does.\n";
    }
    return text;
}

}  // namespace jmmvm
