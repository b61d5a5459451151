// Cuts hot code into runs of instructions and gives each run its template.
#include "jit/template/stream/superinstructions.h"

#include <vector>

#include "jit/template/generators/template_table.h"
#include "jit/template/stream/run.h"

namespace jmmvm::jit {
namespace {

bool has_countdown(const Shape& shape) {
    return shape.operation == Operation::kMethodEntry || shape.operation == Operation::kLoopHead;
}

// From a loop's head to its last branch back there.
std::span<Site> body_of_loop(Stream& stream, Site& head) {
    Site* last = &head;
    for (Site& site : std::span(&head, stream.sites.data() + stream.sites.size())) {
        if (stream.jumps_to(site, head)) last = &site;
    }
    return {&head, last + 1};
}

// A run goes on through a jump's target, which has a run of its own, only while it is this short.
constexpr size_t kMaxLengthAtTarget = 6;

// The longest run that starts with the first of the sites. It is empty if that one has never run.
std::span<const Site> run_at(std::span<const Site> sites) {
    size_t length = 0;
    for (const Site& site : sites) {
        if (length == kMaxRunLength || site.shape.is(Variant::kUnlinked)) break;
        if (length > 0 && site.shape.operation == Operation::kLoopHead) break;
        if (length > kMaxLengthAtTarget && site.is_target) break;
        ++length;
        if (!site.shape.falls_through()) break;
    }
    return sites.first(length);
}

// Runs start wherever control arrives by a dispatch: at a jump's target, behind another run, and behind a shortcut that
// makes a real call for other receivers.
void join_runs(Stream& stream, std::span<Site> sites) {
    std::vector<bool> starts_run(sites.size() + 1);
    starts_run[0] = true;
    for (size_t index = 0; index < sites.size(); ++index) {
        const Site& site = sites[index];
        if (site.shape.has_shortcut() && site.shape.dispatches()) starts_run[index + 1] = true;
        if (!starts_run[index] && !site.is_target) continue;
        const std::span<const Site> run = run_at(sites.subspan(index));
        if (run.empty()) continue;
        starts_run[index + run.size()] = true;
        if (run.size() > 1 && has_room_for_optional_code()) {
            stream.set_template(site, template_for(plan_run(stream, run)));
        }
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
    join_runs(stream, sites);
    stream.has_superinstructions = true;
}

void restart_countdowns(Stream& stream) {
    if (!stream.has_superinstructions) return;
    stream.has_superinstructions = false;
    for (Site& site : stream.sites) {
        if (!has_countdown(site.shape) || site.shape.is(Variant::kCounting)) continue;
        site.shape.variant = Variant::kCounting;
        if (!is_profiling()) stream.instruction(site)[site.shape.data_position(kCountdown)] = kWarmUp;
        stream.set_template(site, template_for(site.shape));
    }
}

}  // namespace jmmvm::jit
