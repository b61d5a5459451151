#include "views/report/recording.h"

#include <algorithm>

#include "jmm/core/model_thread.h"
#include "runtime/threads/thread_object.h"

namespace jmmvm::views::report {
namespace {

constexpr size_t kMostOutput = 100'000;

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
    return trace;
}

}  // namespace jmmvm::views::report
