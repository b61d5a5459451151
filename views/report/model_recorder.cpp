#include "views/report/model_recorder.h"

#include <fmt/format.h>

#include <algorithm>
#include <ranges>

#include "jmm/core/execution.h"
#include "jmm/core/names.h"
#include "jmm/library/code_kinds.h"
#include "jmm/memory/shadow.h"
#include "views/memory/step_words.h"
#include "views/memory/verdict_text.h"
#include "vm/objects/class.h"
#include "vm/support/text.h"

namespace jmmvm::views::report {
namespace {

using jmm::MemoryAction;
using jmm::MemoryEvent;

// One call may run for a long time.
constexpr size_t kMostEdges = 8;
constexpr size_t kMostPrinted = 400;

bool is_same_place(CodeLocation one, CodeLocation other) { return one.method == other.method && one.bci == other.bci; }

std::string assignment_text(jmm::Variable variable, jmm::Bits value) {
    return fmt::format("{} = {}", jmm::variable_name(variable), jmm::value_text(variable, value));
}

// A write is announced before it enters the buffer, and a drain after it has left.
std::vector<std::string> buffer_after(const MemoryEvent& event) {
    std::vector<std::string> writes;
    for (const jmm::BufferedWrite& buffered : event.thread->buffer.writes) {
        if (buffered.is_cancelled || !jmm::site_of(buffered.write.record.site).is_programs_own) continue;
        writes.push_back(assignment_text(buffered.place.variable(), buffered.write.value));
    }
    if (event.is_buffered && event.is_programs_own) writes.push_back(assignment_text(event.variable, event.value));
    return writes;
}

bool is_shown(const MemoryEvent& event) {
    return event.is_programs_own || event.action == MemoryAction::kStart || event.action == MemoryAction::kEnd ||
           has_gone_wrong(event);
}

// Whether such an edge belongs to the step of a lock, a read or a fence. The others, such as a join's, get their own.
bool follows_its_acquire(jmm::EdgeRule rule) { return rule <= jmm::EdgeRule::kFence; }

}  // namespace

void ModelRecorder::on_event(const MemoryEvent& event) {
    if (std::exchange(last_event_, event.record.event) == event.record.event) return;
    has_own_step_ = false;
    if (event.action == MemoryAction::kEdge) return add_edge(event);
    if (event.action == MemoryAction::kLock) return add_lock(event);
    if (event.action == MemoryAction::kApplyInvalidations) return;  // The caches say whether it matters.
    if (!is_shown(event)) {
        if (event.action != MemoryAction::kDrain) library_call(*event.thread, event.record.event);
        return;
    }
    const auto object = [&] { return step_of(event).subject; };
    switch (event.action) {
        case MemoryAction::kRead: add_access(StepKind::kRead, event); break;
        case MemoryAction::kWrite: add_access(StepKind::kWrite, event); break;
        case MemoryAction::kUpdate: add_access(StepKind::kUpdate, event); break;
        case MemoryAction::kDrain: add_access(StepKind::kDrain, event); break;
        case MemoryAction::kBarrier: open(StepKind::kBarrier, event, barriers_text(event.barriers)); break;
        case MemoryAction::kFreeze: open(StepKind::kFreeze, event, object()); break;
        case MemoryAction::kUnlock: open(StepKind::kUnlock, event, object()); break;
        case MemoryAction::kWait: open(StepKind::kWait, event, object()); break;
        case MemoryAction::kNotify: open(StepKind::kNotify, event, object()); break;
        case MemoryAction::kInitialized: open(StepKind::kInitialized, event, object()); break;
        case MemoryAction::kStart: open(StepKind::kStart, event, event.other->name()); break;
        case MemoryAction::kEnd: open(StepKind::kEnd, event); break;
        default: break;
    }
}

Step& ModelRecorder::open(StepKind kind, const MemoryEvent& event, std::string subject) {
    has_own_step_ = true;
    return recording_.open({.kind = kind,
                            .lane = recording_.lane_of(*event.thread),
                            .event = event.record.event,
                            .place = jmm::site_of(event.record.site).in_program(),
                            .subject = std::move(subject),
                            .is_private = event.is_private,
                            .edges = std::exchange(edges_of_next_step_, {})});
}

// Null while the launcher or the shutdown runs, and for what a lambda does with the values that it has captured.
Step* ModelRecorder::library_call(const jmm::ModelThread& thread, uint32_t event) {
    const Frame* top = thread.java->top_frame;
    if (top != nullptr && jmm::kind_of(*top) == jmm::CodeKind::kGenerated) return nullptr;
    const ProgramPlace call = place_of(*thread.java);
    const bool is_outside = recording_.newest() == nullptr || thread.is_shutting_down;
    if (call.line.method == nullptr && is_outside) return nullptr;

    const Lane lane = recording_.lane_of(thread);
    Step* step = recording_.newest(lane, StepKind::kCall);
    if (step == nullptr || !is_same_place(step->place, call.line)) {
        const bool is_named = call.line.method != nullptr && call.callee != nullptr;
        step = &recording_.open({.kind = StepKind::kCall,
                                 .lane = lane,
                                 .event = event,
                                 .place = call.line,
                                 .subject = is_named ? method_text(*call.callee) : ""});
    }
    return step;
}

void ModelRecorder::add_access(StepKind kind, const MemoryEvent& event) {
    views::Step digest = step_of(event);
    Step& step = open(kind, event, std::move(digest.subject));
    step.mode = event.mode;
    step.value = std::move(digest.value);
    if (kind != StepKind::kDrain) {
        const bool is_same = event.other_value == event.value;
        step.other_value = is_same ? step.value : jmm::value_text(event.variable, event.other_value);
    }
    step.freshness = event.freshness;
    step.is_buffered = event.is_buffered;
    step.is_failed_update = event.is_failed_update;
    if (kind != StepKind::kWrite) step.source = origin_of(event.source);
    step.early_read = origin_of(event.early_read);
    step.races_with = origin_of(event.races_with);
    if (step.races_with) {
        const Object* base = event.variable.base;
        recording_.add_race(jmm::location_name(base->klass(), jmm::field_at(base, event.variable.offset)));
    }
    if (event.is_buffered || kind == StepKind::kDrain) step.buffer = buffer_after(event);
}

// For one of the program's monitors, the lock recorder has already opened a step, which still lacks its event.
void ModelRecorder::add_lock(const MemoryEvent& event) {
    Step* entry = recording_.newest(recording_.lane_of(*event.thread), StepKind::kLock);
    if (entry != nullptr && entry->event == 0) {
        entry->event = event.record.event;
        has_own_step_ = true;
    } else if (event.is_programs_own) {
        open(StepKind::kLock, event, step_of(event).subject);
    } else {
        library_call(*event.thread, event.record.event);
    }
}

void ModelRecorder::add_edge(const MemoryEvent& event) {
    const std::optional<Origin> release = origin_of(event.source);
    if (!release) return;
    Edge edge{*release, event.rule, step_of(event).subject};
    Step* step = recording_.newest();
    const bool is_threads = step != nullptr && step->lane == recording_.lane_of(*event.thread);
    const bool is_acquire =
        is_threads &&
        (step->kind == StepKind::kLock || step->kind == StepKind::kBarrier || step->kind == StepKind::kRead) &&
        step->event + step->edges.size() + 1 == event.record.event;
    if (!follows_its_acquire(event.rule)) {
        step = &open(StepKind::kLearn, event);
    } else if (!is_acquire || (event.variable.base != nullptr && step->mode == AccessMode::kPlain)) {
        if (event.is_programs_own) return edges_of_next_step_.push_back(std::move(edge));
        step = library_call(*event.thread, event.record.event);
    }
    if (step != nullptr && step->edges.size() < kMostEdges) step->edges.push_back(std::move(edge));
}

std::optional<Origin> ModelRecorder::origin_of(const jmm::ActionRecord& record) {
    const jmm::ModelThread* thread = jmm::thread_of(record.epoch);
    if (thread == nullptr || record.event == 0) return std::nullopt;
    return Origin{recording_.lane_of(*thread), record.event};
}

void ModelRecorder::on_event(const jmm::CacheEvent& event) {
    on_event(*event.cause);  // Either listener may be the first.
    const Lane lane = recording_.lane_of(*event.cause->thread);
    if (event.action == jmm::CacheAction::kOrdinary) {
        // The open step comes after the collection, but is already there.
        if (Step* step = recording_.newest(); step != nullptr && !lines_.empty()) step->cache.follows_collection = true;
        lines_.clear();
        return;
    }
    if (has_own_step_ && event.variable.base != nullptr) {
        CacheEffect& effect = recording_.newest()->cache;
        effect.action = event.action;
        effect.variable = jmm::cached_name(event.variable);
        effect.line = event.line;
        for (const jmm::BusMessage& message : event.messages) effect.messages.push_back(message.message);
        effect.states.push_back({lane, event.line, event.state});
        lines_.insert(event.line);
    }
    for (const jmm::LineChange& change : event.changes) {
        if (!lines_.contains(change.line)) continue;
        const bool is_entering = recording_.newest(lane, StepKind::kLock) != nullptr && recording_.newest()->event == 0;
        if (event.action == jmm::CacheAction::kQueueApplied && !has_own_step_ && !is_entering)
            open(StepKind::kQueue, *event.cause);
        const LineState copy{recording_.lane_of(*change.thread), change.line, change.to};
        std::vector<LineState>& states = recording_.newest()->cache.states;
        std::erase_if(states, [&](const LineState& old) { return old.lane == copy.lane && old.line == copy.line; });
        states.push_back(copy);
    }
}

void ModelRecorder::on_event(const jmm::OutputEvent& event) {
    recording_.add_output(event.bytes);
    if (Step* step = library_call(*event.thread, 0)) {
        step->printed += event.bytes.substr(0, kMostPrinted - step->printed.size());
    }
}

void ModelRecorder::add_halted_threads(const jmm::Ending& ending) {
    // The oldest thread comes last: it mostly just waits for the others.
    for (const jmm::HaltedThread& thread : ending.halted | std::views::reverse) {
        if (const std::optional<Lane> lane = recording_.lane_named(thread.name)) {
            recording_.open(
                {.kind = StepKind::kHalt, .lane = *lane, .place = thread.where, .subject = wait_text(thread)});
        }
    }
}

}  // namespace jmmvm::views::report
