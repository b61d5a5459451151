#include "jit/tiering/stale_loops.h"

#include <fmt/format.h>

#include "jit/tiering/history.h"
#include "jit/tiering/tiering.h"
#include "runtime/classes/core_classes.h"
#include "runtime/threads/thread_object.h"
#include "vm/objects/class.h"
#include "vm/objects/java_types.h"

namespace jmmvm::jit {
namespace {

constexpr int64_t kMillisBetweenLooks = 200;
constexpr uint32_t kLooksInASecond = 5;

// As a slot would hold it, with nothing undefined in the upper half.
Slot normalised(Slot value, BasicType type) {
    return with_java_type(type, [&]<typename T>() { return Slot::of(value.as<T>()); });
}

Slot value_in_memory(const CompiledFrame& frame, const HoistedRead& read) {
    const auto* object = frame.value_at(read.base).as<Object*>();
    const size_t offset =
        read.field != nullptr
            ? read.field->offset
            : Array::kElementsOffset + size_t{size_in_heap(read.type)} * frame.value_at(read.index).as<uint32_t>();
    return with_java_type(read.type, [&]<typename T>() { return Slot::of(object->get<T>(offset)); });
}

std::string as_text(Slot value, BasicType type) {
    switch (type) {
        case BasicType::kBoolean: return value.as<bool>() ? "true" : "false";
        case BasicType::kLong: return std::to_string(value.as<int64_t>());
        case BasicType::kFloat: return fmt::format("{}", value.as<float>());
        case BasicType::kDouble: return fmt::format("{}", value.as<double>());
        case BasicType::kReference:
            return value.as<Object*>() == nullptr ? "null"
                                                  : "a " + to_source_type(value.as<Object*>()->klass().descriptor());
        default: return std::to_string(value.as<int32_t>());
    }
}

StaleLoopEvent event_for(const JavaThread& thread, const CompiledFrame& frame, const HoistedRead& read) {
    const bool holds_booleans =
        &frame.value_at(read.base).as<Object*>()->klass() == &primitive_array_class(BasicType::kBoolean);
    const BasicType type = holds_booleans ? BasicType::kBoolean : read.type;
    return {thread_name(thread),
            read.loop,
            read.read,
            read.field,
            as_text(frame.value_at(read.value), type),
            as_text(value_in_memory(frame, read), type),
            compiler_options().ends_stale_loops};
}

// One that the loop's exit depends on comes first.
const HoistedRead* find_stale_read(const CompiledFrame& frame) {
    const HoistedRead* stale = nullptr;
    for (const HoistedRead& read : frame.safepoint().hoisted_reads.in(frame.code().hoisted_reads)) {
        if (normalised(frame.value_at(read.value), read.type).as<int64_t>() ==
            value_in_memory(frame, read).as<int64_t>())
            continue;
        if (stale == nullptr || (read.decides_exit && !stale->decides_exit)) stale = &read;
    }
    return stale;
}

}  // namespace

std::optional<StaleLoopWatch::Suspicion> StaleLoopWatch::look_at(JavaThread& thread) const {
    const auto earlier = suspicions_.find(thread.serial);
    const std::optional<Suspicion> old = earlier == suspicions_.end() ? std::nullopt : std::optional(earlier->second);
    if (thread.top_frame == nullptr || !is_transition(*thread.top_frame)) return std::nullopt;
    const CompiledFrame frame = CompiledFrame::innermost(*thread.top_frame);
    // A loop that allocates may be met at another safepoint than its poll, which says nothing either way.
    if (frame.safepoint().hoisted_reads.count == 0)
        return frame.safepoint().kind == Safepoint::Kind::kSlowPath ? old : std::nullopt;
    const HoistedRead* stale = find_stale_read(frame);
    if (stale == nullptr) return std::nullopt;

    const CodeLocation read = stale->read.front();
    const bool is_same = old && old->read.method == read.method && old->read.bci == read.bci;
    const Suspicion suspicion{read, is_same ? old->looks + 1 : 1};
    if (suspicion.looks != kLooksInASecond) return suspicion;
    if (stale->decides_exit) publish(event_for(thread, frame, *stale));
    if (!compiler_options().ends_stale_loops) return suspicion;
    const MutexGuard guard(history_mutex());
    record_trap(read, Trap::kStaleRead);
    invalidate(frame.code(), explanation_of(Trap::kStaleRead), stale->read);
    frame.deoptimize_on_return();
    return std::nullopt;
}

void StaleLoopWatch::look(JavaThread& self) {
    std::unordered_map<uint32_t, Suspicion> remaining;
    const LockedThreads threads(self);
    for (JavaThread* thread : threads.all()) {
        if (thread == &self || (is_safe(*thread) && !suspicions_.contains(thread->serial))) continue;
        const Handshake stopped(threads, *thread);
        if (const std::optional<Suspicion> suspicion = look_at(*thread)) remaining.emplace(thread->serial, *suspicion);
    }
    suspicions_ = std::move(remaining);
    next_look_ = Deadline::after_millis(kMillisBetweenLooks);
}

}  // namespace jmmvm::jit
