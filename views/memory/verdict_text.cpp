#include "views/memory/verdict_text.h"

#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "jmm/library/code_kinds.h"
#include "runtime/frames/stack_walk.h"
#include "views/common/table.h"
#include "views/memory/race_advice.h"
#include "views/memory/step.h"
#include "vm/classfile/attributes.h"
#include "vm/objects/class.h"
#include "vm/support/text.h"

namespace jmmvm::views {
namespace {

using Reason = jmm::HaltedThread::Reason;

constexpr size_t kMostThreadsShown = 20;

std::string stale_read_text(const std::string& thread, std::string_view verb, const jmm::LoopCondition& read) {
    const jmm::UnseenWrite& write = *read.unseen;
    const std::string_view fix = read.is_jdks            ? "use a class from java.util.concurrent,"
                                 : read.is_array_element ? "use an atomic array such as AtomicIntegerArray,"
                                                         : "declare the field volatile";
    return fmt::format(
        "  {} {} at {} reading `{}` = {}.\n"
        "  {} wrote {} at {}, but no happens-before edge joins that write and this read.\n"
        "  A JIT compiler may hoist this read out of the loop, so {} or guard both sides with one lock.\n",
        thread, verb, line_text(read.where), read.variable, read.value, write.thread, write.value,
        line_text(write.where), fix);
}

std::string shutdown_text(const jmm::HaltedThread& thread) {
    if (thread.wait.running_pool.empty()) return "";
    return fmt::format("  Nobody has called shutdown() on {}, and a pool terminates only after that.\n",
                       thread.wait.running_pool);
}

std::string loop_text(const jmm::HaltedThread& thread) {
    std::string text;
    for (const jmm::LoopCondition& read : thread.conditions) {
        if (read.unseen) text += stale_read_text(thread.name, "is stuck", read);
    }
    if (!text.empty()) return text;
    std::vector<std::string> reads;
    reads.reserve(thread.conditions.size());
    for (const jmm::LoopCondition& read : thread.conditions)
        reads.push_back(fmt::format("`{}` = {}", read.variable, read.value));
    if (!thread.wait.call.empty()) {
        return fmt::format(
            "  {} is stuck at {}, where {} times out again and again{}. No thread that is left will "
            "change that.\n{}",
            thread.name, line_text(thread.where), thread.wait.call,
            reads.empty() ? "" : " while " + join(reads, " and "), shutdown_text(thread));
    }
    if (reads.empty()) return fmt::format("  {} loops for ever at {}.\n", thread.name, line_text(thread.where));
    return fmt::format("  {} is stuck at {} reading {}. No thread that is left will change that.\n", thread.name,
                       line_text(thread.conditions.front().where), join(reads, " and "));
}

std::string write_lock_text(const jmm::HaltedThread& thread) {
    const std::string wish = fmt::format("waits for the write lock of {}", thread.object);
    if (std::ranges::count(thread.readers, thread.name) != 0) {
        return wish + ", whose read lock it holds itself. A read lock cannot be upgraded: give it up first";
    }
    if (!thread.readers.empty())
        return fmt::format("{}, whose read lock is held by {}", wish, join(thread.readers, " and "));
    return thread.holder.empty() ? wish + ", whose read lock was never given up"
                                 : fmt::format("{}, which {} holds", wish, thread.holder);
}

std::string thread_text(const jmm::HaltedThread& thread) {
    const bool is_in_program =
        thread.where.method != nullptr && jmm::kind_of(*thread.where.method->holder) == jmm::CodeKind::kProgram;
    if (!is_in_program && (thread.reason == Reason::kAwaitsTask || thread.reason == Reason::kAwaitsTimerTask ||
                           thread.reason == Reason::kEnds)) {
        return fmt::format("  {} {}.\n", thread.name, wait_text(thread));
    }
    std::string text = fmt::format("  {}, at {}, {}.\n", thread.name, line_text(thread.where), wait_text(thread));
    if (thread.has_holder_ended) {
        text += fmt::format("  {} has ended without giving that lock up. Call unlock() in a finally block.\n",
                            thread.holder);
    }
    if (!thread.queueing_pool.empty()) {
        text += fmt::format("  The task that {} waits for is still in the queue of {}.\n", thread.name,
                            thread.queueing_pool);
    }
    return text + shutdown_text(thread);
}

std::string starved_pools_text(std::span<const jmm::HaltedThread> threads) {
    std::map<std::string, std::vector<std::string>> workers;
    for (const jmm::HaltedThread& thread : threads) {
        if (!thread.starved_pool.empty()) workers[thread.starved_pool].push_back(thread.name);
    }
    std::string text;
    for (const auto& [pool, names] : workers) {
        text +=
            fmt::format("  The tasks in the queue of {} cannot start, because all its workers are busy: {}.\n", pool,
                        names.size() <= kMostThreadsShown ? join(names, ", ") : counted(names.size(), "thread"));
        const auto awaits_own_pool = [&name = pool](const jmm::HaltedThread& thread) {
            return thread.starved_pool == name && thread.queueing_pool == name;
        };
        if (std::ranges::any_of(threads, awaits_own_pool))
            text += "  A task must not wait for another in the same bounded pool: chain them, or use a second pool.\n";
    }
    return text;
}

bool loops(const jmm::HaltedThread& thread) { return thread.reason == Reason::kLoops; }

// The cycle comes first, and then the loops.
template <typename Test>
std::string halted_threads_text(const jmm::Ending& ending, Test is_shown) {
    std::string text;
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
            if (loops(thread) == wants_loops && is_shown(thread) && std::ranges::count(threads, &thread) == 0)
                threads.push_back(&thread);
        }
    }
    for (const jmm::HaltedThread* thread : std::span(threads).first(std::min(threads.size(), kMostThreadsShown))) {
        text += loops(*thread) ? loop_text(*thread) : thread_text(*thread);
    }
    if (threads.size() > kMostThreadsShown)
        text += fmt::format("  And {} more threads.\n", threads.size() - kMostThreadsShown);
    return text + starved_pools_text(ending.halted);
}

