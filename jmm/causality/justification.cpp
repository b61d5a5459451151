#include "jmm/causality/justification.h"

#include <fmt/format.h>

#include <algorithm>
#include <ranges>
#include <unordered_set>

#include "jmm/core/execution.h"
#include "jmm/events.h"
#include "jmm/memory/history.h"
#include "jmm/scheduling/schedule.h"
#include "runtime/frames/stack_walk.h"
#include "runtime/threads/safepoint.h"
#include "vm/objects/class.h"
#include "vm/support/fnv_hash.h"

namespace jmmvm::jmm {
namespace {

constexpr size_t kLongestLog = 1024;

constexpr std::string_view kUnconstructed =
    "it cannot let a read see an object before it is written, if that has final fields, belongs to the JDK, was not "
    "made by `new` or needs a static initialiser";

std::string assignment_text(Variable variable, Bits value) {
    const std::string location = location_name(variable.base->klass(), field_at(variable.base, variable.offset));
    // An object's own name would number it, which would show in a trace.
    if (!variable.is_reference() || value == 0) return location + " = " + value_text(variable, value);
    return location + " = a " + from_bits<Object*>(value)->klass().external_name();
}

std::vector<Acquired> acquired_by(const ModelThread& thread, const VectorClock& clock) {
    std::vector<Acquired> acquired;
    for (const StableNames::NamedThread& other : execution.stable_names.threads()) {
        if (other.thread == &thread || !clock.covers(other.first_epoch)) continue;
        // A later thread may have taken over its slot.
        const uint64_t time = std::min<uint64_t>(clock.at(other.first_epoch.slot), other.thread->epoch.time);
        acquired.push_back({other.name, time - other.first_epoch.time + 1});
    }
    std::ranges::sort(acquired);
    return acquired;
}

}  // namespace

void Justification::begin(const std::vector<CommittedRead>& reads) {
    is_on_ = true;
    committed_ = reads;
    execution.stable_names.expect_early_use(reads);
}

Justification::Entry Justification::new_entry(Place place, Bits value) const {
    const Variable variable = place.variable();
    Entry entry{execution.running, place.key(), execution.stable_names.name_of(variable)};
    if (const auto passed = fences_passed_.find(entry.thread); passed != fences_passed_.end())
        entry.fences = passed->second;
    entry.bits = variable.is_reference() ? 0 : value;
    if (variable.is_reference() && value != 0) entry.object = KeptObject(from_bits<Object*>(value));
    return entry;
}

Justification::Entry Justification::new_write(Place place, Bits value) const {
    Entry entry = new_entry(place, value);
    entry.is_write = true;
    entry.write = {0, execution.stable_names.name_of(*entry.thread), entry.bits,
                   execution.stable_names.name_of(entry.object.get())};
    entry.write.name = entry.name = next_name(entry);
    return entry;
}

ActionName Justification::next_name(const Entry& entry) const {
    const auto occurrence = std::ranges::count_if(log_, [&](const Entry& other) {
        return other.thread == entry.thread && other.key == entry.key && other.is_write == entry.is_write &&
               (!entry.is_write || (other.bits == entry.bits && other.write.object == entry.write.object));
    });
    const std::string kind = entry.is_write ? fmt::format("{} {}", entry.bits, hash_of(entry.write.object)) : "read";
    const std::string text = fmt::format("{} {} {} {}", execution.stable_names.name_of(*entry.thread),
                                         entry.variable.value_or(0), kind, occurrence);
    return std::max<uint32_t>(FnvHash().add(text).value(), 1);
}

const Justification::Entry* Justification::find_write(ActionName name) const {
    const auto found =
        std::ranges::find_if(log_, [&](const Entry& entry) { return entry.is_write && entry.name == name; });
    return found == log_.end() ? nullptr : &*found;
}

Justification::Value Justification::value_of(const Entry& write) {
    return {write.bits | to_bits(write.object.get()), write.record, write.released};
}

// If the write never comes, the execution ends as a deadlock, and the search drops it for lack of that write.
void Justification::await(const CommittedWrite& write) {
    waiters_.push_back({execution.stable_names.name_of(*execution.running), &write});
    while (find_write(write.name) == nullptr) {
        const SafeRegion safe(*execution.running->java);
        scheduler().wait(writes_made_, writes_made_, Deadline::never());
    }
    std::erase_if(waiters_, [&](const Waiter& waiter) { return waiter.write == &write; });
}

std::optional<Justification::Value> Justification::begin_read(Place place) {
    Entry entry = new_entry(place, 0);
    entry.name = next_name(entry);
    const auto committed =
        entry.variable ? std::ranges::find(committed_, entry.name, &CommittedRead::name) : committed_.end();
    if (committed != committed_.end()) entry.write = committed->sees;
    reads_in_progress_.insert_or_assign(execution.running, std::move(entry));
    // A round of a loop says nothing about the next while the thread may have a committed read ahead of it.
    const auto is_ahead = [&](const CommittedRead& read) {
        return std::ranges::count(log_, read.name, &Entry::name) == 0;
    };
    if (log_.size() < kMostRacyActions && std::ranges::any_of(committed_, is_ahead))
        execution.schedule->had_outside_effect();
    if (committed == committed_.end()) return std::nullopt;

    const CommittedWrite& write = committed->sees;
    if (find_write(write.name) == nullptr && !write.is_ordered) {
        const bool is_object = write.object.kind != ObjectName::Kind::kNone;
        const Bits bits = is_object ? to_bits(execution.stable_names.obtain_early(write.object)) : write.bits;
        if ((bits != 0 || !is_object) && find_write(write.name) == nullptr)
            return Value{.bits = bits, .is_early = true};
    }
    const bool waits = find_write(write.name) == nullptr;
    await(write);
    const Entry& made = *find_write(write.name);
    const Object* object = made.object.get();
    if (!write.is_ordered && object != nullptr && (waits || !execution.stable_names.is_always_obtainable(object)))
        delayed_reads_.push_back({execution.running->clock, made.clock, made.what});
    return value_of(made);
}

void Justification::end_read(Place place, Bits value, const ActionRecord& read, const ActionRecord& source,
                             const VectorClock& guarantee) {
    Entry entry = std::move(reads_in_progress_.extract(execution.running).mapped());
    if (log_.size() == kLongestLog) return;
    if (place.variable().is_reference() && value != 0) entry.object = KeptObject(from_bits<Object*>(value));
    entry.record = read;
    entry.clock = entry.thread->clock;
    entry.clock.join(guarantee);
    entry.what = assignment_text(place.variable(), value);
    for (const Entry& earlier : log_) {
        if (earlier.key != entry.key) continue;
        const bool is_source =
            earlier.is_write && earlier.record.epoch == source.epoch && value_of(earlier).bits == value;
        if (is_source && entry.write.name == 0) entry.source = earlier.name;
        // After an acquire fence a thread does not go back behind a write that it has seen. To be safe, it may go on
        // only to one that it has made itself since.
        const bool is_own =
            source.epoch.slot == entry.thread->epoch.slot && source.epoch.time >= earlier.record.epoch.time;
        if (!earlier.is_fenced || earlier.thread != entry.thread || earlier.write.name == entry.write.name || is_own)
            continue;
        is_ill_formed_ = true;
        if (entry.write.name != 0)
            declined_ = "it cannot commit reads of two writes on both sides of an acquire fence, as of " + entry.what;
    }
    log_.push_back(std::move(entry));
}

ActionRecord Justification::early_read_of(Place place, Bits value) const {
    if (!execution.memory_events.is_observed()) return {};
    const ActionName name = new_write(place, value).name;
    const auto read =
        std::ranges::find_if(log_, [&](const Entry& entry) { return !entry.is_write && entry.write.name == name; });
    return read == log_.end() ? ActionRecord{} : read->record;
}

void Justification::note_write(Place place, Bits value, const ActionRecord& record, const Snapshot& released) {
    if (log_.size() == kLongestLog) return;
    const Variable variable = place.variable();
    for (Object* object : {variable.base, variable.is_reference() ? from_bits<Object*>(value) : nullptr}) {
        if (object != nullptr && is_private(object)) execution.stable_names.adopt(object);
    }
    Entry entry = new_write(place, value);
    entry.write.is_ordered = released || site_of(record.site).mode != AccessMode::kPlain || entry.fences != 0;
    entry.record = record;
    entry.clock = entry.thread->clock;
    entry.released = released;
    entry.what = assignment_text(place.variable(), value);
    for (const Entry& read : log_) {
        if (read.is_write || read.write.name != entry.name) continue;
        // A string that is no literal, for one, is another object than the read has got.
        const bool is_other_object = read.object.get() != entry.object.get();
        if (is_other_object) declined_ = fmt::format("{}, as in {}", kUnconstructed, entry.what);
        is_ill_formed_ |= entry.write.is_ordered || is_other_object;
    }
    log_.push_back(std::move(entry));
    ++writes_made_;
    scheduler().wake_all(writes_made_);
}

void Justification::note_fence(const ModelThread& thread, Barriers barriers) {
    if (barriers.has(Barrier::kLoadStore)) ++fences_passed_[&thread];
    if (!barriers.has(Barrier::kLoadLoad)) return;
    for (Entry& entry : log_) entry.is_fenced |= entry.thread == &thread && !entry.is_write && entry.write.name != 0;
}

void Justification::note_synchronization(Place place, const ReaderView& view) {
    const Epoch written = place.cell->last_write.epoch;
    for (const DelayedRead& read : delayed_reads_) {
        if (!view.covers(written) && read.writer.covers(written) && !read.reader.covers(written))
            declined_ = fmt::format("{}, as in {}", kUnconstructed, read.what);
    }
}

// Whether a write for which a read waits in vain may have come if another read had not had to wait too.
bool Justification::is_held_up_by_waiters() const {
    const auto is_alive = [](ThreadName name) {
        return std::ranges::any_of(execution.stable_names.threads(), [&](const StableNames::NamedThread& named) {
            return named.name == name && !named.thread->has_ended;
        });
    };
    return std::ranges::any_of(waiters_, [&](const Waiter& waiter) {
        const ThreadName writer = waiter.write->thread;
        return !waiter.write->is_ordered && std::ranges::any_of(waiters_, [&](const Waiter& other) {
            return other.thread == writer ||
                   (other.write->thread != writer && is_alive(writer) && is_alive(other.write->thread));
        });
    });
}

std::vector<const Justification::Entry*> Justification::entries_of_racy_variables(std::string& cut) const {
    std::unordered_set<Key> racy;
    for (auto later = log_.begin(); later != log_.end(); ++later) {
        if (!later->is_write && later->write.name != 0) racy.insert(later->key);
        for (const Entry& earlier : std::ranges::subrange(log_.begin(), later)) {
            if (earlier.key == later->key && earlier.is_write != later->is_write &&
                !later->clock.covers(earlier.record.epoch)) {
                racy.insert(later->key);
            }
        }
    }
    std::vector<const Entry*> entries;
    for (const Entry& entry : log_) {
        if (!racy.contains(entry.key)) continue;
        if (entry.variable) {
            entries.push_back(&entry);
        } else {
            cut = "it cannot commit accesses to native memory, or to an object that the JDK has shared, as in " +
                  entry.what;
        }
    }
    if (entries.size() > kMostRacyActions || log_.size() == kLongestLog) {
        cut = fmt::format("it had to bound its commits: an execution has more than {} racy accesses", kMostRacyActions);
        entries.resize(std::min(entries.size(), kMostRacyActions));
    }
    return entries;
}

RacyActions Justification::finish(std::string& cut) const {
    if (is_held_up_by_waiters()) cut = kUnconstructed;
    if (!declined_.empty()) cut = declined_;
    RacyActions actions{{}, is_ill_formed_};
    const std::vector<const Entry*> entries = entries_of_racy_variables(cut);
    for (const Entry* entry : entries) {
        // A write after a fence waits for all that its thread does before it, even what the fence does not order.
        const auto is_needlessly_first = [&](const Entry* read) {
            return read < entry && !read->is_write && read->thread == entry->thread && read->fences == entry->fences &&
                   read->key != entry->key;
        };
        const bool is_after_fence = entry->fences != 0 || entry->released;
        if (entry->is_write && is_after_fence && site_of(entry->record.site).mode == AccessMode::kPlain &&
            std::ranges::any_of(entries, is_needlessly_first)) {
            cut = "it cannot commit a write early once its thread has passed a fence, as with " + entry->what;
        }
        const CodeLocation where = site_of(entry->record.site).in_program();
        RacyAction action{entry->name, entry->variable.value_or(0), entry->is_write,
                          entry->is_write ? entry->write : CommittedWrite{}, entry->source};
        for (size_t index = 0; index < actions.list.size(); ++index) {
            if (entry->clock.covers(entries[index]->record.epoch)) action.before |= uint64_t{1} << index;
        }
        action.acquired = acquired_by(*entry->thread, entry->clock);
        action.text =
            fmt::format("{}'s {} at {}", entry->thread->name(), entry->is_write ? "write " + entry->what : "read",
                        where.method != nullptr ? describe_location(*where.method, where.bci) : "an unknown place");
        actions.list.push_back(std::move(action));
    }
    return actions;
}

}  // namespace jmmvm::jmm
