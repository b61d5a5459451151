#include "views/memory/verdict_text.h"

#include <fmt/core.h>

#include <algorithm>

#include "jmm/library/code_kinds.h"
#include "runtime/frames/stack_walk.h"
#include "vm/classfile/attributes.h"
#include "vm/objects/class.h"
#include "vm/support/text.h"

namespace jmmvm::views {
namespace {

using Reason = jmm::HaltedThread::Reason;

constexpr size_t kMostThreadsShown = 20;

std::string stale_read_text(const std::string& thread, const jmm::LoopCondition& read) {
    const jmm::UnseenWrite& write = *read.unseen;
    const std::string_view fix =
        read.is_array_element ? "use an atomic array such as AtomicIntegerArray," : "declare the field volatile";
    return fmt::format(
        "  {} is stuck at {} reading `{}` = {}.\n"
        "  {} wrote {} at {}, but no happens-before edge joins that write and this read.\n"
        "  A JIT compiler may hoist this read out of the loop, so {} or guard both sides with one lock.\n",
        thread, line_text(read.where), read.variable, read.value, write.thread, write.value, line_text(write.where),
        fix);
}

std::string loop_text(const jmm::HaltedThread& thread) {
    std::string text;
    for (const jmm::LoopCondition& read : thread.conditions) {
        if (read.unseen) text += stale_read_text(thread.name, read);
    }
    if (!text.empty()) return text;
    if (thread.conditions.empty())
        return fmt::format("  {} loops for ever at {}.\n", thread.name, line_text(thread.where));
    std::vector<std::string> reads;
    reads.reserve(thread.conditions.size());
    for (const jmm::LoopCondition& read : thread.conditions)
        reads.push_back(fmt::format("`{}` = {}", read.variable, read.value));
    return fmt::format("  {} is stuck at {} reading {}. No thread that is left will change that.\n", thread.name,
                       line_text(thread.conditions.front().where), join(reads, " and "));
}

std::string access_text(const jmm::RacingAccess& access, std::string_view when) {
    const std::vector<std::string>& locks = access.site->locks;
    std::string text =
        fmt::format("  {} {} by {} at {}, holding {}:\n", when, access.is_write ? "write" : "read", access.thread,
                    line_text(access.site->in_program()), locks.empty() ? "no lock" : join(locks, " and "));
    for (const CodeLocation& place : access.site->stack)
        text += fmt::format("      at {}\n", describe_location(*place.method, place.bci));
    return text;
}

// The JDK class that the program called, if the access was made inside one.
const Class* called_collection(const jmm::Site& site) {
    const Class* outermost = nullptr;
    for (const CodeLocation& place : site.stack) {
        const jmm::CodeKind kind = jmm::kind_of(*place.method->holder);
        if (kind == jmm::CodeKind::kProgram) break;
        if (kind == jmm::CodeKind::kCollection && place.method->holder->name != "java/util/Arrays")
            outermost = place.method->holder;
    }
    return outermost;
}

// One call that races with another does so on many of a collection's fields.
bool is_same_misuse(const jmm::Race& one, const jmm::Race& other) {
    const auto lines = [](const jmm::Race& race) {
        return std::minmax({line_text(race.earlier.site->in_program()), line_text(race.later.site->in_program())});
    };
    return called_collection(*one.later.site) != nullptr && called_collection(*other.later.site) != nullptr &&
           lines(one) == lines(other);
}

}  // namespace

std::string wait_text(const jmm::HaltedThread& thread) {
    const std::string holder = thread.holder.empty() ? "" : fmt::format(", which {} holds", thread.holder);
    switch (thread.reason) {
        case Reason::kEntersMonitor: return fmt::format("waits to lock {}{}", thread.object, holder);
        case Reason::kWaits: return fmt::format("waits on {} for a notify that nobody is left to send", thread.object);
        case Reason::kJoins:
            return fmt::format("waits for {} to end", thread.holder.empty() ? thread.object : thread.holder);
        case Reason::kParks:
            return thread.object.empty() ? "is parked" : fmt::format("is parked on {}{}", thread.object, holder);
        case Reason::kAwaitsInitialization:
            if (thread.holder.empty()) return "waits for another thread to initialise a class";
            return fmt::format("waits for {} to initialise {}", thread.holder, thread.object);
        case Reason::kLoops: break;
    }
    return "loops for ever";
}

std::string line_text(CodeLocation where) {
    if (where.method == nullptr) return "an unknown place";
    const int32_t line = where.method->line_number(where.bci);
    const std::string_view file = source_file(*where.method->holder->file).value_or("");
    return line < 0 || file.empty() ? describe_location(*where.method, where.bci)
                                    : fmt::format("line {} of {}", line, file);
}

std::string barriers_text(jmm::Barriers barriers) {
    std::vector<std::string> names;
    for (const Barrier barrier : {Barrier::kLoadLoad, Barrier::kLoadStore, Barrier::kStoreStore, Barrier::kStoreLoad}) {
        if (barriers.has(barrier)) names.emplace_back(barrier_name(barrier));
    }
    return join(names, " + ");
}

std::string standstill_text(const jmm::Ending& ending, jmm::Model model) {
    if (ending.halted.empty()) return "";
    const auto loops = [](const jmm::HaltedThread& thread) { return thread.reason == Reason::kLoops; };
    const bool is_stuck =
        ending.status == jmm::Status::kStuck ||
        (ending.status == jmm::Status::kException && ending.cycle.empty() && std::ranges::any_of(ending.halted, loops));
    std::string text = is_stuck ? fmt::format("stuck: under {}, this program may never end.\n", jmm::name_of(model))
                                : "deadlock: no thread can go on.\n";
    if (!ending.cycle.empty()) {
        text += "  The cycle: ";
        for (const size_t index : ending.cycle) text += ending.halted[index].name + " -> ";
        text += ending.halted[ending.cycle.front()].name + "\n";
    }
    std::vector<const jmm::HaltedThread*> threads;
    threads.reserve(ending.halted.size());
    for (const size_t index : ending.cycle) threads.push_back(&ending.halted[index]);
    for (const bool wants_loops : {true, false}) {
        for (const jmm::HaltedThread& thread : ending.halted) {
            if (loops(thread) == wants_loops && std::ranges::count(threads, &thread) == 0) threads.push_back(&thread);
        }
    }
    for (const jmm::HaltedThread* thread : std::span(threads).first(std::min(threads.size(), kMostThreadsShown))) {
        text += loops(*thread)
                    ? loop_text(*thread)
                    : fmt::format("  {}, at {}, {}.\n", thread->name, line_text(thread->where), wait_text(*thread));
    }
    if (threads.size() > kMostThreadsShown)
        text += fmt::format("  And {} more threads.\n", threads.size() - kMostThreadsShown);
    return text;
}

std::string likely_fix(const jmm::Race& race) {
    const std::vector<std::string>& first = race.earlier.site->locks;
    const std::vector<std::string>& second = race.later.site->locks;
    if (!first.empty() && !second.empty()) return "the two sides hold different locks; use the same one for both";
    if (!first.empty() || !second.empty()) {
        const jmm::RacingAccess& unguarded = first.empty() ? race.earlier : race.later;
        return fmt::format("hold {} at {} too", (first.empty() ? second : first).back(),
                           line_text(unguarded.site->in_program()));
    }
    if (const Class* collection = called_collection(*race.later.site)) {
        return fmt::format(
            "{} is not thread-safe; guard every use with one lock, or use a class from java.util.concurrent",
            collection->external_name());
    }
    if (race.field == nullptr)
        return "guard both sides with one lock, or use an atomic array such as AtomicIntegerArray";
    if (race.field->flags.is_final()) return "do not let `this` escape before the constructor ends";
    if (race.earlier.site->in_program().method->is_constructor) {
        return fmt::format("publish the object through a volatile field or under a lock, or declare `{}` final",
                           race.field->name);
    }
    return fmt::format(
        "declare `{}` volatile; but if a new value depends on the old one, as in ++, use one lock or an atomic class",
        race.field->name);
}

std::string races_text(std::span<const jmm::Race> races) {
    std::string text;
    for (const jmm::Race& race : races) {
        const auto is_same = [&](const jmm::Race& other) { return &other == &race || is_same_misuse(race, other); };
        if (&*std::ranges::find_if(races, is_same) != &race) continue;
        std::vector<std::string> locations;
        for (const jmm::Race& other : races) {
            if (is_same(other)) locations.push_back(other.location);
        }
        const std::string instance = race.location.ends_with(race.variable) ? "" : fmt::format(" ({})", race.variable);
        text += fmt::format("jmmvm: data race on {}{}\n{}{}  Likely fix: {}.\n", join(locations, ", "), instance,
                            access_text(race.earlier, "Earlier"), access_text(race.later, "Then a"), likely_fix(race));
    }
    if (races.empty()) return "jmmvm: no data race in this execution\n";
    return text + fmt::format("jmmvm: {} racy location{}\n", races.size(), races.size() == 1 ? "" : "s");
}

}  // namespace jmmvm::views
