#include "views/report/recording.h"

#include <algorithm>
#include <set>

#include "jmm/core/model_thread.h"
#include "runtime/threads/thread_object.h"

namespace jmmvm::views::report {
namespace {

constexpr size_t kMostOutput = 100'000;

// Drops the accesses to objects that no other thread ever sees. The writes that come before an object is published
// stay, if it matters to anyone what they wrote.
void hide_private_steps(std::vector<Step>& steps) {
    if (std::ranges::count(steps, StepKind::kStart, &Step::kind) == 0) return;
    std::set<std::string> shared;
    for (const Step& step : steps) {
        if (step.is_private || step.kind > StepKind::kDrain) continue;
        shared.insert(step.subject);
        shared.insert(step.subject.substr(0, step.subject.rfind('.')));  // Its object, which a freeze names.
    }
    std::vector<bool> is_hidden(steps.size());
    for (size_t index = 0; index < steps.size(); ++index) {
        Step& step = steps[index];
        if (step.kind == StepKind::kRepeat) {
            const auto end = is_hidden.begin() + static_cast<ptrdiff_t>(index);
            step.period = std::count(end - static_cast<ptrdiff_t>(std::min<size_t>(step.period, index)), end, false);
            is_hidden[index] = step.period == 0;
        } else if (step.is_private && step.kind <= StepKind::kFreeze) {
            is_hidden[index] = step.kind == StepKind::kRead || !shared.contains(step.subject);
        }
    }
    std::vector<Step> kept;
    for (size_t index = 0; index < steps.size(); ++index) {
        if (!is_hidden[index]) kept.push_back(std::move(steps[index]));
    }
    steps = std::move(kept);
}

// A read that sees a later write learns which one only when that is made.
void connect_early_reads(std::vector<Step>& steps) {
    for (const Step& write : steps) {
        if (!write.early_read) continue;
        const auto read = std::ranges::find(steps, write.early_read->event, &Step::event);
        if (read != steps.end()) read->source = Origin{write.lane, write.event};
    }
}

}  // namespace

Lane Recording::lane_of(const JavaThread& thread) {
    const auto [known, is_new] = lanes_by_bias_token_.try_emplace(thread.bias_token, trace_.threads.size());
    if (is_new) trace_.threads.emplace_back();
    // Threads may be renamed, but asking at every event would be slow.
    if (std::exchange(last_named_, known->second) != known->second && thread.thread_object != nullptr) {
        trace_.threads[known->second] = thread_name(thread);
    }
    return known->second;
}

Lane Recording::lane_of(const jmm::ModelThread& thread) {
    const auto [known, is_new] = lanes_by_model_thread_.try_emplace(&thread, trace_.threads.size());
    if (thread.java != nullptr && (is_new || !thread.has_ended)) {
        known->second = lane_of(*thread.java);
    } else if (is_new) {
        trace_.threads.push_back(thread.name());
    }
    return known->second;
}

std::optional<Lane> Recording::lane_named(const std::string& name) const {
    const auto found = std::ranges::find(trace_.threads, name);
    if (found == trace_.threads.end()) return std::nullopt;
    return found - trace_.threads.begin();
}

Step& Recording::open(Step step) {
    if (newest_) log_.add(std::move(*newest_));
    return newest_.emplace(std::move(step));
}

Step* Recording::newest(Lane lane, StepKind kind) {
    return newest_ && newest_->lane == lane && newest_->kind == kind ? &*newest_ : nullptr;
}

void Recording::add_output(std::string_view bytes) {
    const size_t room = kMostOutput - trace_.output.size();
    trace_.output += bytes.substr(0, room);
    trace_.is_output_cut |= bytes.size() > room;
}

Trace Recording::finish() {
    if (newest_) log_.add(std::move(*newest_));
    newest_.reset();
    Trace trace = trace_;  // On hardware, daemon threads go on using their lanes.
    trace.steps = log_.take_steps();
    connect_early_reads(trace.steps);
    hide_private_steps(trace.steps);
    return trace;
}

}  // namespace jmmvm::views::report
