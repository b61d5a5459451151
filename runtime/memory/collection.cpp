// Decides when to collect, stops the world for it, and shows the heap the VM's roots.
#include "runtime/memory/collection.h"

#include <fmt/format.h>

#include <array>
#include <cstdio>

#include "runtime/classes/unloading.h"
#include "runtime/jdk/known.h"
#include "runtime/log.h"
#include "runtime/management/memory_history.h"
#include "runtime/memory/heap_statistics.h"
#include "runtime/memory/pending_references.h"
#include "runtime/memory/reachability.h"
#include "runtime/memory/root_tables.h"
#include "runtime/memory/stress_schedule.h"
#include "runtime/memory/vm_heap.h"
#include "runtime/model_hooks.h"
#include "runtime/threads/safepoint.h"
#include "runtime/threads/scheduler.h"
#include "runtime/vm_options.h"
#include "vm/heap/heap.h"

namespace jmmvm::inline runtime {
namespace {

// With less than this share of the heap free after a full collection, soft references are cleared.
constexpr size_t kShortOfMemoryRatio = 16;
// With less than this, the program would do little but collect. The rest is room for the error and its stack trace.
constexpr size_t kOutOfMemoryRatio = 64;
// Stopping a thread and finding its stack, in the units of YoungOutcome::work.
constexpr size_t kWorkPerThread = 4 * kKilobyte;

const KnownClass kClassLoader{"java/lang/ClassLoader"};

StressSchedule stress;
std::atomic<int64_t> bytes_of_ended_threads = 0;
std::array<CollectionTotals, 2> totals;

CollectionTotals& totals_of(CollectionKind kind) { return totals[static_cast<size_t>(kind)]; }

// The world stands still for as long as this exists.
class Pause final : public RootSet {
public:
    Pause(const LockedThreads& threads, std::string_view cause) : threads_(threads), stop_(threads), cause_(cause) {
        // Eden is about to be emptied. A thread that has gone quiet gets a smaller buffer next time.
        for (JavaThread* thread : threads_.all()) {
            thread->heap_bytes_taken = allocated_bytes(*thread);
            thread->tlab = {.next_size = thread->tlab.next_size / 4};
        }
    }
    Pause(const Pause&) = delete;
    Pause& operator=(const Pause&) = delete;
    ~Pause() override { announce_pending_references(); }

    size_t collect_young() {
        size_t work = 0;
        measure(CollectionKind::kYoung, [&] { work = vm_heap().collect_young(*this); });
        return work + threads_.all().size() * kWorkPerThread;
    }

    void collect_fully(SoftReferences soft, size_t wanted = 0) {
        if (model_hooks != nullptr) model_hooks->full_collection_starts();
        measure(CollectionKind::kFull, [&] {
            vm_heap().collect_fully(*this, soft, wanted);
            unload_dead_classes(threads_);
        });
    }

    void visit_strong(RootVisitor& visitor) override { visit_strong_roots(threads_, visitor); }

    void visit_weak(RootVisitor& visitor) override { visit_weak_roots(visitor); }

    void visit_locked(RootVisitor& visitor) override {
        for (JavaThread* thread : threads_.all()) {
            for (LockRecord& record : thread->locks.records()) visitor.visit(record.object);
        }
    }

    void visit_class_roots(RootVisitor& visitor) override { runtime::visit_class_roots(visitor); }
    void visit_code_in_use(RootVisitor& visitor) override { runtime::visit_code_in_use(threads_, visitor); }

    const Field* loader_metadata_field() const override {
        const Class* klass = kClassLoader.if_loaded();
        return klass == nullptr ? nullptr : &*std::ranges::find(klass->fields, "vmData", &Field::name);
    }

private:
    template <typename Collect>
    void measure(CollectionKind kind, Collect collect) {
        const size_t used_before = vm_heap().generations().used();
        const int64_t start = scheduler().monotonic_nanos();
        CollectionRecord record = begin_collection_record(kind, cause_);
        collect();
        end_collection_record(record);
        const int64_t nanos = scheduler().monotonic_nanos() - start;
        if (vm_options().memory.log_collections) log(kind, used_before, nanos);
        ++totals_of(kind).count;
        totals_of(kind).nanos += nanos;
    }

    void log(CollectionKind kind, size_t used_before, int64_t nanos) const {
        const SpaceUsage after = heap_usage();
        log_line(fmt::format("[gc] GC({}) Pause {} ({}) {}K->{}K({}K) {:.3f}ms",
                             totals_of(CollectionKind::kYoung).count + totals_of(CollectionKind::kFull).count,
                             kind == CollectionKind::kYoung ? "Young" : "Full", cause_, used_before / kKilobyte,
                             after.used / kKilobyte, after.committed / kKilobyte,
                             static_cast<double>(nanos) / kNanosPerMilli));
    }

