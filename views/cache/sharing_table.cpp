#include "views/cache/sharing_table.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <iterator>

#include "views/cache/cache_words.h"
#include "views/common/table.h"
#include "vm/support/text.h"

namespace jmmvm::views {
namespace {

using jmm::SharedLine;
using jmm::SharedVariable;
using jmm::SharingCounts;

constexpr size_t kMostRows = 10;
constexpr size_t kMostVariables = 6;
constexpr size_t kMostFindings = 5;  // Of each kind.
// Handing data to a thread and taking its results back costs a few misses, which no layout is to blame for.
constexpr uint64_t kFewestMisses = 5;
constexpr uint64_t kFewestLibraryMisses = 100;

// Each kind counts if it makes up a quarter of the line's misses.
bool is_notable(uint64_t misses, uint64_t others) { return misses >= kFewestMisses && 3 * misses >= others; }

bool is_truly_shared(const SharedLine& line) { return is_notable(line.counts.true_misses, line.counts.false_misses); }

// Nobody can pad the library's classes, so a stray few misses there are no news.
bool is_falsely_shared(const SharedLine& line) {
    return is_notable(line.counts.false_misses, line.counts.true_misses) &&
           (line.is_programs || line.counts.false_misses >= kFewestLibraryMisses);
}

std::string verdict_on(const SharedLine& line) {
    if (is_falsely_shared(line)) return is_truly_shared(line) ? "true and FALSE sharing" : "FALSE sharing";
    return is_truly_shared(line) ? "true sharing" : "few misses";
}

std::string names_of(const std::vector<SharedVariable::User>& users) {
    std::vector<std::string> names(users.size());
    std::ranges::transform(users, names.begin(), &SharedVariable::User::name);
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

// The most used first, less those that were hardly used beside it.
std::vector<const SharedVariable*> busiest_variables(const SharedLine& line) {
    std::vector<const SharedVariable*> busiest;
    busiest.reserve(line.variables.size());
    for (const auto& [offset, variable] : line.variables) busiest.push_back(&variable);
    std::ranges::stable_sort(busiest, std::greater(), &SharedVariable::uses);
    const uint64_t fewest = busiest.front()->uses / 100;
    std::erase_if(busiest, [&](const SharedVariable* variable) { return variable->uses < fewest; });
    busiest.resize(std::min(busiest.size(), kMostVariables));
    return busiest;
}

std::string describe_variables(const SharedLine& line) {
    std::vector<std::string> rows;
    std::ranges::transform(busiest_variables(line), std::back_inserter(rows),
                           [](const SharedVariable* variable) { return describe_use(*variable); });
    if (const size_t rest = line.variables.size() - rows.size(); rest != 0)
        rows.push_back(fmt::format("and {} more", rest));
    return printable(join(rows, "\n"));
}

// Leaves out the long tail, of lines with less than a hundredth of the first one's invalidations.
size_t rows_worth_showing(std::span<const SharedLine> lines) {
    size_t rows = std::min(lines.size(), kMostRows);
    while (rows > 1 && 100 * lines[rows - 1].counts.invalidations < lines.front().counts.invalidations &&
           !is_falsely_shared(lines[rows - 1])) {
        --rows;
    }
    return rows;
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
                                  verdict_on(line),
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

struct Finding {
    std::string what;
    std::string fix;
};

Finding explain_false_sharing(const SharedLine& line) {
    const auto [wanted, written] =
        std::ranges::max_element(line.collisions, {}, [](const auto& entry) { return entry.second; })->first;
    const SharedVariable& first = line.variables.at(std::min(wanted, written));
    const SharedVariable& second = line.variables.at(std::max(wanted, written));
    return {fmt::format("False sharing: {} and {} lie in line {:#x}", first.name, second.name, line.address),
            padding_fix(first, second)};
}

bool is_passed_on(const SharedVariable& variable) {
    if (variable.writers.size() != 1) return !variable.writers.empty();
    return std::ranges::any_of(variable.readers, [&](const SharedVariable::User& reader) {
        return reader.thread != variable.writers.front().thread;
    });
}

Finding explain_true_sharing(const SharedLine& line) {
    std::vector<std::string> names;
    for (const auto& [offset, variable] : line.variables) {
        if (is_passed_on(variable) && names.size() < kMostVariables) names.push_back(variable.name);
    }
    return {fmt::format("True sharing: threads pass {} to each other in line {:#x}", join(names, ", "), line.address),
            "padding cannot help. Write less often, or give each thread its own variable, as LongAdder does"};
}

// Neighbours with the same fix share it.
std::string findings(std::span<const SharedLine> lines, bool (*applies)(const SharedLine&),
                     Finding (*explain)(const SharedLine&)) {
    std::vector<Finding> found;
    size_t count = 0;
    for (const SharedLine& line : lines) {
        if (applies(line) && ++count <= kMostFindings) found.push_back(explain(line));
    }
    std::string text;
    for (size_t i = 0; i < found.size(); ++i) {
        text += found[i].what + ".\n";
        if (i + 1 == found.size() || found[i + 1].fix != found[i].fix) text += "  Fix: " + found[i].fix + ".\n";
    }
    if (count > kMostFindings)
        text += fmt::format("  The same befalls {}.\n", counted(count - kMostFindings, "more line"));
    return printable(text);
}

}  // namespace

std::string format_sharing(const jmm::Sharing& sharing) {
    const std::span<const SharedLine> lines = sharing.lines;
    if (lines.empty() && sharing.forgotten.invalidations == 0) {
        return "\nCache statistics: no core invalidated another's line.\n";
    }
    const size_t rows = rows_worth_showing(lines);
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
    return text + '\n' + (false_sharing.empty() ? "No line is falsely shared.\n" : false_sharing) +
           findings(lines.first(rows), is_truly_shared, explain_true_sharing);
}

}  // namespace jmmvm::views
