#include "views/report/lock_recorder.h"

#include "jmm/core/names.h"
#include "runtime/threads/java_thread.h"

namespace jmmvm::views::report {
namespace {

CodeLocation place_of(const LockSite& site) {
    const VirtualFrame in_program = nearest_program_frame(site.frame);
    const VirtualFrame& frame = in_program.exists() ? in_program : site.frame;
    return frame.exists() ? CodeLocation{&frame.method(), frame.bytecode_index()} : CodeLocation{};
}

StepKind kind_of(const LockEvent& event) {
    if (event.is_entry() || event.action == LockAction::kWaitEnded) return StepKind::kLock;
    switch (event.action) {
        case LockAction::kBiasedExit:
        case LockAction::kInnerExit:
        case LockAction::kThinExit:
        case LockAction::kMonitorExit: return StepKind::kUnlock;
        case LockAction::kWait: return StepKind::kWait;
        case LockAction::kNotify:
        case LockAction::kNotifyAll: return StepKind::kNotify;
        default: return StepKind::kHeader;
    }
}

}  // namespace

void LockRecorder::on_event(const LockEvent& event) {
    names_.learn_if_new(*event.thread);
    // The page sees a reset bias in the next event's `before`.
    objects_.catch_up_with_collections(event, [](const FollowedObject&, MarkWord) {});
    // The words of these two are a class's prototypes, and no object's.
    if (event.action == LockAction::kBulkRebias || event.action == LockAction::kBulkRevoke) return;
    LockSite site = site_of(event);
    site.is_programs &= event.action != LockAction::kHeldBiasRenewed && event.action != LockAction::kHeldBiasRevoked;
    FollowedObject* object = objects_.find_or_follow(event, site);
    if (object == nullptr) return;

    names_.learn(*event.thread);
    const bool has_owner = event.after.has_bias_pattern() && !event.after.is_anonymously_biased();
    Header header{.object = is_modelled_ ? jmm::object_name(event.object) : object->name,
                  .before = event.before,
                  .after = event.after,
                  .owner = std::string(has_owner ? names_.of(event.after.bias_owner()) : ""),
                  .explanation = explain(event, object->holder, names_)};
    FollowedObjects::remember(*object, event);
    if (Step* step = step_for(event, site, header)) step->header = std::move(header);
}

// A model announces an unlock, a wait or a notify before the lock hears of it, so those have their steps already.
Step* LockRecorder::step_for(const LockEvent& event, const LockSite& site, const Header& header) {
    const Lane lane = recording_.lane_of(*event.thread);
    StepKind kind = kind_of(event);
    if (is_modelled_ && kind != StepKind::kLock && kind != StepKind::kHeader) {
        Step* announced = recording_.newest(lane, kind);
        if (announced != nullptr && !announced->header) return announced;
        if (header.explanation.empty()) return nullptr;
        kind = StepKind::kHeader;
    }
    return &recording_.open({.kind = kind, .lane = lane, .place = place_of(site), .subject = header.object});
}

}  // namespace jmmvm::views::report
