#include "jit/tiering/stale_loops.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "jit/tiering/history.h"
#include "jit/tiering/tiering.h"
#include "runtime/classes/core_classes.h"
#include "runtime/jdk/known.h"
#include "runtime/threads/thread_object.h"
#include "runtime/values/strings.h"
#include "vm/objects/class.h"
#include "vm/objects/java_types.h"

namespace jmmvm::jit {
namespace {

constexpr int64_t kMillisOfSpinning = 1000;
constexpr int64_t kMillisBetweenLooks = 200;

const KnownField<Object*> kEnumName{"java/lang/Enum", "name"};

std::atomic<bool> has_hoisted_reads = false;

std::span<const HoistedRead> hoisted_reads_of(const CompiledFrame& frame) {
    return frame.safepoint().hoisted_reads.in(frame.code().hoisted_reads);
}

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

bool differs_from_memory(const CompiledFrame& frame, const HoistedRead& read, Slot value) {
    return normalised(value, read.type).as<int64_t>() != value_in_memory(frame, read).as<int64_t>();
}

template <std::floating_point T>
std::string float_as_text(T value) {
    if (std::isnan(value)) return "NaN";
    if (std::isinf(value)) return value < 0 ? "-Infinity" : "Infinity";
    return fmt::format("{:#}", value);
}

std::string as_text(Slot value, BasicType type);

std::string as_text(const Object* object) {
    constexpr size_t kLongestString = 40;
    if (object == nullptr) return "null";
    for (const Class* klass = &object->klass(); klass != nullptr; klass = klass->super) {
        if (klass->name == "java/lang/Enum") return to_utf8(kEnumName.get(object));
    }
    const Class& klass = object->klass();
    if (&klass == core_classes().string && to_utf8(object).size() <= kLongestString) return '"' + to_utf8(object) + '"';
    const auto boxed = std::ranges::find(klass.fields, "value", &Field::name);
    if (klass.package() == "java/lang" && boxed != klass.fields.end() && boxed->type != BasicType::kReference) {
        return with_java_type(
            boxed->type, [&]<typename T>() { return as_text(Slot::of(object->get<T>(boxed->offset)), boxed->type); });
    }
    return "an object of type " + to_source_type(klass.descriptor());
}

std::string as_text(Slot value, BasicType type) {
    switch (type) {
        case BasicType::kBoolean: return value.as<bool>() ? "true" : "false";
        case BasicType::kLong: return std::to_string(value.as<int64_t>());
        case BasicType::kFloat: return float_as_text(value.as<float>());
        case BasicType::kDouble: return float_as_text(value.as<double>());
        case BasicType::kChar: {
            const int32_t code = value.as<char16_t>();
            return code >= ' ' && code <= '~' ? fmt::format("'{:c}'", code) : fmt::format("'\\u{:04x}'", code);
        }
        case BasicType::kReference: return as_text(value.as<Object*>());
        default: return std::to_string(value.as<int32_t>());
    }
}

StaleLoopEvent event_for(const JavaThread& thread, const CompiledFrame& frame, const HoistedRead& read, Slot written) {
    const bool holds_booleans =
        &frame.value_at(read.base).as<Object*>()->klass() == &primitive_array_class(BasicType::kBoolean);
    const BasicType type = holds_booleans ? BasicType::kBoolean : read.type;
    return {thread_name(thread),
            read.loop,
            read.read,
            read.field,
            as_text(frame.value_at(read.value), type),
            as_text(written, type),
            compiler_options().ends_stale_loops,
            read.has_other_exit,
            differs_from_memory(frame, read, written)};
}

// One that the loop's exit depends on comes first.
const HoistedRead* find_stale_read(const CompiledFrame& frame) {
    const HoistedRead* stale = nullptr;
    for (const HoistedRead& read : hoisted_reads_of(frame)) {
        if (!differs_from_memory(frame, read, frame.value_at(read.value))) continue;
        if (stale == nullptr || (read.decides_exit && !stale->decides_exit)) stale = &read;
    }
    return stale;
}

bool is_at(const HoistedRead& read, CodeLocation place) {
    return read.read.front().method == place.method && read.read.front().bci == place.bci;
}

// Tells the user, once for each thread, and keeps the read from being hoisted again.
void report(const JavaThread& thread, const CompiledFrame& frame, const HoistedRead& read, Slot written) {
    const MutexGuard guard(history_mutex());
    std::vector<uint32_t>& reported = frame.code().stale_threads;
    if (read.decides_exit && std::ranges::count(reported, thread.serial) == 0) {
        reported.push_back(thread.serial);
        publish(event_for(thread, frame, read, written));
    }
    if (!compiler_options().ends_stale_loops) return;
    record_trap(read.read.front(), Trap::kStaleRead);
    invalidate(frame.code(), explanation_of(Trap::kStaleRead), read.read);
}

}  // namespace

void watch_for_stale_loops(const CompiledMethod& code) {
    if (!code.hoisted_reads.empty()) has_hoisted_reads = true;
}

bool has_code_with_hoisted_reads() { return has_hoisted_reads; }

void report_missed_write(JavaThread& thread, int64_t value) {
    const CompiledFrame frame = CompiledFrame::innermost(*thread.top_frame);
    report(thread, frame, hoisted_reads_of(frame).front(), Slot::of(value));
}

Deadline StaleLoopWatch::next_look() const {
    return has_hoisted_reads ? Deadline{last_look_ + kMillisBetweenLooks * kNanosPerMilli} : Deadline::never();
}

std::optional<StaleLoopWatch::Suspicion> StaleLoopWatch::look_at(JavaThread& thread,
                                                                 std::optional<Suspicion> suspicion) {
    if (thread.top_frame == nullptr || !is_transition(*thread.top_frame)) return std::nullopt;
    const CompiledFrame frame = CompiledFrame::innermost(*thread.top_frame);
    // A loop that allocates may be met at another safepoint than its poll, which says nothing either way.
    if (hoisted_reads_of(frame).empty() && frame.safepoint().kind == Safepoint::Kind::kSlowPath) return suspicion;

    const HoistedRead* stale = find_stale_read(frame);
    if (stale == nullptr) return std::nullopt;
    if (!suspicion || !is_at(*stale, suspicion->read))
        return Suspicion{stale->read.front(), Deadline::after_millis(kMillisOfSpinning)};
    if (!suspicion->verdict_due.has_passed()) return suspicion;
    report(thread, frame, *stale, value_in_memory(frame, *stale));
    if (compiler_options().ends_stale_loops) frame.deoptimize_on_return();
    return std::nullopt;
}

void StaleLoopWatch::look(JavaThread& self) {
    std::unordered_map<uint32_t, Suspicion> remaining;
    const LockedThreads threads(self);
    for (JavaThread* thread : threads.all()) {
        std::optional<Suspicion> suspicion;
        if (const auto earlier = suspicions_.extract(thread->serial)) suspicion = earlier.mapped();
        // On a busy machine a suspect may still be where the last look stopped it.
        if (thread == &self || (is_safe(*thread) && !suspicion)) continue;
        const Handshake stopped(threads, *thread);
        if (const std::optional<Suspicion> left = look_at(*thread, suspicion)) remaining.emplace(thread->serial, *left);
    }
    suspicions_ = std::move(remaining);
    last_look_ = scheduler().monotonic_nanos();
}

}  // namespace jmmvm::jit
