// Chooses the lock events to show, and lays out their lines.
#include "views/locks/lock_trace.h"

#include <fmt/format.h>

#include "runtime/frames/stack_walk.h"
#include "vm/objects/class.h"

namespace jmmvm::views {
namespace {

std::string location_of(const VirtualFrame& frame) { return describe_location(frame.method(), frame.bytecode_index()); }

// A line of the class library says little without the line of the program that led there.
std::string describe_site(const LockSite& site) {
    if (!site.frame.exists()) return {};
    std::string text = " at " + location_of(site.frame);
    const VirtualFrame caller = nearest_program_frame(site.frame);
    if (caller.exists() && &caller.method() != &site.frame.method()) text += " from " + location_of(caller);
    return text;
}

}  // namespace

void LockTrace::on_event(const LockEvent& event) {
    names_.learn_if_new(*event.thread);
    objects_.catch_up_with_collections(event, [this](const FollowedObject& object, MarkWord after) {
        print("[collector] " + object.name, object.header, after, "a full collection reset the idle bias");
    });

    LockSite site = site_of(event);
    const Class& klass = event.object->klass();
    if (event.action == LockAction::kBulkRebias || event.action == LockAction::kBulkRevoke) {
        if (objects_.follows_any_of(klass)) print_event(event, site, "new objects of " + klass.external_name(), 0);
        return;
    }
    // A bulk operation also changes objects that the code at this site has never heard of.
    if (event.action == LockAction::kHeldBiasRenewed || event.action == LockAction::kHeldBiasRevoked) {
        site.is_programs = false;
    }
    if (FollowedObject* object = objects_.find_or_follow(event, site)) {
        if (namer_ != nullptr) object->name = namer_(event.object);
        print_event(event, site, object->name, object->holder);
        FollowedObjects::remember(*object, event);
    }
}

void LockTrace::print_event(const LockEvent& event, const LockSite& site, std::string_view subject, uint64_t holder) {
    names_.learn(*event.thread);
    const std::string explanation = explain(event, holder, names_);
    if (explanation.empty()) return;
    const std::string_view actor =
        event.action == LockAction::kDeflated ? "deflater" : names_.of(event.thread->bias_token);
    print(fmt::format("[{}] {}{}", actor, subject, describe_site(site)), event.before, event.after, explanation);
}

// One write for each event, so that it stays whole among the program's own output.
void LockTrace::print(std::string_view heading, MarkWord before, MarkWord after, std::string_view explanation) const {
    const std::string text = before == after ? fmt::format("{}: {}\n", heading, explanation)
                                             : fmt::format("{}: {} -> {}: {}\n    {} -> {}\n", heading,
                                                           state_name(before), state_name(after), explanation,
                                                           decode_header(before, names_), decode_header(after, names_));
    std::fwrite(text.data(), 1, text.size(), output_);
    std::fflush(output_);
}

}  // namespace jmmvm::views
