#include "jmm/explore/reduction/spin_detector.h"

#include <algorithm>
#include <bit>
#include <map>
#include <ranges>
#include <span>

#include "jmm/library/code_kinds.h"
#include "jmm/library/trusted_classes.h"
#include "jmm/sync/synchronization.h"
#include "runtime/frames/stack_walk.h"
#include "runtime/jdk/members.h"
#include "runtime/threads/thread_object.h"
#include "vm/bytecode/instruction.h"

namespace jmmvm::jmm {
namespace {

constexpr size_t kLongestLog = 8192;
constexpr uint64_t kRoundsBeforeProvingLocalLoop = 1024;
constexpr uint64_t kCountedRounds = 16;
constexpr int64_t kFirstHurryNanos = 100'000;
constexpr uint64_t kMostHurryDoublings = 30;

// The head of the loop, if the frame is at a backward branch.
std::optional<uint32_t> loop_head(const Frame& frame) {
    const Instruction instruction(frame.method->code->bytecode, bytecode_index(frame));
    const bool jumps = instruction.flow() == Flow::kBranch || instruction.flow() == Flow::kGoto;
    return jumps ? std::optional(instruction.branch_target()) : std::nullopt;
}

std::span<const Bits> locals_of(Frame& frame) {
    return {reinterpret_cast<const Bits*>(frame.slots()), frame.method->code->max_locals};
}

// Where an unmodelled native method finds its answer.
std::optional<Variable> observed_by(const Operation& operation) {
    if (operation.place.shadow == nullptr) return std::nullopt;
    Object* object = operation.place.shadow->object;
    switch (operation.kind) {
        case OperationKind::kCheckAlive:
        case OperationKind::kTimedJoin: return liveness_of(object);
        case OperationKind::kObserveThread:
            return Variable{thread_fields(object), jdk::kThreadStatus.offset(), BasicType::kInt};
        case OperationKind::kCountThreads: return Variable{object, jdk::kGroupThreadCount.offset(), BasicType::kInt};
        default: return std::nullopt;
    }
}

}  // namespace

void SpinDetector::accessed(const ObservedAccess& access) {
    if (rounds_.empty() || access.variable.base == nullptr) return had_effect();
    if (log_.size() == kLongestLog) {
        // The loops go on being counted, but their current rounds can no longer be judged.
        log_.clear();
        for (Round& round : rounds_) round.log_size = round.anchor.log_size = 0;
        had_effect();
    }
    log_.push_back(access);
}

void SpinDetector::performed(const ModelThread& thread, const Operation& operation) {
    using enum OperationKind;
    const OperationKind kind = operation.kind;
    if (kind != kYield) ++counts_.operations;
    if (kind == kWait) ++counts_.waits;
    if (kind == kStart || kind == kPark || kind == kInterrupt || kind == kManagePool || kind == kInitialize)
        had_effect();
    if (rounds_.empty()) return;
    // An interrupt would end each of these, so a loop that has one also watches the thread's flag.
    const bool is_interruptible =
        kind == kSleep || kind == kWait || kind == kTimedJoin || kind == kTimedPark || kind == kSynchronize;
    if (is_interruptible && !execution.options.has_version1_rules()) {
        const Variable flag = interrupted_field_of(*thread.java);
        accessed({flag, AccessMode::kVolatile, false, false, flag.in_heap(), flag.in_heap(), SiteId::kNone});
        if (flag.in_heap() != 0) had_effect();  // It clears the flag and throws.
    }
    if (kind == kEnter) {
        accessed({{operation.place.shadow->object, 0, BasicType::kVoid}, AccessMode::kVolatile, false, true, 0, 0, {}});
    } else if (const std::optional<Variable> variable = observed_by(operation)) {
        const Bits value = variable->in_heap();
        accessed({*variable, AccessMode::kVolatile, false, false, value, value, current_site(thread)});
    }
}

void SpinDetector::forget() {
    rounds_.clear();
    log_.clear();
}

uint64_t SpinDetector::hash_of_idle_rounds() const {
    uint64_t hash = 0;
    for (const Round& round : rounds_) {
        if (!round.is_librarys && round.counts.effects == counts_.effects) hash = hash * 65'537 + round.head + 1;
    }
    return hash;
}

SpinDetector::Round& SpinDetector::round_of(const Frame& frame, uint32_t head) {
    while (!rounds_.empty() && rounds_.back().frame == &frame && rounds_.back().head > head) rounds_.pop_back();
    if (rounds_.empty() || rounds_.back().frame != &frame || rounds_.back().head != head)
        rounds_.push_back({{}, &frame, head, is_in_concurrent_package(*frame.method->holder)});
    return rounds_.back();
}

std::optional<SpinDetector::Spin> SpinDetector::poll(const ModelThread& thread, int64_t& time) {
    Frame& frame = *thread.java->top_frame;
    // Every call is polled, so the loops of a frame that has returned go before another can take its place.
    while (!rounds_.empty() && rounds_.back().frame > &frame) rounds_.pop_back();
    if (rounds_.empty()) log_.clear();
    const std::optional<uint32_t> head = frame.method->kind == MethodKind::kBytecode ? loop_head(frame) : std::nullopt;
    if (!head) return std::nullopt;

    Round& round = round_of(frame, *head);
    std::optional<Spin> spin = round.number != 0 ? judge(thread, round, time) : std::nullopt;
    if (spin && !execution.options.has_version1_rules()) {
        spin->proof.has_steps = counts_.operations != round.anchor.counts.operations;
    }
    ++round.number;
    const bool moves_anchor = execution.options.has_version1_rules() || std::has_single_bit(round.number) ||
                              counts_.effects != round.anchor.counts.effects;
    if (rounds_.size() == 1 && moves_anchor) log_.clear();
    const std::span<const Bits> locals = locals_of(frame);
    round.locals.assign(locals.begin(), locals.end());
    round.counts = counts_;
    round.log_size = log_.size();
    round.allocated_up_to = thread.java->tlab.top;
    if (moves_anchor) round.anchor = round;
    return spin;
}

std::optional<SpinDetector::Spin> SpinDetector::judge(const ModelThread& thread, const Round& round,
                                                      int64_t& time) const {
    const bool reads_clock = counts_.clock_reads != round.counts.clock_reads;
    const bool waits = counts_.waits != round.counts.waits;
    const bool is_shared = counts_.operations != round.counts.operations;
    const bool keeps_locals = std::ranges::equal(round.locals, locals_of(*thread.java->top_frame));
    if (counts_.effects == round.counts.effects && keeps_locals && !reads_clock) {
        if (std::optional<LoopProof> proof = prove_idle(thread, round)) return Spin{std::move(*proof), waits};
    }
    const Mark& anchor = round.anchor;
    if (counts_.effects == anchor.counts.effects && counts_.clock_reads == anchor.counts.clock_reads &&
        counts_.waits == anchor.counts.waits && !keeps_locals &&
        std::ranges::equal(anchor.locals, locals_of(*thread.java->top_frame))) {
        if (std::optional<LoopProof> proof = prove_idle(thread, anchor)) return Spin{std::move(*proof), false};
    }
    if (std::has_single_bit(round.number) && round.number >= (is_shared ? 2 : kRoundsBeforeProvingLocalLoop)) {
        // Only what the last round has read counts as known: those reads are what a search can reorder.
        const auto as_last_read = [&](const LoopRead& read) { return last_read(round, read.variable); };
        std::optional<LoopProof> proof = prove_endless(*thread.java, as_last_read);
        // Where the program can tell how many rounds the loop made, the first few numbers are tried.
        const bool wants_more_rounds =
            proof && proof->leaves_count && round.number < kCountedRounds && !execution.options.has_version1_rules();
        if (proof && proof->waits == waits && !wants_more_rounds) return Spin{std::move(*proof), waits};
    }
    const bool is_read_only = std::ranges::none_of(std::span(log_).subspan(round.log_size), &ObservedAccess::is_write);
    if (reads_clock && is_read_only && counts_.effects == round.counts.effects) {
        time += kFirstHurryNanos << std::min(2 * round.number, kMostHurryDoublings);
    }
    return std::nullopt;
}

std::optional<LoopProof> SpinDetector::prove_idle(const ModelThread& thread, const Mark& since) const {
    // What the round has made is garbage if neither the locals nor any older object has changed.
    const auto is_new = [&](const Object* object) {
        const auto* address = reinterpret_cast<const std::byte*>(object);
        const std::byte* top = thread.java->tlab.top;
        return address >= since.allocated_up_to && address < top && top - since.allocated_up_to < ptrdiff_t{kPageSize};
    };
    struct Change {
        Bits before;
        Bits after;
    };
    std::map<const void*, Change> changes;
    LoopProof proof;
    proof.where = program_location(thread.java->top_frame);
    for (const ObservedAccess& access : std::span(log_).subspan(since.log_size)) {
        if (is_new(access.variable.base)) continue;
        if (access.variable.type == BasicType::kVoid) {
            proof.monitors.push_back(access.variable.base);
            continue;
        }
        if (!changes.contains(access.variable.address())) {
            const Site& site = site_of(access.site);
            proof.reads.push_back({.variable = access.variable,
                                   .mode = access.mode,
                                   .is_modelled = access.is_modelled && !access.is_write,
                                   .value = access.found,
                                   .where = site.stack.empty() ? proof.where : site.in_program(),
                                   .decides = !access.is_write && access.site != SiteId::kNone});
        }
        if (access.is_write)
            changes.try_emplace(access.variable.address(), access.found).first->second.after = access.left;
    }
    const auto is_undone = [](const auto& entry) { return entry.second.before == entry.second.after; };
    return std::ranges::all_of(changes, is_undone) ? std::optional(std::move(proof)) : std::nullopt;
}

std::optional<Bits> SpinDetector::last_read(const Round& round, Variable variable) const {
    for (const ObservedAccess& access : std::span(log_).subspan(round.log_size) | std::views::reverse) {
        if (access.variable.address() == variable.address() && access.variable.type == variable.type)
            return access.left;
    }
    return std::nullopt;
}

}  // namespace jmmvm::jmm
