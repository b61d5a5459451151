// Cuts hot code into runs of instructions and gives each run its template.
#include "jit/stream/superinstructions.h"

#include <vector>

#include "jit/templates/template_table.h"
#include "vm/address_space.h"

namespace jmmvm {
namespace {

bool has_countdown(const Shape& shape) {
    return shape.operation == Operation::kMethodEntry || shape.operation == Operation::kLoopHead;
}

// From a loop's head to its last branch back there.
std::span<Site> body_of_loop(Stream& stream, Site& head) {
    Site* last = &head;
    for (Site& site : std::span(&head, stream.sites.data() + stream.sites.size())) {
        const bool jumps = site.shape.operation == Operation::kBranch || site.shape.operation == Operation::kGoto;
        if (jumps && stream.instruction(site)[site.shape.data_position(0)] == low_address(stream.instruction(head))) {
            last = &site;
        }
    }
    return {&head, last + 1};
}

// The longest run that starts with the first of the sites. It is empty if that one has never run.
Run run_at(std::span<const Site> sites) {
    Run run;
    for (const Site& site : sites) {
        if (run.length == Run::kMaxLength || site.shape.is(Variant::kUnlinked)) break;
        run.shapes[run.length++] = site.shape;
        if (!site.shape.falls_through()) break;
    }
    return run;
}

// Runs start wherever control arrives by a dispatch: at a jump's target, and behind another run.
void join_runs(Stream& stream, std::span<Site> sites) {
    std::vector<bool> starts_run(sites.size() + 1);
    starts_run[0] = true;
    for (size_t index = 0; index < sites.size(); ++index) {
        if (!starts_run[index] && !sites[index].is_target) continue;
        const Run run = run_at(sites.subspan(index));
        if (run.length == 0) continue;
        starts_run[index + run.length] = true;
        if (run.length > 1 && has_room_for_superinstructions()) stream.set_template(sites[index], template_for(run));
    }
}

}  // namespace

void form_superinstructions(const Frame& frame) {
    const MutexGuard guard(stream_mutex());
    Stream& stream = Stream::of(*frame.method);
    Site& hot = stream.site_at(frame.pc);
    if (!hot.shape.is(Variant::kCounting)) return;  // Another thread came first.

    const std::span<Site> sites =
        hot.shape.operation == Operation::kLoopHead ? body_of_loop(stream, hot) : stream.sites;
    for (Site& site : sites) {
        if (!site.shape.is(Variant::kCounting)) continue;
        site.shape.variant = Variant::kPlain;
        stream.set_template(site, template_for(site.shape));
    }
    if (is_kept_whole(*frame.method)) return;
    join_runs(stream, sites);
    stream.has_superinstructions = true;
}

void restart_countdowns(Stream& stream) {
    if (!stream.has_superinstructions) return;
    stream.has_superinstructions = false;
    for (Site& site : stream.sites) {
        if (!has_countdown(site.shape) || site.shape.is(Variant::kCounting)) continue;
        site.shape.variant = Variant::kCounting;
        stream.instruction(site)[site.shape.data_position(0)] = kWarmUp;
        stream.set_template(site, template_for(site.shape));
    }
}

}  // namespace jmmvm
