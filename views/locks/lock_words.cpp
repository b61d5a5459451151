// The sentences of the lock trace.
#include "views/locks/lock_words.h"

#include <fmt/format.h>

#include "runtime/threads/thread_object.h"
#include "runtime/vm_options.h"
#include "vm/objects/class.h"

namespace jmmvm::views {
namespace {

std::string count_of(int64_t count, std::string_view noun) {
    return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

// Without the package and the outer classes, unless only a number would be left.
std::string simple_name(const Class& klass) {
    const std::string name = klass.external_name();
    const std::string inner = name.substr(name.find_last_of(".$") + 1);
    return inner.empty() || (inner.front() >= '0' && inner.front() <= '9') ? name : inner;
}

// A thread stays in the VM for a moment after those who join it have been woken.
bool is_alive(const JavaThread& stopped) {
    return stopped.thread_object != nullptr && thread_status(stopped) != ThreadStatus::kTerminated;
}

// Puts one event into words.
class Explanation {
public:
    Explanation(const LockEvent& event, uint64_t holder, const ThreadNames& names)
        : event_(event), holder_(holder), names_(names), self_(names.of(event.thread->bias_token)) {}

    std::string text() const {
        switch (event_.action) {
            case LockAction::kBiasTaken: return fmt::format("{} enters, and takes the bias that nobody had", self_);
            case LockAction::kRebiased: return rebiased();
            case LockAction::kBiasDropped: return bias_dropped();
            case LockAction::kBiasRevoked: return bias_revoked();
            case LockAction::kBulkRebias:
                return fmt::format("bulk rebias: after {}, the epoch rises to {} and every idle bias expires",
                                   count_of(event_.count, "revocation"), event_.after.epoch());
            case LockAction::kBulkRevoke:
                return fmt::format("bulk revoke: after {}, the class stops being biasable",
                                   count_of(event_.count, "revocation"));
            case LockAction::kHeldBiasRenewed:
                return fmt::format("{} holds it during the bulk rebias, so it gets the new epoch", bias_owner());
            case LockAction::kHeldBiasRevoked:
                return fmt::format("{} holds it during the bulk revoke, and goes on holding it", bias_owner());
            case LockAction::kThinEntry: return thin_entry();
            case LockAction::kThinExit: return fmt::format("{} exits, and puts the header back", self_);
            case LockAction::kThinSpin:
                return fmt::format("{} spins {} {}", self_, count_of(event_.count, "time"),
                                   event_.was_released ? "until it is released" : "in vain");
            case LockAction::kInflated: return inflated();
            case LockAction::kDeflated:
                return fmt::format("deflated: the monitor was idle{}",
                                   event_.after.hash() != 0 ? "; hash moved back to the header" : "");
            case LockAction::kHashed:
                return fmt::format("hashed: {:#010x} is stored in the {}", event_.hash,
                                   event_.after.is_inflated() ? "monitor" : "header");
            case LockAction::kBlocked: return blocked();
            case LockAction::kMonitorEntryAfterSpin:
                return fmt::format("{} gets it by spinning, at the {} try", self_, ordinal(event_.count));
            case LockAction::kMonitorEntryAfterPark:
                return fmt::format("{} gets it, after {} in the entry queue", self_, format_duration(event_.nanos));
            case LockAction::kWait:
                return fmt::format("{} waits{}, and gives up the lock", self_,
                                   event_.count != 0 ? fmt::format(" for up to {} ms", event_.count) : "");
            case LockAction::kWaitEnded: return fmt::format("{} {}, and has the lock again", self_, wait_end());
            case LockAction::kNotify:
            case LockAction::kNotifyAll: return notified();
            default: return {};
        }
    }

private:
    bool is_class_biasable() const { return event_.object->klass().prototype_header.load().has_bias_pattern(); }
    std::string_view bias_owner() const { return names_.of(event_.before.bias_owner()); }
    std::string_view other_holder() const { return names_.of(holder_ == event_.thread->bias_token ? 0 : holder_); }

    std::string intention() const {
        switch (event_.cause) {
            case LockCause::kHash: return fmt::format("{} asks for its identity hash", self_);
            case LockCause::kLinkClass: return fmt::format("{} links the class, which hashes it", self_);
            case LockCause::kHoldsLock: return fmt::format("{} calls Thread.holdsLock", self_);
            case LockCause::kWait: return fmt::format("{} calls wait", self_);
            case LockCause::kNotify: return fmt::format("{} calls notify", self_);
            case LockCause::kJniEnter: return fmt::format("{} calls JNI's MonitorEnter", self_);
            default: return fmt::format("{} wants it", self_);
        }
    }

    // The first entry also says why it skips a stage.
    std::string thin_entry() const {
        std::string text = fmt::format("{} enters: the header moves to its lock record", self_);
        if (holder_ == 0 && vm_options().locks.use_biased_locking) text += fmt::format("; no bias: {}", why_no_bias());
        return text;
    }

    std::string_view why_no_bias() const {
        const Class& klass = event_.object->klass();
        if (klass.is_array()) return "arrays never have one";
        if (klass.kind == ClassKind::kMirror && event_.before.hash() != 0) return "linking hashes a Class object";
        if (event_.before.hash() != 0) return "the hash has taken its bits";
        if (is_class_biasable()) return "it has lost it, or was made before biasing began";
        return klass.bias_history.revocations > 0 ? "its class was bulk revoked" : "biasing has not begun yet";
    }

    std::string rebiased() const {
        return fmt::format("rebiased: the bias to {} expired with epoch {}, so {} takes it without a revocation",
                           bias_owner(), event_.before.epoch(), self_);
    }

    std::string bias_dropped() const {
        std::string_view reason = "the bias had expired";
        if (event_.before.is_anonymously_biased()) reason = "nobody had the bias";
        if (!is_class_biasable()) reason = "its class was bulk revoked";
        return fmt::format("bias dropped: {}; {}, so this counts as no revocation", intention(), reason);
    }

    std::string bias_revoked() const {
        const bool is_held = event_.after.is_thin();
        std::string owner = is_held ? fmt::format(" while {} holds it", bias_owner())
                                    : fmt::format(" after {} has left it", bias_owner());
        const bool has_ended = event_.other == nullptr || !is_alive(*event_.other);
        if (has_ended) owner = fmt::format(" after {} has ended", bias_owner());
        if (event_.other == event_.thread) owner = is_held ? " while holding it" : " after leaving it";
        return fmt::format("revoked: {}{}; {} revocation of {}, {}", intention(), owner, ordinal(event_.count),
                           simple_name(event_.object->klass()), next_bulk_operation());
    }

    std::string next_bulk_operation() const {
        const LockOptions& options = vm_options().locks;
        const bool is_rebias_next = event_.count <= options.bulk_rebias_threshold &&
                                    options.bulk_rebias_threshold < options.bulk_revoke_threshold;
        return is_rebias_next ? fmt::format("bulk rebias at {}", options.bulk_rebias_threshold)
                              : fmt::format("bulk revoke at {}", options.bulk_revoke_threshold);
    }

    std::string inflated() const {
        const bool is_own = event_.before.is_thin() && holder_ == event_.thread->bias_token;
        std::string text = intention();
        if (event_.before.is_thin()) {
            text += is_own ? " while holding it" : fmt::format(" while {} holds it", other_holder());
        } else if (event_.cause == LockCause::kWait || event_.cause == LockCause::kNotify) {
            text += " without holding it";
        }
        if (event_.cause == LockCause::kWait || event_.cause == LockCause::kNotify) {
            text += is_own ? ", and only a monitor has a wait set" : ", which inflates it before the call fails";
        }
        if (event_.cause == LockCause::kEnter) text += ", and only a monitor has an entry queue";
        if (event_.cause == LockCause::kHash) {
            text += is_own ? ", and a lock record cannot safely be written"
                           : ", and another thread's lock record cannot safely be read";
        }
        if (event_.hash != 0) text += fmt::format("; hash moved to the monitor ({:#010x})", event_.hash);
        return text;
    }

    std::string blocked() const {
        const std::string spin =
            event_.count != 0 ? fmt::format(" spins {} in vain and", count_of(event_.count, "time")) : "";
        return fmt::format("{}{} parks in the entry queue: {} holds it", self_, spin, other_holder());
    }

    std::string_view wait_end() const {
        if (event_.wait_end == WaitEnd::kNotified) return "was notified";
        return event_.wait_end == WaitEnd::kInterrupted ? "was interrupted" : "timed out";
    }

    std::string notified() const {
        const std::string_view call = event_.action == LockAction::kNotifyAll ? "notifyAll" : "notify";
        if (event_.count == 0) return fmt::format("{}: nobody is waiting", call);
        const std::string rest = event_.count > 1 ? fmt::format(" and {} more move", event_.count - 1) : " moves";
        return fmt::format("{}: {}{} from the wait set to the entry queue", call, names_.of(event_.other->bias_token),
                           rest);
    }

    const LockEvent& event_;
    uint64_t holder_;
    const ThreadNames& names_;
    std::string_view self_;
};

}  // namespace

void ThreadNames::learn(const JavaThread& thread) { names_[thread.bias_token] = thread_name(thread); }

void ThreadNames::learn_if_new(const JavaThread& thread) {
    if (thread.thread_object != nullptr && !names_.contains(thread.bias_token)) learn(thread);
}

std::string_view ThreadNames::of(uint64_t bias_token) const {
    const auto known = names_.find(bias_token);
    return known != names_.end() ? std::string_view(known->second) : "another thread";
}

std::string_view state_name(MarkWord mark) {
    if (mark.has_bias_pattern()) return mark.is_anonymously_biased() ? "biasable" : "biased";
    if (mark.is_unlocked()) return "unlocked";
    return mark.is_inflated() ? "inflated" : "thin";
}

std::string decode_header(MarkWord mark, const ThreadNames& names) {
    std::string fields;
    if (mark.has_bias_pattern()) {
        const std::string_view owner = mark.is_anonymously_biased() ? "nobody" : names.of(mark.bias_owner());
        fields = fmt::format("owner {}, epoch {}, age {}", owner, mark.epoch(), mark.age());
    } else if (mark.is_unlocked()) {
        const std::string hash = mark.hash() != 0 ? fmt::format("hash {:#010x}", mark.hash()) : "no hash";
        fields = fmt::format("{}, age {}", hash, mark.age());
    } else {
        fields = mark.is_inflated() ? "monitor" : "lock record";
    }
    return fmt::format("{:#018x} ({:03b}: {})", mark.bits(), mark.bits() & MarkWord::kBiasMask, fields);
}

std::string ordinal(int64_t number) {
    const bool is_teen = number % 100 / 10 == 1;
    switch (is_teen ? 0 : number % 10) {
        case 1: return fmt::format("{}st", number);
        case 2: return fmt::format("{}nd", number);
        case 3: return fmt::format("{}rd", number);
        default: return fmt::format("{}th", number);
    }
}

std::string explain(const LockEvent& event, uint64_t holder, const ThreadNames& names) {
    return Explanation(event, holder, names).text();
}

std::string format_duration(int64_t nanos) {
    return fmt::format("{:.3f} ms", static_cast<double>(nanos) / static_cast<double>(kNanosPerMilli));
}

}  // namespace jmmvm::views
