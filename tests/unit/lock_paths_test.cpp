// The lock paths of the runtime, on real threads but with no booted VM: what they leave in headers and lock records,
// and the events that they publish. tests/java/locks compares the states with HotSpot's.
#include <doctest/doctest.h>

#include <algorithm>
#include <deque>
#include <functional>
#include <thread>
#include <vector>

#include "runtime/locks/deflation.h"
#include "runtime/locks/monitor.h"
#include "runtime/locks/synchronizer.h"
#include "runtime/threads/safepoint.h"
#include "runtime/threads/thread_pool.h"
#include "runtime/vm_options.h"
#include "tests/unit/test_classes.h"

namespace jmmvm::testing {
namespace {

using enum LockAction;
using Actions = std::vector<LockAction>;

// The calling OS thread as a running thread of the VM.
class Attachment {
public:
    Attachment() : thread_(*acquire_java_thread(64 * kKilobyte)) {
        add_to_thread_list(thread_);
        leave_safe_state(thread_);
    }
    Attachment(const Attachment&) = delete;
    Attachment& operator=(const Attachment&) = delete;
    ~Attachment() {
        enter_safe_state(thread_);
        remove_from_thread_list(thread_);
        release_java_thread(thread_);
    }

    JavaThread& thread() const { return thread_; }

private:
    JavaThread& thread_;
};

class Locks : public LockListener {
public:
    Locks() {
        klass.prototype_header = MarkWord::anonymously_biased();
        lock_events.subscribe(*this);
    }
    Locks(const Locks&) = delete;
    Locks& operator=(const Locks&) = delete;
    ~Locks() override {
        deflate_idle_monitors(self);  // They must not outlive their objects.
        lock_events.unsubscribe(*this);
        set_vm_options({});
    }

    void on_event(const LockEvent& event) override { actions_.push_back(event.action); }

    Handle<> new_object() { return new_object(klass.prototype_header); }
    Handle<> new_object(MarkWord mark) {
        Storage& storage = storage_.emplace_back();
        storage.root = reinterpret_cast<Object*>(storage.words.data());
        storage.root->set_class(klass);
        storage.root->set_mark(mark);
        return Handle<>(&storage.root);
    }

    void enter(JavaThread& thread, Handle<> object) { CHECK(monitor_enter(thread, object.get(), &frame_)); }
    void exit(JavaThread& thread, Handle<> object) { CHECK(monitor_exit(thread, object.get(), &frame_)); }
    void visit(JavaThread& thread, Handle<> object) {
        enter(thread, object);
        exit(thread, object);
    }

    static std::thread start(std::function<void(JavaThread&)> body) {
        return std::thread([body = std::move(body)] { body(Attachment().thread()); });
    }
    std::thread start_visitor(Handle<> object) {
        return start([this, object](JavaThread& thread) { visit(thread, object); });
    }
    void join(std::thread other) {
        const SafeRegion safe(self);
        other.join();
    }

    void await(LockAction action) {
        const SafeRegion safe(self);
        for (bool has_happened = false; !has_happened; std::this_thread::yield()) {
            lock_events.between_events([&] { has_happened = std::ranges::count(actions_, action) > 0; });
        }
    }
    Actions take_actions() {
        Actions taken;
        lock_events.between_events([&] { taken.swap(actions_); });
        return taken;
    }

    Attachment attachment;
    JavaThread& self = attachment.thread();
    Class& klass = make_class("Lock", nullptr, {});

private:
    struct Storage {
        std::array<uint64_t, 2> words{};
        Object* root = nullptr;
    };

