#include "jmm/cache/sharing.h"

#include <algorithm>

#include "jmm/core/model_thread.h"
#include "jmm/memory/shadow.h"
#include "vm/objects/class.h"

namespace jmmvm::jmm {
namespace {

constexpr size_t kMostLines = 8192;

uint8_t offset_in_line(Variable variable) { return reinterpret_cast<uintptr_t>(variable.address()) % kLineSize; }

uint32_t size_of(Variable variable) {
    return with_java_type(variable.type, []<typename T>() { return uint32_t{sizeof(HeapType<T>)}; });
}

uint64_t bytes_of(Variable variable) { return ((uint64_t{1} << size_of(variable)) - 1) << offset_in_line(variable); }

bool is_write(CacheAction action) {
    return action == CacheAction::kStore || action == CacheAction::kStoreDrained || action == CacheAction::kLocked;
}

// A load that was served by a store buffer or an old copy has no use for the newest line.
bool uses_current_copy(const CacheEvent& event) {
    return is_write(event.action) || event.action == CacheAction::kLoadMiss ||
           (event.action == CacheAction::kLoadHit && event.state != LineState::kStale);
}

SharedVariable::Kind kind_of(Variable variable) {
    using enum SharedVariable::Kind;
    if (variable.offset == 0) return kMarkWord;
    if (variable.base->klass().is_array()) return kElement;
    const Field* field = field_at(variable.base, variable.offset);
    return field != nullptr && field->flags.is_static() ? kStaticField : kField;
}

bool is_new_user(const std::vector<SharedVariable::User>& users, const ModelThread* thread) {
    return users.size() < SharedVariable::kMostThreads &&
           std::ranges::count(users, thread, &SharedVariable::User::thread) == 0;
}

void merge(std::vector<SharedVariable::User>& into, const std::vector<SharedVariable::User>& from) {
    for (const SharedVariable::User& user : from) {
        if (is_new_user(into, user.thread)) into.push_back(user);
    }
}

// The two have the same variables in the same order, but perhaps at other offsets.
void merge(SharedLine& into, const SharedLine& from) {
    std::map<uint8_t, uint8_t> moved;
    auto target = into.variables.begin();
    for (const auto& [offset, variable] : from.variables) {
        moved[offset] = target->first;
        merge(target->second.writers, variable.writers);
        merge(target->second.readers, variable.readers);
        target->second.uses += variable.uses;
        ++target;
    }
    for (const auto& [pair, count] : from.collisions) into.collisions[{moved[pair.first], moved[pair.second]}] += count;
    into.counts += from.counts;
    into.is_programs |= from.is_programs;
    into.address = from.address;
}

// Erases at least the half with the fewest invalidations.
template <typename Map, typename CountsOf>
void erase_quiet_half(Map& lines, CountsOf counts_of, SharingCounts& erased) {
    std::vector<uint64_t> invalidations;
    invalidations.reserve(lines.size());
    for (auto& [key, line] : lines) invalidations.push_back(counts_of(line).invalidations);
    const auto median = invalidations.begin() + std::ssize(invalidations) / 2;
    std::ranges::nth_element(invalidations, median);
    for (auto entry = lines.begin(); entry != lines.end();) {
        const SharingCounts counts = counts_of(entry->second);
        const bool is_quiet = counts.invalidations <= *median;
        if (is_quiet) erased += counts;
        entry = is_quiet ? lines.erase(entry) : std::next(entry);
    }
}

}  // namespace

SharingCounts& SharingCounts::operator+=(const SharingCounts& other) {
    invalidations += other.invalidations;
    true_misses += other.true_misses;
    false_misses += other.false_misses;
    return *this;
}

void SharingStatistics::on_event(const CacheEvent& event) {
    if (event.action == CacheAction::kOrdinary) return close_lines();
    if (!uses_current_copy(event)) return;
    if (is_write(event.action)) count_invalidations(event);
    if (const auto live = live_.find(event.line); live != live_.end()) count_use(live->second, event);
    forget_quiet_lines();
}

void SharingStatistics::count_invalidations(const CacheEvent& event) {
    for (const BusMessage& message : event.messages) {
        if (message.message != Message::kInvalidateAck) continue;
        auto& [line, sharers] = live_[event.line];
        line.address = event.line;
        ++line.counts.invalidations;
        auto sharer = std::ranges::find(sharers, message.sender, &Sharer::thread);
        if (sharer == sharers.end()) sharer = sharers.insert(sharer, {.thread = message.sender});
        settle(line, *sharer);
        sharer->phase = Sharer::Phase::kLost;
        sharer->collision.second = offset_in_line(event.variable);
    }
}

void SharingStatistics::count_use(LiveLine& live, const CacheEvent& event) {
    note_variable(live.line, event, is_write(event.action));
    const uint64_t bytes = bytes_of(event.variable);
    for (Sharer& sharer : live.sharers) {
        if (sharer.thread != event.cause->thread) {
            if (is_write(event.action)) sharer.news |= bytes;
            if (sharer.thread->has_ended) settle(live.line, sharer);
            continue;
        }
        if (sharer.phase == Sharer::Phase::kLost) {
            sharer.phase = Sharer::Phase::kMissed;
            sharer.collision.first = offset_in_line(event.variable);
        }
        if (sharer.phase == Sharer::Phase::kMissed && (sharer.news & bytes) != 0) {
            ++live.line.counts.true_misses;
            sharer.phase = Sharer::Phase::kSettled;
            sharer.news = 0;
        }
    }
    std::erase_if(live.sharers, [](const Sharer& sharer) { return sharer.thread->has_ended; });
}

void SharingStatistics::note_variable(SharedLine& line, const CacheEvent& event, bool is_write) {
    const Variable used = event.variable;
    const auto [entry, is_new] = line.variables.try_emplace(offset_in_line(used));
    SharedVariable& variable = entry->second;
    if (is_new) {
        variable.name = cached_name(used);
        variable.kind = kind_of(used);
        variable.object = shadow_of(used.base).serial;
        variable.size = size_of(used);
        const ClassFilter::Verdict verdict = filter_.verdict_on(used.base);
        variable.is_shown = verdict != ClassFilter::Verdict::kHide;
        line.is_programs |= verdict == ClassFilter::Verdict::kShow;
    }
    line.is_programs |= event.cause->is_programs_own;
    ++variable.uses;
    const ModelThread* thread = event.cause->thread;
    std::vector<SharedVariable::User>& users = is_write ? variable.writers : variable.readers;
    if (is_new_user(users, thread)) users.push_back({thread, thread->name()});
}

// The core is done with the copy that it had fetched.
void SharingStatistics::settle(SharedLine& line, Sharer& sharer) {
    if (std::exchange(sharer.phase, Sharer::Phase::kSettled) != Sharer::Phase::kMissed) return;
    ++line.counts.false_misses;
    ++line.collisions[sharer.collision];
}

void SharingStatistics::close_lines() {
    for (auto& [address, live] : live_) close(live);
    live_.clear();
    forget_quiet_lines();
}

void SharingStatistics::close(LiveLine& live) {
    for (Sharer& sharer : live.sharers) settle(live.line, sharer);
    std::vector<std::string> identity;
    bool is_shown = false;
    for (const auto& [offset, variable] : live.line.variables) {
        identity.push_back(std::to_string(variable.object) + ' ' + variable.name);
        is_shown |= variable.is_shown;
    }
    if (!is_shown) return;
    if (const auto earlier = closed_.find(identity); earlier != closed_.end()) return merge(earlier->second, live.line);
    closed_.emplace(std::move(identity), std::move(live.line));
}

void SharingStatistics::forget_quiet_lines() {
    if (live_.size() > kMostLines) {
        erase_quiet_half(live_, [](const LiveLine& live) { return live.line.counts; }, forgotten_);
    }
    if (closed_.size() > kMostLines) {
        erase_quiet_half(closed_, [](const SharedLine& line) { return line.counts; }, forgotten_);
    }
}

Sharing SharingStatistics::take_results() {
    close_lines();
    Sharing sharing{.lines = {}, .forgotten = forgotten_};
    for (auto& [identity, line] : closed_) sharing.lines.push_back(std::move(line));
    closed_.clear();
    std::ranges::stable_sort(sharing.lines, std::greater(),
                             [](const SharedLine& line) { return line.counts.invalidations; });
    return sharing;
}

}  // namespace jmmvm::jmm
