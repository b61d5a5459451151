#include "views/memory/interleaving.h"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <set>

#include "jmm/core/execution.h"
#include "jmm/library/code_kinds.h"
#include "views/common/table.h"
#include "views/memory/call_arguments.h"
#include "views/memory/step_words.h"
#include "views/memory/verdict_text.h"
#include "vm/objects/class.h"
#include "vm/support/text.h"

namespace jmmvm::views {
namespace {

using enum jmm::MemoryAction;

// A failure's cause is more often near its end than near the beginning.
constexpr size_t kFirstRows = 8;
constexpr size_t kLastRows = 32;
constexpr const char* kThrows = "THROWS ";
constexpr size_t kMostDetails = 8;
constexpr size_t kTableWidth = 120;
constexpr size_t kNarrowestColumn = 36;
constexpr size_t kWidestColumn = 76;

// The harness and the result classes of a jcstress test are generated.
bool has_source_line(const ProgramPlace& place) {
    if (place.line.method == nullptr) return false;
    const std::string_view name = place.line.method->holder->name;
    return name.find("$$") == std::string_view::npos && !name.starts_with("org/openjdk/jcstress/infra/");
}

std::string detail_text(const Repeat& repeat) {
    const Step& step = repeat.last;
    if (step.is(kDrain)) return assignment_text(repeat) + " reaches memory";
    // A line often has several calls of one map or queue.
    const Method* callee = step.place.callee;
    if (step.is(kEdge) && callee != nullptr && callee->holder->name.starts_with("java/util/")) {
        return "call " + method_text(*callee) + (repeat.first.arguments == step.arguments ? step.arguments : "");
    }
    std::string text = brief_text(repeat);
    if (step.event.sees_later_write) text += " (from a LATER write)";
    if (step.event.is_buffered) text += " (buffered)";
    if (step.event.freshness == jmm::Freshness::kStale) text += fmt::format(" (STALE: not {})", step.other_value);
    return text;
}

std::string_view without_comment(std::string_view source) {
    const size_t comment = source.rfind(" //");
    if (comment == std::string_view::npos || source.find('"', comment) != std::string_view::npos) return source;
    return source.substr(0, source.find_last_not_of(' ', comment) + 1);
}

// Breaks at spaces where it can.
std::string wrapped(std::string_view line, size_t width) {
    constexpr std::string_view kIndent = "      ";
    std::string text;
    for (size_t room = width; line.size() > room; room = width - kIndent.size()) {
        const size_t space = line.rfind(' ', room);
        const size_t end = space != std::string_view::npos && space > kIndent.size() ? space : line.find(' ', room);
        if (end == std::string_view::npos) break;
        text += fmt::format("{}\n{}", line.substr(0, end), kIndent);
        line.remove_prefix(end + 1);
    }
    return text.append(line);
}

}  // namespace

Interleaving::Interleaving(const SourceLookup& sources) : source_lines_(sources) {
    jmm::execution.memory_events.subscribe(*this);
    jmm::execution.uncaught_exceptions.subscribe(*this);
    jmm::schedule_events.subscribe(*this);
    jmm::last_resort_timeouts.subscribe(*this);
}

void Interleaving::on_event(const jmm::MemoryEvent& event) {
    has_second_thread_ |= event.action == kStart;
    if (!has_second_thread_ || event.action == kApplyInvalidations) return;
    const ProgramPlace place = place_of(event);
    // A thread may run none of the user's code, and yet time a test out, or race through a reference such as list::add.
    const bool races_in_jdk = (event.is_on_racy_location || has_gone_wrong(event)) && place.line.method == nullptr &&
                              !is_test_frameworks(event);
    if (!has_source_line(place) && event.action != kTimeout && !races_in_jdk) return;

    // A library call that synchronizes is one step, however much happens inside it. An edge stands for it.
    const bool is_detail = event.action != kEdge && (concerns_program(event) || event.is_on_racy_location);
    const bool is_same_call =
        event.thread == last_thread_ && place.line.method == last_line_.method && place.line.bci == last_line_.bci;
    if (!is_detail && (is_same_call || event.action == kDrain || event.rule == jmm::EdgeRule::kFinalField)) return;
    if (!is_detail && event.object != nullptr && jmm::is_private(event.object)) return;  // An iterator, say.
    last_thread_ = event.thread;
    last_line_ = place.line;
    Step step = step_of(is_detail ? event : jmm::MemoryEvent{kEdge, event.thread, event.record, event.is_programs_own});
    if (!is_detail) step.arguments = arguments_text(*event.thread->java);
    folder_.add(std::move(step));
    if (folder_.is_full()) collect_passages();
}

void Interleaving::on_event(const jmm::UncaughtException& event) {
    has_thrown_ = true;
    collect_passages();
    const std::vector<CodeLocation> stack = read_backtrace(event.exception);
    const auto own = std::ranges::find_if(stack, [](CodeLocation frame) { return is_users(*frame.method); });
    const std::string name = event.exception->klass().external_name();
    entries_.push_back(
        {event.thread, {own != stack.end() ? *own : CodeLocation{}}, {}, kThrows + name.substr(name.rfind('.') + 1)});
}

void Interleaving::on_event(const jmm::ScheduleEvent& event) {
    collect_passages();
    entries_.push_back({event.thread, place_of(*event.thread->java), {}, std::string(event.what)});
}

// A test's timeout only reports a hang, so what matters is why the other threads had stopped.
void Interleaving::on_event(const jmm::LastResortTimeout& event) {
    const jmm::Ending& standstill = *event.standstill;
    // JUnit 5 leaves its timeouts to a scheduled pool, whose thread runs only the JDK's code until one expires.
    const bool is_frameworks = is_in_test_framework(*event.thread->java) || event.thread->name().starts_with("junit-");
    const bool has_loop =
        std::ranges::count(standstill.halted, jmm::HaltedThread::Reason::kLoops, &jmm::HaltedThread::reason) != 0;
    if (has_thrown_ || !(is_frameworks || has_loop)) return;
    // One that has been told already would add a row for each round of a polling loop.
    std::string text = before_timeout_text(standstill);
    if (text.empty() || std::exchange(before_timeout_, text) == text) return;
    collect_passages();
    add_halted_threads(standstill, "CANNOT GO ON");
}

void Interleaving::collect_passages() {
    for (Passage& passage : folder_.take_passages()) {
        const Step& step = passage.front().first;
        entries_.push_back({step.event.thread, step.place, std::move(passage), {}});
    }
}

void Interleaving::add_halted_threads(const jmm::Ending& ending, const std::string& note) {
    std::vector<jmm::ModelThread*> threads = jmm::execution.threads;
    for (const jmm::HaltedThread& halted : ending.halted) {
        // Names need not differ, but both lists have the oldest first.
        const auto thread = std::ranges::find(threads, halted.name, &jmm::ModelThread::name);
        if (thread == threads.end()) continue;
        const bool is_in_program = halted.where.method != nullptr && is_users(*halted.where.method);
        for (const jmm::LoopCondition& read : halted.conditions) {
            if (!is_in_program || !read.unseen) continue;
            entries_.push_back(
                {*thread,
                 {halted.where},
                 {},
                 fmt::format("keeps reading {} = {} (STALE: not {})", read.variable, read.value, read.unseen->value)});
        }
        if (is_in_program) entries_.push_back({*thread, {halted.where}, {}, note});
        threads.erase(thread);
    }
}

std::vector<Interleaving::Row> Interleaving::rows() const {
    std::map<std::string_view, std::set<const jmm::ModelThread*>> users;
    std::set<std::string_view> changed;
    for (const Entry& entry : entries_) {
        for (const Repeat& repeat : entry.passage) {
            for (const Step* step : {&repeat.first, &repeat.last}) {
                users[step->subject].insert(entry.thread);
                if (!step->is(kRead) || step->event.freshness == jmm::Freshness::kStale) changed.insert(step->subject);
            }
        }
    }
    // A variable that no other thread touches, or that never changes, cannot be what went wrong between them.
    const auto matters = [&](const Step& step) {
        return step.value.empty() || has_gone_wrong(step.event) || step.event.mode != AccessMode::kPlain ||
               (users.at(step.subject).size() > 1 && changed.contains(step.subject));
    };

    std::vector<Row> rows;
    for (const Entry& entry : entries_) {
        Passage passage = entry.passage;
        std::erase_if(passage, [&](const Repeat& repeat) { return !matters(repeat.first) && !matters(repeat.last); });
        if (passage.empty() && entry.note.empty()) continue;
        if (rows.empty() || rows.back().thread != entry.thread || !is_same_line(rows.back().place, entry.place)) {
            rows.push_back({entry.thread, entry.place, {}});
        }
        std::string detail = passage.empty() ? entry.note : passage_text(passage, detail_text, "; ");
        if (!detail.empty()) rows.back().details.push_back(std::move(detail));
    }
    return rows;
}

std::string Interleaving::cell_text(const Row& row) {
    std::vector<std::string> lines = {place_text(row.place)};
    if (const Method* method = row.place.line.method) {
        const int32_t number = method->line_number(row.place.line.bci);
        const std::string source = source_lines_(*method->holder, number);
        if (!source.empty()) lines.front() = fmt::format("{}: {}", number, without_comment(source));
    }
    for (size_t i = 0; i < row.details.size(); ++i) {
        const bool is_left_out = i >= kMostDetails / 2 && i + kMostDetails / 2 < row.details.size();
        if (!is_left_out || i == kMostDetails / 2) lines.push_back("  > " + (is_left_out ? "..." : row.details[i]));
    }
    return printable(join(lines, "\n"));
}

std::string Interleaving::text(const jmm::Ending& ending) {
    collect_passages();
    add_halted_threads(ending, "NEVER GETS PAST THIS");
    std::vector<Row> shown = rows();
    if (shown.empty()) return {};
    const size_t all_rows = shown.size();
    // In a long table, what the other threads do after the exception would crowd out its cause.
    const auto throws = [](const Row& row) { return !row.details.empty() && row.details.back().starts_with(kThrows); };
    const auto failure = std::ranges::find_if(shown, throws);
    if (all_rows > kFirstRows + kLastRows && failure != shown.end() && ending.halted.empty())
        shown.erase(failure + 1, shown.end());
    const size_t left_out = all_rows - std::min(shown.size(), kFirstRows + kLastRows);
    if (shown.size() > kFirstRows + kLastRows) {
        const auto gap = shown.erase(shown.begin() + kFirstRows, shown.end() - kLastRows);
        shown.insert(gap, {nullptr, {}, {}});
    }

    std::map<uint32_t, const jmm::ModelThread*> threads;
    for (const Row& row : shown) {
        if (row.thread != nullptr) threads[row.thread->number] = row.thread;
    }
    const size_t width = std::clamp(kTableWidth / threads.size(), kNarrowestColumn, kWidestColumn);
    std::vector<Column> columns;
    for (const auto& [number, thread] : threads) {
        Column& column = columns.emplace_back(printable(thread->name()));
        column.cells.emplace_back(column.heading.size(), '-');
        for (const Row& row : shown) {
            std::vector<std::string> lines;
            const std::string cell = row.thread == thread ? cell_text(row) : row.thread == nullptr ? "..." : "";
            for (const std::string_view line : split(cell, '\n')) lines.push_back(wrapped(line, width));
            column.cells.push_back(join(lines, "\n"));
        }
    }
    return fmt::format("\n{}{}\n{}", format_table(columns),
                       left_out == 0
                           ? ""
                           : fmt::format("  {} rows are left out; --replay with --trace=memory has them all.\n",
                                         with_separators(left_out)),
                       has_thrown_ ? before_timeout_ : "");
}

}  // namespace jmmvm::views
