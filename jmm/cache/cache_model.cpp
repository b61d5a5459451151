// Plays the memory events on the caches. The memory model has already decided what each read sees, so the work here is
// to find the simplest course of the hardware that gives that value.
#include <unordered_map>
#include <utility>

#include "jmm/cache/cache_events.h"
#include "jmm/cache/mesi.h"
#include "jmm/core/execution.h"
#include "jmm/core/names.h"
#include "jmm/memory/history.h"
#include "runtime/memory/heap_statistics.h"

namespace jmmvm::jmm {
namespace {

uintptr_t address_of(Variable variable) { return reinterpret_cast<uintptr_t>(variable.address()); }

// A write is published just before it takes effect, so for a write this is the value that it replaces.
Bits coherent_value(Variable variable) { return value_in_memory(*place_of(variable).cell); }

bool is_weak() { return execution.options.model == Model::kWeak; }

class CacheModel final : public EventListener<MemoryEvent> {
public:
    void on_event(const MemoryEvent& event) override {
        caches_.has_invalidate_queues = is_weak();  // The model is not yet known when views are attached.
        notice_collections(event);
        switch (event.action) {
            case MemoryAction::kRead:
            case MemoryAction::kWrite:
            case MemoryAction::kUpdate: access(event); break;
            case MemoryAction::kDrain: drain(event); break;
            case MemoryAction::kApplyInvalidations: apply_queue(event); break;
            case MemoryAction::kLock:
            case MemoryAction::kUnlock:
            case MemoryAction::kWait: use_monitor(event); break;
            case MemoryAction::kBarrier: finish(event, CacheAction::kBarrier); break;
            case MemoryAction::kFreeze:
                if (is_weak()) finish(event, CacheAction::kBarrier);
                break;
            case MemoryAction::kEdge:
                if (event.rule == EdgeRule::kJoin || event.rule == EdgeRule::kInterrupt ||
                    event.rule == EdgeRule::kClassInitialization) {
                    finish_if_it_waited(event);
                }
                break;
            case MemoryAction::kStart:
            case MemoryAction::kInitialized: finish_if_it_waited(event); break;
            case MemoryAction::kEnd: stop(event); break;
            case MemoryAction::kTimeout:
            case MemoryAction::kNotify: break;
        }
    }

private:
    struct Awaited {
        uint32_t stores = 0;
        uint32_t invalidations = 0;
    };

    void notice_collections(const MemoryEvent& event) {
        const int64_t collections =
            collection_totals(CollectionKind::kYoung).count + collection_totals(CollectionKind::kFull).count;
        const std::optional<int64_t> before = std::exchange(collections_, collections);
        if (before.value_or(collections) == collections) return;
        caches_.forget_all();
        publish({.action = CacheAction::kOrdinary, .cause = &event});
    }

    void access(const MemoryEvent& event) {
        // The model tells of an emptied queue only if it could have changed what a read sees.
        if (event.mode == AccessMode::kVolatile) apply_queue(event);
        CacheAction action = CacheAction::kLocked;
        if (event.is_failed_update) {
            caches_.own(event.thread, line_of(address_of(event.variable)));
        } else if (event.action == MemoryAction::kRead) {
            action = load(event);
        } else if (event.is_buffered) {
            action = CacheAction::kStoreBuffered;
        } else {
            store(event);
            if (event.action == MemoryAction::kWrite) action = CacheAction::kStore;
        }
        finish(event, action, event.variable);
    }

    CacheAction load(const MemoryEvent& event) {
        if (event.freshness == Freshness::kForwarded) return CacheAction::kLoadForwarded;
        const uintptr_t address = address_of(event.variable);
        const LineAddress line = line_of(address);
        const Bits newest = coherent_value(event.variable);
        const bool is_old = event.value != newest;
        if (is_old && !is_weak()) return CacheAction::kLoadWorkingCopy;

        const LineState state = caches_.state_of(event.thread, line);
        if (state == LineState::kStale && caches_.stale_value(event.thread, address).value_or(newest) == event.value) {
            return is_old ? CacheAction::kLoadStale : CacheAction::kLoadHit;
        }
        if (!is_old) return share(event, line);
        if (state != LineState::kStale && state != LineState::kInvalid) return CacheAction::kLoadEarly;
        caches_.prefetch(event.thread, line);
        caches_.set_stale_value(event.thread, address, event.value);
        return CacheAction::kLoadPrefetched;
    }

