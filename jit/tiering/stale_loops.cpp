#include "jit/tiering/stale_loops.h"

#include <fmt/format.h>

#include <algorithm>

#include "jit/tiering/history.h"
#include "jit/tiering/tiering.h"
#include "runtime/classes/core_classes.h"
#include "runtime/jdk/known.h"
#include "runtime/memory/global_roots.h"
#include "runtime/threads/thread_object.h"
#include "runtime/values/strings.h"
#include "vm/objects/class.h"
#include "vm/objects/java_types.h"

namespace jmmvm::jit {
namespace {

constexpr int64_t kMillisOfSpinning = 1000;
constexpr int64_t kMillisBetweenLooks = 200;
constexpr int64_t kMillisWithEndlessCode = 10;
constexpr int64_t kMillisInEndlessLoop = 1;

const KnownField<Object*> kEnumName{"java/lang/Enum", "name"};

std::atomic<bool> has_hoisted_reads = false;
std::atomic<bool> has_replayable_reads = false;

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
    return "a " + to_source_type(klass.descriptor());
}

std::string as_text(Slot value, BasicType type) {
    switch (type) {
        case BasicType::kBoolean: return value.as<bool>() ? "true" : "false";
        case BasicType::kLong: return std::to_string(value.as<int64_t>());
        case BasicType::kFloat: return fmt::format("{}", value.as<float>());
        case BasicType::kDouble: return fmt::format("{}", value.as<double>());
        case BasicType::kChar: {
            const int32_t code = value.as<char16_t>();
            return code >= ' ' && code <= '~' ? fmt::format("'{:c}'", code) : fmt::format("'\\u{:04x}'", code);
        }
        case BasicType::kReference: return as_text(value.as<Object*>());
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
    for (const HoistedRead& read : hoisted_reads_of(frame)) {
        if (normalised(frame.value_at(read.value), read.type).as<int64_t>() ==
            value_in_memory(frame, read).as<int64_t>())
            continue;
        if (stale == nullptr || (read.decides_exit && !stale->decides_exit)) stale = &read;
    }
    return stale;
}

bool is_at(const HoistedRead& read, CodeLocation place) {
    return read.read.front().method == place.method && read.read.front().bci == place.bci;
}

std::vector<KeptValue> replayable_values_in_memory(const CompiledFrame& frame) {
    std::vector<KeptValue> values;
    for (const HoistedRead& read : hoisted_reads_of(frame)) {
        if (read.is_replayable) values.emplace_back(value_in_memory(frame, read), read.type);
    }
    return values;
}

void replay(const CompiledFrame& frame, std::span<const KeptValue> values) {
    for (const HoistedRead& read : hoisted_reads_of(frame)) {
        if (!read.is_replayable) continue;
        frame.slot_at(read.value) = values.front().get();
        values = values.subspan(1);
    }
}

}  // namespace

KeptValue::KeptValue(Slot value, BasicType type) : value_(value) {
    if (type == BasicType::kReference) root_.reset(add_global_root(value.as<Object*>()), remove_global_root);
}

void watch_for_stale_loops(const CompiledMethod& code) {
    if (!code.hoisted_reads.empty()) has_hoisted_reads = true;
    if (std::ranges::any_of(code.hoisted_reads, &HoistedRead::is_replayable)) has_replayable_reads = true;
}

std::optional<int64_t> millis_between_looks() {
    if (!has_hoisted_reads) return std::nullopt;
    return has_replayable_reads ? kMillisWithEndlessCode : kMillisBetweenLooks;
}

Deadline StaleLoopWatch::next_look() const {
    const std::optional<int64_t> millis = has_met_endless_loop_ ? kMillisInEndlessLoop : millis_between_looks();
    return millis ? Deadline{last_look_ + *millis * kNanosPerMilli} : Deadline::never();
}

// The last of the missed values is memory's, which the interpreter will read by itself.
bool StaleLoopWatch::rescue(const CompiledFrame& frame, Suspicion& suspicion) {
    if (suspicion.missed.size() <= 1) {
        frame.deoptimize_on_return();
        return false;
    }
    if (replayable_values_in_memory(frame).size() == suspicion.missed.front().size()) {
        replay(frame, suspicion.missed.front());
        suspicion.missed.pop_front();
    }
    return true;
}

void StaleLoopWatch::report(const CompiledFrame& frame, Suspicion& suspicion) {
    suspicion.is_reported = true;
    if (suspicion.decides_exit) publish(suspicion.event);
    if (!compiler_options().ends_stale_loops) return;
    const MutexGuard guard(history_mutex());
    record_trap(suspicion.event.read.front(), Trap::kStaleRead);
    invalidate(frame.code(), explanation_of(Trap::kStaleRead), suspicion.event.read);
}

bool StaleLoopWatch::look_at(JavaThread& thread, std::optional<Suspicion>& suspicion, bool has_run) {
    if (thread.top_frame == nullptr || !is_transition(*thread.top_frame)) return false;
    const CompiledFrame frame = CompiledFrame::innermost(*thread.top_frame);
    // A loop that allocates may be met at another safepoint than its poll, which says nothing either way.
    if (hoisted_reads_of(frame).empty()) return frame.safepoint().kind == Safepoint::Kind::kSlowPath;
    const Values values = replayable_values_in_memory(frame);
    has_met_endless_loop_ |= !values.empty();

    const HoistedRead* stale = find_stale_read(frame);
    const auto is_suspect = [&](const HoistedRead& read) {
        return is_at(read, suspicion->event.read.front()) && (&read == stale || !suspicion->missed.empty());
    };
    if (suspicion && std::ranges::none_of(hoisted_reads_of(frame), is_suspect)) suspicion.reset();
    if (!suspicion && stale == nullptr) return false;
    if (!suspicion) suspicion.emplace().verdict_due = Deadline::after_millis(kMillisOfSpinning);

    if (!suspicion->is_reported) {
        if (stale != nullptr) {
            suspicion->event = event_for(thread, frame, *stale);
            suspicion->decides_exit = stale->decides_exit;
        }
        suspicion->event.is_set_back = stale == nullptr;
        if (!values.empty() && (suspicion->missed.empty() || suspicion->missed.back() != values))
            suspicion->missed.push_back(values);
        if (!suspicion->verdict_due.has_passed()) return true;
        report(frame, *suspicion);
    }
    return !compiler_options().ends_stale_loops || !has_run || rescue(frame, *suspicion);
}

void StaleLoopWatch::look(JavaThread& self) {
    std::unordered_map<uint32_t, Suspicion> remaining;
    has_met_endless_loop_ = false;
    const LockedThreads threads(self);
    for (JavaThread* thread : threads.all()) {
        std::optional<Suspicion> suspicion;
        if (auto earlier = suspicions_.extract(thread->serial)) suspicion = std::move(earlier.mapped());
        // On a busy machine a thread may still be where the last look stopped it.
        const bool has_run = !is_safe(*thread);
        if (thread == &self || (!has_run && !suspicion)) continue;
        const Handshake stopped(threads, *thread);
        if (look_at(*thread, suspicion, has_run) && suspicion) remaining.emplace(thread->serial, std::move(*suspicion));
    }
    suspicions_ = std::move(remaining);
    last_look_ = scheduler().monotonic_nanos();
}

}  // namespace jmmvm::jit
