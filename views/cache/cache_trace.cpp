// Chooses the cache events to show, folds the repeats, and lays out the rest.
#include "views/cache/cache_trace.h"

#include <fmt/format.h>

#include <algorithm>

#include "jmm/core/model_thread.h"
#include "views/cache/cache_words.h"
#include "views/common/table.h"
#include "vm/support/text.h"

namespace jmmvm::views {
namespace {

using jmm::CacheAction;
using jmm::CacheEvent;

constexpr uint32_t kShownOfEachKind = 3;
constexpr size_t kMostKnownLines = 100'000;

}  // namespace

void CacheTrace::on_event(const CacheEvent& event) {
    if (event.action == CacheAction::kOrdinary) {
        if (!known_lines_.empty()) print(fmt::format("[collector] {}\n", describe_step(event)));
        known_lines_.clear();
        return;
    }
    const jmm::ModelThread& thread = *event.cause->thread;
    Repeats& repeats = repeats_[thread.number];
    repeats.thread = &thread;
    if (is_wanted(event)) {
        if (is_repeat(event, repeats)) {
            ++repeats.folded_steps;
            repeats.folded_messages += event.messages.size();
        } else {
            print_folded(repeats);
            const std::string introduction = introduce(event);
            print(fmt::format("{}[{}] {}\n{}", introduction, thread.name(), describe_step(event), details(event)));
        }
    }
    if (event.action == CacheAction::kCoreStopped) {
        print_folded(repeats);
        repeats_.erase(thread.number);
    }
}

void CacheTrace::finish() {
    for (auto& [number, repeats] : repeats_) print_folded(repeats);
}

// Whatever changes the state of a known line is shown too, or that line's story would have gaps.
bool CacheTrace::is_wanted(const CacheEvent& event) {
    const bool changes_known_line = std::ranges::any_of(
        event.changes, [this](const jmm::LineChange& change) { return known_lines_.contains(change.line); });
    if (event.action == CacheAction::kBarrier) {
        const jmm::MemoryEvent& cause = *event.cause;
        if (cause.action == jmm::MemoryAction::kFreeze)
            return cause.is_programs_own && !cause.thread->buffer.is_empty();
        return cause.action == jmm::MemoryAction::kBarrier || !known_lines_.empty();
    }
    if (event.variable.base == nullptr) return changes_known_line;
    const ClassFilter::Verdict verdict = filter_.verdict_on(event.variable.base);
    if (verdict != ClassFilter::Verdict::kShowIfUsedByProgram) return verdict == ClassFilter::Verdict::kShow;
    // The library's locks are where a call such as println drains the program's stores.
    return event.cause->is_programs_own || changes_known_line || event.stores_awaited != 0;
}

bool CacheTrace::is_repeat(const CacheEvent& event, Repeats& repeats) {
    const uint64_t message = event.messages.empty() ? 0 : static_cast<uint64_t>(event.messages.front().message) + 1;
    // The core's own pace has nothing to do with where its thread happens to be.
    const bool has_site = event.action != CacheAction::kQueueApplied || event.is_forced;
    const uint64_t site = has_site ? static_cast<uint64_t>(event.cause->record.site) : 0;
    const uint64_t kind = site << 24 | static_cast<uint64_t>(event.action) << 16 | message << 8 |
                          static_cast<uint64_t>(event.cause->freshness);
    uint32_t& shown = repeats.shown[kind];
    if (shown == kShownOfEachKind) return true;
    ++shown;
    return false;
}

std::string CacheTrace::introduce(const CacheEvent& event) {
    if (event.variable.base == nullptr) return {};
    if (known_lines_.size() == kMostKnownLines) known_lines_.clear();
    std::vector<const Object*>& objects = known_lines_[event.line];
    if (std::ranges::count(objects, event.variable.base) != 0) return {};
    objects.push_back(event.variable.base);
    return fmt::format("line {:#x} {}holds {}\n", event.line, objects.size() > 1 ? "also " : "",
                       describe_contents(event.variable, event.line));
}

std::string CacheTrace::details(const CacheEvent& event) const {
    const bool is_stop = event.action == CacheAction::kCoreStopped;
    std::string text;
    if (!event.messages.empty() && !is_stop) text = fmt::format("    bus: {}\n", describe_messages(event.messages));
    std::vector<jmm::LineAddress> told;
    for (const jmm::LineChange& change : event.changes) {
        if (!known_lines_.contains(change.line) || std::ranges::count(told, change.line) != 0) continue;
        told.push_back(change.line);
        text += fmt::format("    line {:#x}: {}{}\n", change.line, describe_changes(event.changes, change.line),
                            is_stop && change.from == jmm::LineState::kModified ? ", with a Writeback" : "");
    }
    return text;
}

void CacheTrace::print_folded(Repeats& repeats) {
    if (repeats.folded_steps == 0) return;
    print(fmt::format("[{}] ... {} like its earlier ones, with {}\n", repeats.thread->name(),
                      counted(repeats.folded_steps, "more step"), counted(repeats.folded_messages, "bus message")));
    repeats.folded_steps = repeats.folded_messages = 0;
}

// One write for each step, so that it stays whole among the program's own output.
void CacheTrace::print(const std::string& text) {
    if (!std::exchange(has_printed_, true)) std::fputs((cache_legend() + '\n').c_str(), output_);
    std::fputs(printable(text).c_str(), output_);
    std::fflush(output_);
}

}  // namespace jmmvm::views