std::string access_text(const jmm::RacingAccess& access, std::string_view when) {
    const std::vector<std::string> locks = access.site->all_locks();
    std::string text =
        fmt::format("  {} {} by {} at {}, holding {}:\n", when, access.is_write ? "write" : "read", access.thread,
                    line_text(access.site->in_program()), locks.empty() ? "no lock" : join(locks, " and "));
    for (const CodeLocation& place : access.site->stack)
        text += fmt::format("      at {}\n", describe_location(*place.method, place.bci));
    return text;
}

// One call that races with another does so on many of a JDK object's fields.
bool is_same_misuse(const jmm::Race& one, const jmm::Race& other) {
    const auto lines = [](const jmm::Race& race) {
        return std::minmax({line_text(race.earlier.site->in_program()), line_text(race.later.site->in_program())});
    };
    return called_jdk_class(*one.later.site) != nullptr && called_jdk_class(*other.later.site) != nullptr &&
           lines(one) == lines(other);
}

}  // namespace

std::string wait_text(const jmm::HaltedThread& thread) {
    const std::string holder = thread.holder.empty() ? "" : fmt::format(", which {} holds", thread.holder);
    const std::string call = thread.wait.call.empty() ? "" : ", in " + thread.wait.call;
    switch (thread.reason) {
        case Reason::kEntersMonitor: return fmt::format("waits to lock {}{}", thread.object, holder);
        case Reason::kWaits: return fmt::format("waits on {} for a notify that nobody is left to send", thread.object);
        case Reason::kJoins:
            return fmt::format("waits for {} to end", thread.holder.empty() ? thread.object : thread.holder);
        case Reason::kParks:
            if (!thread.wait.call.empty() && !thread.wait.call.starts_with("LockSupport") && !thread.object.empty()) {
                return fmt::format("is parked on {}{}, in {}", thread.object, holder, thread.wait.call);
            }
            return thread.object.empty() ? "is parked" : fmt::format("is parked on {}{}", thread.object, holder);
        case Reason::kAwaitsInitialization:
            if (thread.holder.empty()) return "waits for another thread to initialise a class";
            return fmt::format("waits for {} to initialise {}", thread.holder, thread.object);
        case Reason::kWantsWriteLock: return write_lock_text(thread);
        case Reason::kWantsReadLock:
            if (thread.holder.empty()) {
                return fmt::format("waits for the read lock of {}, behind a thread that wants its write lock",
                                   thread.object);
            }
            return fmt::format("waits for the read lock of {}, whose write lock {} holds", thread.object,
                               thread.holder);
        case Reason::kAwaitsTask: return fmt::format("is an idle worker of {}, and waits for a task", thread.object);
        case Reason::kAwaitsTimerTask: return "is the thread of a Timer, and waits for a task";
        case Reason::kEnds: return fmt::format("has finished, but to end it must lock its own Thread object{}", holder);
        case Reason::kRuns: return "is running" + call;
        case Reason::kSleeps: return "sleeps, or waits with a timeout" + call;
        case Reason::kAwaitsOutside: return "waits in native code for something outside the VM";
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

std::string unfinished_threads_text(const jmm::Ending& ending) {
    std::string text;
    for (const jmm::HaltedThread& thread :
         std::span(ending.halted).first(std::min(ending.halted.size(), kMostThreadsShown))) {
        text += thread_text(thread);
        for (const jmm::LoopCondition& read : thread.conditions)
            text += stale_read_text(thread.name, "has a stale value: it is", read);
    }
    if (ending.halted.size() > kMostThreadsShown)
        text += fmt::format("  And {} more threads.\n", ending.halted.size() - kMostThreadsShown);
    return text;
}

std::string standstill_text(const jmm::Ending& ending, jmm::Model model) {
    if (ending.halted.empty()) return "";
    const bool is_stuck =
        ending.status == jmm::Status::kStuck ||
        (ending.status == jmm::Status::kException && ending.cycle.empty() && std::ranges::any_of(ending.halted, loops));
    if (ending.status == jmm::Status::kTimeLimit) {
        return "time limit: the program had not ended, and nothing proves that it never would.\n" +
               unfinished_threads_text(ending);
    }
    std::string text = is_stuck ? fmt::format("stuck: under {}, this program may never end.\n", jmm::name_of(model))
                                : "deadlock: no thread can go on.\n";
    text += halted_threads_text(ending, [](const jmm::HaltedThread& /*thread*/) { return true; });
    const auto is_idle = [](const jmm::HaltedThread& thread) { return thread.reason == Reason::kAwaitsTask; };
    if (std::ranges::all_of(ending.halted, is_idle)) {
        text +=
            "  Only idle workers are left, and they keep the VM alive. Call shutdown() on their pool when it has had "
            "its last task.\n";
    }
    if (std::ranges::count(ending.halted, Reason::kAwaitsTimerTask, &jmm::HaltedThread::reason) != 0)
        text += "  A Timer's thread keeps the VM alive. Call cancel() on the Timer, or make it with new Timer(true).\n";
    return text;
}

std::string before_timeout_text(const jmm::Ending& standstill) {
    const std::string threads = halted_threads_text(standstill, [](const jmm::HaltedThread& thread) {
        return thread.where.method != nullptr && is_users(*thread.where.method);
    });
    return threads.empty() ? "" : "The timeout expired because no thread could go on:\n" + threads + "\n";
}

std::string race_details(const jmm::Race& race) {
    return fmt::format("{}{}  Likely fix: {}.\n", access_text(race.earlier, "Earlier"),
                       access_text(race.later, "Then a"), likely_fix(race));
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
        const Class* called = called_jdk_class(*race.later.site);
        const std::string inside = called != nullptr ? ", inside " + called->external_name() : "";
        text +=
            fmt::format("jmmvm: data race on {}{}{}\n{}", join(locations, ", "), instance, inside, race_details(race));
    }
    if (races.empty()) return "jmmvm: no data race in this execution\n";
    return text + fmt::format("jmmvm: {} racy location{}\n", races.size(), races.size() == 1 ? "" : "s");
}

}  // namespace jmmvm::views
