#include "views/cache/cache_words.h"

#include <fmt/format.h>

#include <algorithm>

#include "jmm/core/execution.h"
#include "jmm/core/names.h"
#include "runtime/frames/stack_walk.h"
#include "vm/objects/class.h"
#include "vm/support/text.h"

namespace jmmvm::views {
namespace {

using jmm::CacheAction;
using jmm::CacheEvent;
using jmm::LineState;
using jmm::MemoryAction;
using jmm::MemoryEvent;

jmm::Model model() { return jmm::execution.options.model; }

// " at Main.java:12"
std::string place_of(const MemoryEvent& cause) {
    const CodeLocation place = jmm::site_of(cause.record.site).in_program();
    if (place.method == nullptr) return {};
    const std::string location = describe_location(*place.method, place.bci);
    const size_t file = location.rfind('(') + 1;
    return " at " + location.substr(file, location.size() - file - 1);
}

std::string assignment(const MemoryEvent& cause) {
    return fmt::format("{} = {}", jmm::variable_name(cause.variable), jmm::value_text(cause.variable, cause.value));
}

std::string access(const MemoryEvent& cause) {
    const bool is_read = cause.action == MemoryAction::kRead;
    std::string_view mode;
    if (cause.mode == AccessMode::kOpaque) mode = "opaque ";
    if (cause.mode == AccessMode::kOrdered) mode = is_read ? "acquiring " : "releasing ";
    if (cause.mode == AccessMode::kVolatile) mode = "volatile ";
    return fmt::format("{}{} {}", mode, is_read ? "read" : "write", assignment(cause));
}

std::string fence(jmm::Barriers barriers) {
    if (barriers.has(Barrier::kStoreLoad)) return "full barrier";
    if (barriers.has(Barrier::kStoreStore)) return "StoreStore barrier";
    return barriers.has(Barrier::kLoadLoad) ? "LoadLoad barrier" : "LoadStore barrier";
}

// What the program did.
std::string action_of(const MemoryEvent& cause) {
    switch (cause.action) {
        case MemoryAction::kUpdate: return "atomic update " + assignment(cause);
        case MemoryAction::kLock: return "lock " + jmm::object_name(cause.object);
        case MemoryAction::kUnlock: return "unlock " + jmm::object_name(cause.object);
        case MemoryAction::kWait: return "unlock and wait on " + jmm::object_name(cause.object);
        case MemoryAction::kBarrier: return fence(cause.barriers);
        case MemoryAction::kFreeze: return "StoreStore barrier for final fields";
        case MemoryAction::kStart: return "start " + cause.other->name();
        case MemoryAction::kEnd: return "end of the thread";
        case MemoryAction::kInitialized: return "end of the initialiser of " + jmm::object_name(cause.object);
        case MemoryAction::kEdge:
            if (cause.rule == jmm::EdgeRule::kJoin) return "join";
            return cause.rule == jmm::EdgeRule::kInterrupt ? "notice an interrupt" : "first use of a class";
        default: return cause.is_failed_update ? "failed CAS finds " + assignment(cause) : access(cause);
    }
}

// The write is not yet in the buffer when its event comes.
std::string buffering(const MemoryEvent& cause) {
    const size_t older = cause.thread->buffer.writes.size();
    if (older == 0) return "into the store buffer";
    const bool is_release = cause.mode == AccessMode::kOrdered && model() == jmm::Model::kWeak;
    return fmt::format("into the store buffer, {} {}", is_release ? "with a StoreStore barrier behind" : "beside",
                       counted(older, "older store"));
}

std::string ownership(const CacheEvent& event) {
    if (event.messages.empty()) return "the core owns the line";
    return event.messages.front().message == jmm::Message::kInvalidate ? "the line is shared" : "miss";
}

std::string barrier_effect(const CacheEvent& event) {
    const MemoryEvent& cause = *event.cause;
    const bool is_store_store = cause.action == MemoryAction::kFreeze ||
                                (cause.barriers.has(Barrier::kStoreStore) && !cause.barriers.has(Barrier::kStoreLoad));
    if (is_store_store && model() == jmm::Model::kTso) return "nothing to do: this store buffer keeps its order";
    if (const size_t stores = cause.thread->buffer.writes.size(); is_store_store && stores != 0) {
        return fmt::format("{} must drain before any later one", counted(stores, "buffered store"));
    }
    return event.stores_awaited + event.invalidations_awaited == 0 ? "nothing to wait for" : "";
}

std::string effect_of(const CacheEvent& event) {
    const MemoryEvent& cause = *event.cause;
    switch (event.action) {
        case CacheAction::kLoadHit:
            if (event.variable.offset == 0) return "biased, so it only reads the mark word: hit";
            return fmt::format("hit in {}", name_of(event.state));
        case CacheAction::kLoadMiss:
            return event.variable.offset == 0 ? "biased, so it only reads the mark word: miss" : "miss";
        case CacheAction::kLoadForwarded: return "forwarded from its own store buffer";
        case CacheAction::kLoadStale: return "STALE: hit in S*, whose invalidation is still in the queue";
        case CacheAction::kLoadPrefetched:
            return "STALE: as if the core had prefetched the line before the write, and queued the invalidation";
        case CacheAction::kLoadEarly: return "STALE: as if this load had run early, before the core got the newer line";
        case CacheAction::kLoadWorkingCopy: return "STALE: a working copy, such as a register; no cache is asked";
        case CacheAction::kStoreBuffered: return buffering(cause);
        case CacheAction::kStore:
            if (cause.mode == AccessMode::kVolatile && jmm::execution.options.has_store_buffers()) {
                return "its StoreLoad barrier sends it through to the cache; " + ownership(event);
            }
            return "into the cache; " + ownership(event);
        case CacheAction::kLocked:
            return fmt::format("locked instruction{}; {}", event.variable.offset == 0 ? " on the mark word" : "",
                               ownership(event));
        default: return barrier_effect(event);
    }
}

// Why a read that hit or missed is old all the same.
std::string unseen_store(const CacheEvent& event) {
    const MemoryEvent& cause = *event.cause;
    const bool is_coherent = event.action == CacheAction::kLoadHit || event.action == CacheAction::kLoadMiss;
    if (!is_coherent || cause.freshness != jmm::Freshness::kStale) return {};
    const jmm::Cell& cell = *jmm::place_of(cause.variable).cell;
    for (const jmm::ModelThread* other : jmm::execution.threads) {
        const jmm::BufferedWrite* buffered = other->buffer.newest_to(cell);
        if (buffered == nullptr || buffered->write.value == cause.value) continue;
        return fmt::format("STALE: {} is still in {}'s store buffer",
                           jmm::value_text(cause.variable, buffered->write.value), other->name());
    }
    return {};
}

std::string waiting(const CacheEvent& event) {
    std::vector<std::string> awaited;
    if (event.stores_awaited != 0) awaited.push_back("drained " + counted(event.stores_awaited, "store"));
    if (event.invalidations_awaited != 0) {
        awaited.push_back("applied " + counted(event.invalidations_awaited, "invalidation"));
    }
    return awaited.empty() ? "" : "it first " + join(awaited, " and ");
}

std::string describe_drain(const CacheEvent& event) {
    const MemoryEvent& cause = *event.cause;
    const auto is_older = [&](const jmm::BufferedWrite& other) {
        return other.write.record.event < cause.source.event;
    };
    const auto overtaken = std::ranges::count_if(cause.thread->buffer.writes, is_older);
    return fmt::format("store buffer {} {}{}: {}", event.is_forced ? "must drain" : "drains", assignment(cause),
                       overtaken == 0 ? "" : ", OVERTAKING " + counted(overtaken, "older store"), ownership(event));
}

std::string describe_elements(Object* array, uint64_t begin, uint64_t end) {
    const uint64_t size = array->klass().element_size;
    const uint64_t first = (std::max<uint64_t>(begin, Array::kElementsOffset) - Array::kElementsOffset) / size;
    const uint64_t past =
        std::min<uint64_t>((std::max<uint64_t>(end, Array::kElementsOffset) - Array::kElementsOffset) / size,
                           static_cast<Array*>(array)->length());
    if (first >= past) return {};
    const std::string text = fmt::format("{}[{}]", jmm::object_name(array), first);
    return first + 1 == past ? text : fmt::format("{} to [{}]", text, past - 1);
}

// Of a Class object, only the static fields.
std::string describe_fields(Object* object, uint64_t begin, uint64_t end) {
    const bool is_mirror = object->klass().kind == ClassKind::kMirror;
    std::string first;
    std::vector<std::string> names;
    for (uint64_t offset = begin; offset < end; ++offset) {
        const Field* field = jmm::field_at(object, offset);
        if (field == nullptr || field->offset != offset || field->is_injected) continue;
        if (is_mirror && !field->flags.is_static()) continue;
        if (names.empty()) first = jmm::variable_name({object, offset, jmm::storage_type(field->type)});
        names.emplace_back(field->name);
    }
    if (names.size() <= 1) return first;
    return fmt::format("{}.{{{}}}", first.substr(0, first.rfind('.')), join(names, ", "));
}

}  // namespace

std::string cache_legend() {
    std::string text = fmt::format(
        "Caches under --memory={}: one core for each thread, {}-byte lines.\n"
        "A core's copy of a line is M (modified), E (exclusive), S (shared) or I (invalid).\n",
        name_of(model()), jmm::kLineSize);
    if (model() == jmm::Model::kWeak) {
        text += "S* is a copy that the core still reads, though its invalidation is in the core's invalidate queue.\n";
    }
    return text;
}

std::string describe_step(const CacheEvent& event) {
    switch (event.action) {
        case CacheAction::kStoreDrained: return describe_drain(event);
        case CacheAction::kQueueApplied:
            return event.is_forced ? "invalidate queue must be applied" : "invalidate queue is applied";
        case CacheAction::kEviction: return "the cache is full, and evicts a line";
        case CacheAction::kCoreStopped: return "the thread has ended, and its core gives up its lines";
        case CacheAction::kOrdinary: return "objects have moved, and every cache starts empty";
        default: break;
    }
    std::vector<std::string> parts = {effect_of(event), unseen_store(event), waiting(event)};
    std::erase(parts, "");
    const MemoryEvent& cause = *event.cause;
    return fmt::format("{}{}: {}", action_of(cause), cause.action == MemoryAction::kEnd ? "" : place_of(cause),
                       join(parts, "; "));
}

std::string describe_messages(std::span<const jmm::BusMessage> messages) {
    std::vector<std::string> parts;
    for (const auto& [message, sender] : messages) {
        parts.push_back(fmt::format("{} from {}", name_of(message), sender == nullptr ? "memory" : sender->name()));
    }
    return join(parts, "; ");
}

std::string describe_changes(std::span<const jmm::LineChange> changes, jmm::LineAddress line) {
    std::vector<const jmm::ModelThread*> threads;
    std::vector<std::string> parts;
    for (const jmm::LineChange& change : changes) {
        if (change.line != line) continue;
        const size_t index = std::ranges::find(threads, change.thread) - threads.begin();
        if (index == threads.size()) {
            threads.push_back(change.thread);
            parts.push_back(fmt::format("{} {}", change.thread->name(), name_of(change.from)));
        }
        parts[index] += fmt::format(" -> {}", name_of(change.to));
    }
    return join(parts, ", ");
}

std::string describe_contents(jmm::Variable variable, jmm::LineAddress line) {
    Object* object = variable.base;
    const auto base = reinterpret_cast<uintptr_t>(object);
    const uint64_t begin = std::max(line, base) - base;
    const uint64_t end = line + jmm::kLineSize - base;
    std::vector<std::string> names;
    if (variable.offset == 0) names.push_back(jmm::cached_name(variable));
    if (object->klass().is_array()) {
        names.push_back(describe_elements(object, begin, end));
        std::erase(names, "");
        return join(names, ", ");
    }
    if (std::string fields = describe_fields(object, begin, end); !fields.empty()) names.push_back(std::move(fields));
    return names.empty() ? jmm::cached_name(variable) : join(names, ", ");
}

}  // namespace jmmvm::views