    Frame frame_{};
    std::deque<Storage> storage_;
    Actions actions_;
};

const MarkWord kAgedAndHashed = MarkWord::unlocked().with_age(5).with_hash(0xabcdef);

TEST_CASE_FIXTURE(Locks, "a bias is written once, and keeps the age") {
    const Handle<> object = new_object(MarkWord::anonymously_biased().with_age(3));
    visit(self, object);
    visit(self, object);
    CHECK(object->mark() == MarkWord::anonymously_biased().with_age(3).with_bias_owner(self.bias_token));
    CHECK(take_actions() == Actions{kBiasTaken, kBiasedExit, kBiasedEntry, kBiasedExit});
}

TEST_CASE_FIXTURE(Locks, "a thin lock displaces the header into its outermost record") {
    const Handle<> object = new_object(kAgedAndHashed);
    enter(self, object);
    enter(self, object);
    const auto records = self.locks.records();
    REQUIRE(records.size() == 2);
    CHECK(object->mark() == MarkWord::thin(records.data()));
    CHECK(records[0].displaced_header == kAgedAndHashed);
    CHECK(records[1].displaced_header == LockRecord::kReentry);
    exit(self, object);
    exit(self, object);
    CHECK(object->mark() == kAgedAndHashed);
    CHECK(take_actions() == Actions{kThinEntry, kThinReentry, kInnerExit, kThinExit});
}

TEST_CASE_FIXTURE(Locks, "locks may be left in the order of their entries") {
    const Handle<> first = new_object(kAgedAndHashed);
    const Handle<> second = new_object(kAgedAndHashed);
    enter(self, first);
    enter(self, second);
    exit(self, first);
    CHECK(first->mark() == kAgedAndHashed);
    CHECK(second->mark() == MarkWord::thin(self.locks.base));
    const Handle<> third = new_object(MarkWord::unlocked());
    enter(self, third);
    identity_hash(self, third);  // Its monitor knows the owner by the record that is about to move.
    exit(self, second);
    CHECK(second->mark() == kAgedAndHashed);
    CHECK(holds_lock(self, third));
    exit(self, third);
    CHECK(self.locks.records().empty());
}

TEST_CASE_FIXTURE(Locks, "revoking a held bias rewrites the owner's records as a thin lock's") {
    const Handle<> object = new_object(MarkWord::anonymously_biased().with_age(3));
    enter(self, object);
    enter(self, object);
    join(start([&](JavaThread& other) { CHECK_FALSE(holds_lock(other, object)); }));
    const auto records = self.locks.records();
    CHECK(object->mark() == MarkWord::thin(records.data()));
    CHECK(records[1].displaced_header == LockRecord::kReentry);
    exit(self, object);
    exit(self, object);
    CHECK(object->mark() == MarkWord::unlocked().with_age(3));
    CHECK(klass.bias_history.revocations == 1);
}

TEST_CASE_FIXTURE(Locks, "a rival revokes, inflates and parks, and gets the lock when its holder leaves") {
    const Handle<> object = new_object();
    enter(self, object);
    std::thread rival = start_visitor(object);
    await(kBlocked);
    CHECK(holds_lock(self, object));
    CHECK(take_actions() == Actions{kBiasTaken, kBiasRevoked, kInflated, kBlocked});
    exit(self, object);
    join(std::move(rival));
    CHECK(take_actions() == Actions{kMonitorExit, kMonitorEntryAfterPark, kMonitorExit});
    CHECK(object->mark().is_inflated());
}

TEST_CASE_FIXTURE(Locks, "with PreBlockSpin a rival spins before it inflates") {
    VmOptions options;
    options.locks.pre_block_spin = 10;
    set_vm_options(options);
    const Handle<> object = new_object(kAgedAndHashed);
    enter(self, object);
    std::thread rival = start_visitor(object);
    await(kBlocked);
    CHECK(take_actions() == Actions{kThinEntry, kThinSpin, kInflated, kBlocked});
    exit(self, object);
    join(std::move(rival));
}

TEST_CASE_FIXTURE(Locks, "a rival that spins long enough never inflates") {
    VmOptions options;
    options.locks.pre_block_spin = UINT32_MAX;
    set_vm_options(options);
    const Handle<> object = new_object();
    enter(self, object);
    std::thread rival = start_visitor(object);
    await(kBiasRevoked);
    exit(self, object);
    join(std::move(rival));
    CHECK(object->mark() == MarkWord::unlocked());
}

TEST_CASE_FIXTURE(Locks, "wait gives up all entries, and keeps its monitor from being deflated") {
    const Handle<> object = new_object(kAgedAndHashed);
    std::thread waiter = start([&](JavaThread& thread) {
        enter(thread, object);
        enter(thread, object);
        CHECK(monitor_wait(thread, object, 0));
        exit(thread, object);
        CHECK(holds_lock(thread, object));
        exit(thread, object);
    });
    await(kWait);
    visit(self, object);
    CHECK(deflate_idle_monitors(self) == 0);
    enter(self, object);
    CHECK(monitor_notify(self, object));
    exit(self, object);
    join(std::move(waiter));
    CHECK(deflate_idle_monitors(self) == 1);
    CHECK(object->mark() == kAgedAndHashed);
}

TEST_CASE_FIXTURE(Locks, "a hash made in a monitor moves to the header on deflation, and the bias does not return") {
    const Handle<> object = new_object();
    enter(self, object);
    const auto hash = static_cast<uint32_t>(identity_hash(self, object));
    REQUIRE(object->mark().is_inflated());
    CHECK(object->mark().pointer<Monitor>()->displaced_header().hash() == hash);
    CHECK(deflate_idle_monitors(self) == 0);
    exit(self, object);
    CHECK(deflate_idle_monitors(self) == 1);
    CHECK(object->mark() == MarkWord::unlocked().with_hash(hash));
}

TEST_CASE_FIXTURE(Locks, "the 20th revocation rebiases a class and the 40th revokes it, held objects included") {
    const auto revoke = [&](int times) {
        for (int i = 0; i < times; ++i) {
            const Handle<> object = new_object();
            visit(self, object);
            identity_hash(self, object);
        }
    };
    const Handle<> held = new_object();
    const Handle<> idle = new_object();
    visit(self, idle);
    enter(self, held);
    revoke(19);
    CHECK(held->mark().epoch() == 0);
    revoke(1);
    CHECK(held->mark().epoch() == 1);
    CHECK(idle->mark().epoch() == 0);
    take_actions();
    join(start_visitor(idle));
    CHECK(take_actions() == Actions{kRebiased, kBiasedExit});
    revoke(19);
    CHECK(held->mark().has_bias_pattern());
    revoke(1);
    CHECK(held->mark().is_thin());
    CHECK(new_object()->mark() == MarkWord::unlocked());
    exit(self, held);
}

}  // namespace
}  // namespace jmmvm::testing
