#include "views/memory/step_words.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "jmm/core/execution.h"
#include "views/memory/verdict_text.h"
#include "vm/classfile/attributes.h"
#include "vm/objects/class.h"
#include "vm/support/text.h"

namespace jmmvm::views {
namespace {

using enum jmm::MemoryAction;
using jmm::EdgeRule;

std::string range_text(const std::string& first, const std::string& last) {
    return first == last ? first : fmt::format("{} .. {}", first, last);
}

std::string subject_text(const Repeat& repeat) { return range_text(repeat.first.subject, repeat.last.subject); }

// "t1's write at Main.java:12"
std::string action_text(const jmm::ActionRecord& record, std::string_view noun) {
    const ProgramPlace place = place_of(record);
    std::string text = fmt::format("{}'s {}", jmm::thread_of(record.epoch)->name(), noun);
    if (place.line.method == nullptr && place.callee == nullptr) return text;
    return fmt::format("{} {} {}", text, place.line.method != nullptr ? "at" : "in", place_text(place));
}

std::string_view mode_text(const jmm::MemoryEvent& event) {
    switch (event.mode) {
        case AccessMode::kPlain: return "";
        case AccessMode::kOpaque: return "opaque ";
        case AccessMode::kOrdered: return event.action == kRead ? "acquire " : "release ";
        case AccessMode::kVolatile: return "volatile ";
    }
    return {};
}

std::string source_text(const Step& read) {
    const jmm::ActionRecord& write = read.event.source;
    if (read.event.sees_later_write) return "from a LATER write";
    if (write.epoch.is_initial()) return "its initial value";
    return "from " + action_text(write, "write");
}

std::string read_details(const Repeat& repeat) {
    const Step& read = repeat.last;
    const std::string source = source_text(read);
    std::string text = (source == source_text(repeat.first) ? ", " : ", the last ") + source;
    if (read.event.freshness == jmm::Freshness::kForwarded) text += ", still in its own store buffer";
    if (read.event.freshness == jmm::Freshness::kStale) {
        text += fmt::format(", STALE: the newest is {}", read.other_value);
    }
    if (read.event.mode >= AccessMode::kOrdered && !read.event.is_failed_update)
        text += " [LoadLoad + LoadStore after]";
    return text;
}

std::string write_details(const jmm::MemoryEvent& write) {
    std::string text = write.is_buffered ? ", into the store buffer" : "";
    if (!write.early_read.epoch.is_initial())
        text += fmt::format(", which {} has ALREADY seen", action_text(write.early_read, "read"));
    if (write.mode == AccessMode::kOrdered) text += " [LoadStore + StoreStore before]";
    if (write.mode == AccessMode::kVolatile) text += " [LoadStore + StoreStore before, StoreLoad after]";
    return text;
}

std::string edge_text(const Repeat& repeat) {
    struct Words {
        std::string_view rule;
        std::string_view release;
    };
    constexpr auto kWords = std::to_array<Words>({{"monitor", "unlock"},
                                                  {"volatile", "write"},
                                                  {"release/acquire", "write"},
                                                  {"fence", "release"},
                                                  {"start", "start()"},
                                                  {"join", "end"},
                                                  {"interrupt", "interrupt()"},
                                                  {"class initialisation", "static initialiser"},
                                                  {"final field", "freeze"}});
    static_assert(kWords.size() == static_cast<size_t>(EdgeRule::kFinalField) + 1);

    const jmm::MemoryEvent& edge = repeat.first.event;
    const auto [rule, release] = kWords[static_cast<size_t>(edge.rule)];
    const bool names_subject = edge.rule != EdgeRule::kFence && edge.rule != EdgeRule::kStart &&
                               edge.rule != EdgeRule::kJoin && edge.rule != EdgeRule::kInterrupt;
    std::string text = fmt::format("happens-before ({}{})", rule, names_subject ? " " + subject_text(repeat) : "");
    if (edge.source.epoch.is_initial()) return text;
    const bool is_one_thread = jmm::thread_of(edge.source.epoch) == jmm::thread_of(repeat.last.event.source.epoch);
    return fmt::format("{}: after {}{}", text, action_text(edge.source, release), is_one_thread ? "" : ", and others");
}

}  // namespace

std::string method_text(const Method& method) {
    const std::string holder = method.holder->external_name();
    return fmt::format("{}.{}", holder.substr(holder.rfind('.') + 1), method.name());
}

std::string place_text(const ProgramPlace& place) {
    std::string callee = place.callee != nullptr ? method_text(*place.callee) : "";
    const Method* method = place.line.method;
    if (method == nullptr) return callee;
    const int32_t line = method->line_number(place.line.bci);
    const std::string_view file = source_file(*method->holder->file).value_or("");
    const std::string text = line < 0 || file.empty() ? method_text(*method) : fmt::format("{}:{}", file, line);
    // The rules of start and join name those methods already.
    const bool names_callee = place.callee != nullptr && place.callee->holder->name != "java/lang/Thread";
    return names_callee ? fmt::format("{} in {}", text, callee) : text;
}

std::string assignment_text(const Repeat& repeat) {
    const auto& [first, last, count] = repeat;
    if (first.subject == last.subject)
        return fmt::format("{} = {}", first.subject, range_text(first.value, last.value));
    return fmt::format("{} = {} .. {} = {}", first.subject, first.value, last.subject, last.value);
}

std::string brief_text(const Repeat& repeat) {
    const jmm::MemoryEvent& event = repeat.first.event;
    switch (event.action) {
        case kRead:
            if (event.is_failed_update) return "failed CAS reads " + assignment_text(repeat);
            return fmt::format("{}read {}", mode_text(event), assignment_text(repeat));
        case kWrite: return fmt::format("{}write {}", mode_text(event), assignment_text(repeat));
        case kUpdate: return "atomic update " + assignment_text(repeat);
        case kDrain: return "drain " + assignment_text(repeat);
        case kBarrier: return "barrier " + barriers_text(event.barriers);
        case kApplyInvalidations: return "empty the invalidate queue";
        case kFreeze: return "freeze the final fields of " + subject_text(repeat);
        case kLock: return "lock " + subject_text(repeat);
        case kUnlock: return "unlock " + subject_text(repeat);
        case kWait: return fmt::format("unlock {} and wait", subject_text(repeat));
        case kNotify: return "notify " + subject_text(repeat);
        case kStart: return "start " + range_text(event.other->name(), repeat.last.event.other->name());
        case kEnd: return "end";
        case kInitialized: return subject_text(repeat) + " is initialised";
        case kTimeout: return "TIMEOUT expires";
        case kEdge: break;
    }
    return {};
}

std::string full_text(const Repeat& repeat) {
    const jmm::MemoryEvent& event = repeat.first.event;
    std::string text = brief_text(repeat);
    switch (event.action) {
        case kRead: text += read_details(repeat); break;
        case kWrite: text += write_details(event); break;
        case kUpdate: text += ", was " + range_text(repeat.first.other_value, repeat.last.other_value); break;
        case kDrain: text += " from the store buffer to memory"; break;
        case kFreeze: text += " [StoreStore]"; break;
        case kEdge: return edge_text(repeat);
        default: break;
    }
    const Step& racy = repeat.first.is_racy() ? repeat.first : repeat.last;
    if (!racy.is_racy()) return text;
    if (racy.is(kRead) && racy.event.races_with.event == repeat.last.event.source.event) {
        return text + ", RACES with that write";
    }
    return fmt::format("{}, RACES with {}", text,
                       action_text(racy.event.races_with, racy.is(kRead) ? "write" : "access"));
}

std::string passage_text(const Passage& passage, const std::function<std::string(const Repeat&)>& text_of,
                         std::string_view separator) {
    const uint64_t rounds = std::ranges::max(passage, {}, &Repeat::count).count;
    std::vector<std::string> texts;
    for (const Repeat& repeat : passage) {
        std::string text = text_of(repeat);
        if (text.empty()) continue;
        // A loop is left, or loses its turn, in the middle of a round.
        if (repeat.count + 1 < rounds) text += fmt::format(" ({} of them)", with_separators(repeat.count));
        texts.push_back(std::move(text));
    }
    if (texts.empty() || rounds == 1) return join(texts, separator);
    return fmt::format("{} times: {}", with_separators(rounds), join(texts, separator));
}

}  // namespace jmmvm::views