    CacheAction share(const MemoryEvent& event, LineAddress line) {
        return caches_.share(event.thread, line) ? CacheAction::kLoadHit : CacheAction::kLoadMiss;
    }

    void store(const MemoryEvent& event) {
        const uintptr_t address = address_of(event.variable);
        caches_.own(event.thread, line_of(address));
        if (is_weak()) caches_.about_to_replace(address, coherent_value(event.variable));
    }

    void drain(const MemoryEvent& event) {
        store(event);
        if (is_forced(event)) ++awaited_[event.thread].stores;
        publish({.action = CacheAction::kStoreDrained,
                 .cause = &event,
                 .variable = event.variable,
                 .is_forced = is_forced(event)});
        make_room(event);
    }

    void apply_queue(const MemoryEvent& event) {
        const size_t count = caches_.apply_queue(event.thread);
        if (count == 0) return;
        if (is_forced(event)) awaited_[event.thread].invalidations += count;
        publish({.action = CacheAction::kQueueApplied, .cause = &event, .is_forced = is_forced(event)});
    }

    // The owner of a biased lock only reads the header. That of an inflated one stands in for the monitor's own word.
    void use_monitor(const MemoryEvent& event) {
        if (event.action == MemoryAction::kLock) apply_queue(event);
        const Variable header{event.object, 0, BasicType::kLong};
        const LineAddress line = line_of(address_of(header));
        const bool is_biased = event.object->mark().has_bias_pattern() && event.action != MemoryAction::kWait;
        if (is_biased) return finish(event, share(event, line), header);
        caches_.own(event.thread, line);
        finish(event, CacheAction::kLocked, header);
    }

    void stop(const MemoryEvent& event) {
        finish_if_it_waited(event);
        caches_.stop(event.thread);
        publish({.action = CacheAction::kCoreStopped, .cause = &event});
    }

    // The schedule lets the hardware work between turns, when no thread runs.
    static bool is_forced(const MemoryEvent& event) { return execution.running == event.thread; }

    void finish_if_it_waited(const MemoryEvent& event) {
        if (awaited_.contains(event.thread)) finish(event, CacheAction::kBarrier);
    }

    // Publishes one of the thread's own actions.
    void finish(const MemoryEvent& event, CacheAction action, Variable variable = {}) {
        const auto entry = awaited_.extract(event.thread);
        const Awaited awaited = entry ? entry.mapped() : Awaited{};
        publish({.action = action,
                 .cause = &event,
                 .variable = variable,
                 .stores_awaited = awaited.stores,
                 .invalidations_awaited = awaited.invalidations});
        make_room(event);
    }

    void make_room(const MemoryEvent& event) {
        if (const std::optional<LineAddress> line = caches_.evict(event.thread)) {
            publish({.action = CacheAction::kEviction, .cause = &event, .line = *line});
        }
    }

    void publish(CacheEvent event) {
        if (event.variable.base != nullptr) {
            event.line = line_of(address_of(event.variable));
            event.state = caches_.state_of(event.cause->thread, event.line);
        }
        event.messages = caches_.messages;
        event.changes = caches_.changes;
        execution.cache_events.publish(event);
        caches_.messages.clear();
        caches_.changes.clear();
    }

    Mesi caches_;
    std::optional<int64_t> collections_;
    std::unordered_map<const ModelThread*, Awaited> awaited_;
};

}  // namespace

// The model is never destroyed: daemon threads may run until the process ends.
void watch_caches(EventListener<CacheEvent>& listener) {
    if (!execution.cache_events.is_observed()) execution.memory_events.subscribe(*new CacheModel);
    execution.cache_events.subscribe(listener);
}

std::string cached_name(Variable variable) {
    return variable.offset == 0 ? object_name(variable.base) + "'s mark word" : variable_name(variable);
}

}  // namespace jmmvm::jmm
