// One justifying execution (JLS 17.4.8). Its committed reads return the values of their committed writes, made or not,
// and every other plain read sees a write that happens-before it. So no plain access needs a scheduling point.
#pragma once

#include <atomic>
#include <cstdint>
#include <optional>
#include <string>
#include <unordered_map>
#include <vector>

#include "jmm/causality/commitment.h"
#include "jmm/core/kept_object.h"
#include "jmm/memory/shadow.h"

namespace jmmvm::jmm {

class Barriers;
struct ModelThread;
struct ReaderView;

class Justification {
public:
    // What a committed read gets.
    struct Value {
        Bits bits;
        ActionRecord write{};  // These two only if the write has been made.
        Snapshot released{};
        bool is_early = false;
    };

    void begin(const std::vector<CommittedRead>& reads);
    bool is_on() const { return is_on_; }

    // The running thread is about to make a plain read of a racy location. None if it is not committed. Otherwise it
    // may have to wait for the write, so this is a safepoint.
    std::optional<Value> begin_read(Place place);
    // `source` is the write that it saw, and `guarantee` what final fields add to the thread's clock.
    void end_read(Place place, Bits value, const ActionRecord& read, const ActionRecord& source,
                  const VectorClock& guarantee);
    // Of the write that the running thread is about to make, the first read that has seen it already. For traces.
    ActionRecord early_read_of(Place place, Bits value) const;
    void note_write(Place place, Bits value, const ActionRecord& record, const Snapshot& released);
    void note_fence(const ModelThread& thread, Barriers barriers);
    // The running thread is about to make an access that is not plain.
    void note_synchronization(Place place, const ReaderView& view);

    // `cut` is set if some executions cannot be reached from this one.
    RacyActions finish(std::string& cut) const;

private:
    struct Entry {
        const ModelThread* thread;
        Key key;
        std::optional<uint32_t> variable;
        ActionName name = 0;
        CommittedWrite write{};  // Of a write, itself; of a committed read, the one that it sees.
        bool is_write = false;
        bool is_fenced = false;  // A read that an acquire fence has followed.
        uint32_t fences = 0;     // How many with LoadStore its thread had passed.
        ActionName source = 0;
        ActionRecord record{};
        VectorClock clock{};
        Bits bits = 0;
        KeptObject object{};
        Snapshot released{};
        std::string what{};  // "Main.x = 1"
    };
    struct Waiter {
        ThreadName thread;
        const CommittedWrite* write;
    };
    // A read that got an object only once it was written, though Java would let it come sooner. That puts all that
    // happens-before the write ahead of the read, which matters if a later volatile access could have missed some of
    // it.
    struct DelayedRead {
        VectorClock reader;
        VectorClock writer;
        std::string what;
    };

    Entry new_entry(Place place, Bits value) const;
    Entry new_write(Place place, Bits value) const;
    ActionName next_name(const Entry& entry) const;
    const Entry* find_write(ActionName name) const;
    static Value value_of(const Entry& write);
    void await(const CommittedWrite& write);
    std::vector<const Entry*> entries_of_racy_variables(std::string& cut) const;
    bool is_held_up_by_waiters() const;

    bool is_on_ = false;
    bool is_ill_formed_ = false;
    std::vector<CommittedRead> committed_;
    std::vector<Entry> log_;
    std::unordered_map<const ModelThread*, Entry> reads_in_progress_;
    std::unordered_map<const ModelThread*, uint32_t> fences_passed_;
    std::vector<Waiter> waiters_;
    std::vector<DelayedRead> delayed_reads_;
    std::string declined_;  // Why this execution falls short of one that Java may allow; empty if it does not.
    std::atomic<uint32_t> writes_made_ = 0;  // They sleep on it.
};

}  // namespace jmmvm::jmm
