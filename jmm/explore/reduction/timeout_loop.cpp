#include "jmm/explore/reduction/timeout_loop.h"

#include <algorithm>
#include <bit>
#include <string_view>

#include "jmm/core/execution.h"
#include "jmm/explore/states/hashing.h"
#include "jmm/explore/states/thread_hashing.h"
#include "jmm/library/code_kinds.h"
#include "jmm/library/jdk_classes.h"
#include "jmm/liveness/library_waits.h"
#include "jmm/liveness/standstill.h"
#include "runtime/classes/class_loader.h"
#include "runtime/frames/stack_walk.h"
#include "runtime/threads/thread_object.h"
#include "vm/bytecode/instruction.h"

namespace jmmvm::jmm {
namespace {

constexpr size_t kMostStates = 4;
constexpr size_t kMostAccesses = 8192;
// A loop that makes more garbage than this may be waiting for a collection.
constexpr ptrdiff_t kMostAllocatedBytes = 16'384;

bool has_other_timeout(const ModelThread& thread) {
    return std::ranges::any_of(execution.threads, [&](const ModelThread* other) {
        if (other == &thread || !other->is_blocked() || other->deadline.is_never()) return false;
        // One that waits for something outside the VM, such as a child process, counts as runnable in Java.
        const JavaThread& java = *other->java;
        return other->is_modelled() || works_for_program(*other) ||
               (java.thread_object != nullptr && thread_status(java) == ThreadStatus::kRunnable);
    });
}

bool is_at_programs_jump(const Frame& frame) {
    return kind_of(frame) == CodeKind::kProgram && frame.method->kind == MethodKind::kBytecode &&
           !is_invoke(Instruction(frame.method->code->bytecode, bytecode_index(frame)).opcode());
}

// While the program has one thread, nobody tells the hasher which static fields it uses. So all of them count.
void add_all_statics(HeapHasher& heap) {
    for (const Class* klass = newest_class(); klass != nullptr; klass = klass->previously_loaded) {
        if (klass->mirror == nullptr) continue;
        for (const uint32_t offset : klass->static_reference_offsets)
            heap.note_jdk_static({klass->mirror, offset, BasicType::kReference}, false);
    }
}

uint64_t hash_of_all_statics() {
    uint64_t hash = 0;
    for (const Class* klass = newest_class(); klass != nullptr; klass = klass->previously_loaded) {
        if (klass->mirror == nullptr || kind_of(*klass) == CodeKind::kProgram) continue;  // The hasher has those.
        for (const Field& field : klass->fields) {
            if (field.flags.is_static())
                hash = combine(hash, Variable{klass->mirror, field.offset, storage_type(field.type)}.in_heap());
        }
    }
    return hash;
}

}  // namespace

void TimeoutLoopDetector::timed_out(const ModelThread& thread) {
    may_move(thread);
    thread_ = &thread;
    ++timeouts_;
    if (timeouts_ >= kTimeoutsBeforeWatching && std::has_single_bit(timeouts_))
        wants_watch_ = !execution.options.has_version1_rules() && !has_other_timeout(thread);
    if (!watch_) return;
    watch_->has_timed_out = true;
    watch_->where = program_location(thread.java->top_frame);
    watch_->wait = library_wait_of(*thread.java);
}

void TimeoutLoopDetector::accessed(const ObservedAccess& access) {
    if (!watch_) return;
    if (access.variable.base == nullptr || access.variable.is_native || watch_->accesses.size() == kMostAccesses)
        return watch_.reset();
    if (!is_private(access.variable.base)) watch_->accesses.push_back(access);
}

void TimeoutLoopDetector::clock_read(const Frame& native) {
    if (thread_ == nullptr) return;
    if (native.caller->is_entry() || !only_measures_timeouts(*native.caller->method->holder) ||
        native.method->name() != "nanoTime")
        forget();
}

void TimeoutLoopDetector::forget() {
    thread_ = nullptr;
    timeouts_ = 0;
    wants_watch_ = false;
    watch_.reset();
}

std::optional<LoopProof> TimeoutLoopDetector::poll(const ModelThread& thread) {
    if (&thread != thread_) return std::nullopt;
    const Frame& top = *thread.java->top_frame;
    // That frame has returned, so the loop is further out.
    if (watch_ && &top < watch_->frame) {
        watch_.reset();
        wants_watch_ = true;
    }
    if ((!wants_watch_ && !watch_) || !is_at_programs_jump(top)) return std::nullopt;
    if (std::exchange(wants_watch_, false)) {
        watch_.emplace(Watch{&top, thread.java->tlab.top});
        add_all_statics(watch_->heap);
    }
    if (&top != watch_->frame || !std::exchange(watch_->has_timed_out, false)) return std::nullopt;

    const ptrdiff_t allocated = thread.java->tlab.top - watch_->allocated_up_to;
    const std::optional<uint64_t> state =
        allocated >= 0 && allocated <= kMostAllocatedBytes ? hash_of_state(thread) : std::nullopt;
    std::optional<LoopProof> found;
    if (state && std::ranges::count(watch_->states, *state) != 0) found = proof();
    if (state) watch_->states.push_back(*state);
    if (!state || found || watch_->states.size() == kMostStates) watch_.reset();
    return found;
}

// The other threads' stacks do not change, since they do not run.
std::optional<uint64_t> TimeoutLoopDetector::hash_of_state(const ModelThread& thread) {
    HeapHasher& heap = watch_->heap;
    heap.begin(false);
    const std::optional<uint64_t> stack = hash_of_thread(thread, heap);
    if (!stack) return std::nullopt;
    while (heap.hash_next().object != nullptr) {
    }
    return combine(*stack, heap.total(), hash_of_all_statics(), thread.java->hash_state);
}

LoopProof TimeoutLoopDetector::proof() const {
    LoopProof proof;
    proof.where = watch_->where;
    proof.timed_wait = watch_->wait;
    proof.sleeps = true;
    for (const ObservedAccess& access : watch_->accesses) {
        if (access.is_write && std::ranges::count(proof.written, location_of(access.variable)) == 0)
            proof.written.push_back(location_of(access.variable));
    }
    for (const ObservedAccess& access : watch_->accesses) {
        const auto is_here = [&](Variable other) { return other.address() == access.variable.address(); };
        const auto is_known = [&](const LoopRead& read) {
            return is_here(read.variable) && read.value == access.found;
        };
        const auto writes = [&](const ObservedAccess& other) { return other.is_write && is_here(other.variable); };
        if (access.is_write || std::ranges::any_of(proof.reads, is_known)) continue;
        // What the loop writes itself is part of the state that has come back.
        const bool is_stale =
            access.is_modelled && access.mode == AccessMode::kPlain && access.found != access.variable.in_heap();
        const bool is_own = std::ranges::any_of(watch_->accesses, writes);
        const Site& site = site_of(access.site);
        proof.reads.push_back(
            {.variable = access.variable,
             .mode = access.mode,
             .is_modelled = access.is_modelled,
             .value = is_own ? std::nullopt : std::optional(access.found),
             .where = site.stack.empty() ? proof.where : site.in_program(),
             .decides = !is_own && site.is_programs_own && (is_stale || !access.variable.is_reference())});
    }
    return proof;
}

}  // namespace jmmvm::jmm