    const LockedThreads& threads_;
    WorldStop stop_;
    std::string_view cause_;
};

bool leaves_less_than(size_t size, size_t ratio) {
    const Heap& heap = vm_heap();
    return heap.generations().used() + size + heap.max_size() / ratio > heap.max_size();
}

// Allocates before the world runs again, so that no other thread can take the room first.
std::byte* collect_and_allocate(JavaThread& thread, size_t size) {
    Heap& heap = vm_heap();
    const LockedThreads threads(thread);
    // Another thread may have collected while this one waited.
    if (std::byte* memory = heap.allocate_shared(size)) return memory;

    Pause pause(threads, "Allocation Failure");
    if (!heap.is_large(size)) {
        pause.collect_young();
        std::byte* memory = heap.is_old_generation_overfull() ? nullptr : heap.allocate_shared(size);
        if (memory != nullptr) return memory;
    }
    pause.collect_fully(SoftReferences::kKeep, size);
    if (heap.kept_soft_referents() && leaves_less_than(size, kShortOfMemoryRatio)) {
        pause.collect_fully(SoftReferences::kClear, size);
    }
    if (leaves_less_than(size, kOutOfMemoryRatio) && !thread.is_making_out_of_memory_error) return nullptr;
    return heap.allocate_shared(size);
}

void collect_for_stress(JavaThread& thread) {
    const LockedThreads threads(thread);
    Pause pause(threads, "Stress");
    size_t work = 0;
    if (stress.is_full_collection_due()) {
        pause.collect_fully(SoftReferences::kKeep);
        work = 4 * vm_heap().generations().used();
    } else {
        work = pause.collect_young();
        if (vm_heap().is_old_generation_overfull()) pause.collect_fully(SoftReferences::kKeep);
    }
    stress.collected(work);
}

std::byte* allocate_under_stress(JavaThread& thread, size_t size) {
    if (!stress.allows_tlabs() || size > StressSchedule::kTlabSize) return vm_heap().allocate_shared(size);
    if (vm_heap().is_large(StressSchedule::kTlabSize)) return vm_heap().allocate_shared(size);
    std::byte* buffer = vm_heap().allocate_shared(StressSchedule::kTlabSize);
    if (buffer != nullptr) thread.tlab = {buffer + size, buffer + StressSchedule::kTlabSize};
    return buffer;
}

}  // namespace

std::byte* allocate_or_collect(JavaThread& thread, size_t size) {
    if (stress.is_on() && stress.is_collection_due()) collect_for_stress(thread);
    const int64_t allocated = allocated_bytes(thread);
    std::byte* memory = stress.is_on() ? allocate_under_stress(thread, size) : vm_heap().allocate(thread.tlab, size);
    if (memory == nullptr) memory = collect_and_allocate(thread, size);
    thread.heap_bytes_taken = allocated + static_cast<int64_t>((memory != nullptr ? size : 0) + thread.tlab.unused());
    return memory;
}

int64_t allocated_bytes(const JavaThread& thread) {
    return thread.heap_bytes_taken - static_cast<int64_t>(thread.tlab.unused());
}

int64_t allocated_bytes_of_ended_threads() { return bytes_of_ended_threads; }

void start_gc_stress() { stress.start(vm_options().memory.gc_stress_interval); }

void retire_tlab(JavaThread& thread) {
    bytes_of_ended_threads += allocated_bytes(thread);
    thread.heap_bytes_taken = 0;
    thread.tlab = {};
}

void collect_fully(JavaThread& thread) {
    unloading_listener().before_explicit_collection(thread);
    {
        const LockedThreads threads(thread);
        Pause pause(threads, "System.gc()");
        pause.collect_fully(SoftReferences::kKeep);
        vm_heap().release_free_memory();
    }
    unloading_listener().after_explicit_collection();
}

void collect_for_metadata(JavaThread& thread, bool is_last_resort) {
    const LockedThreads threads(thread);
    Pause pause(threads, is_last_resort ? "Metadata GC Clear Soft References" : "Metadata GC Threshold");
    pause.collect_fully(is_last_resort ? SoftReferences::kClear : SoftReferences::kKeep);
}

CollectionTotals collection_totals(CollectionKind kind) { return totals_of(kind); }

}  // namespace jmmvm::inline runtime
