#include "jmm/core/sites.h"

#include <algorithm>

#include "jmm/core/execution.h"
#include "jmm/core/names.h"
#include "jmm/library/code_kinds.h"
#include "jmm/sync/read_locks.h"
#include "jmm/sync/synchronization.h"
#include "runtime/frames/stack_walk.h"
#include "vm/objects/class.h"

namespace jmmvm::jmm {
namespace {

constexpr size_t kMostFrames = 12;
constexpr size_t kMostFramesSearched = 64;
// A program may have any number of distinct stacks and locks. Beyond this many sites, new ones keep neither.
constexpr size_t kMostDetailedSites = 200'000;

uint64_t mix(uint64_t hash, uint64_t value) {
    hash = (hash ^ value) * 0x9e37'79b9'7f4a'7c15;
    return hash ^ (hash >> 32);
}

template <typename Action>
void for_each_recorded_frame(const ModelThread& thread, bool is_detailed, Action action) {
    size_t depth = 0;
    bool has_reached_program = false;
    for (const Frame& frame : JavaFrames(*thread.java)) {
        const bool is_programs = kind_of(frame) == CodeKind::kProgram;
        // However deep the library goes, the program's line and the call that it made are kept.
        const bool is_called_by_it = frame.caller != nullptr && kind_of(*frame.caller) == CodeKind::kProgram;
        if (depth < kMostFrames || is_programs || is_called_by_it) action(frame);
        has_reached_program |= is_programs;
        ++depth;
        if (depth == kMostFramesSearched || (has_reached_program && (!is_detailed || depth >= kMostFrames))) return;
    }
}

template <typename Action>
void for_each_held_lock(const ModelThread& thread, Action action) {
    const std::span<LockRecord> records = thread.java->locks.records();
    for (const LockRecord& record : records.last(std::min(records.size(), kMostFrames))) {
        if (record.object != nullptr) action(record.object);
    }
    for (const KeptObject& synchronizer : thread.owned_synchronizers) action(synchronizer.get());
}

template <typename Action>
void for_each_read_lock(const ModelThread& thread, Action action) {
    const Object* thread_object = thread.java->thread_object;
    for (const KeptObject& kept : thread.read_synchronizers) {
        if (holds_read_lock(thread_object, kept.get()) && owner_of_synchronizer(kept.get()) != thread_object)
            action(kept.get());
    }
}

bool is_in_programs_code(const ModelThread& thread) {
    Frame* top = thread.java->top_frame;
    if (top == nullptr) return false;
    // The natives of Object and Thread act for their callers too.
    if (!top->is_entry() && top->method->kind == MethodKind::kNative) top = top->caller;
    return kind_of(acting_frame(*top)) == CodeKind::kProgram;
}

Site describe(const ModelThread& thread, AccessMode mode, bool is_detailed) {
    Site site{.stack = {}, .locks = {}, .mode = mode, .is_programs_own = is_in_programs_code(thread)};
    for_each_recorded_frame(thread, is_detailed, [&](const Frame& frame) {
        if (!frame.method->is_hidden()) site.stack.push_back({frame.method, bytecode_index(frame)});
    });
    if (!is_detailed) return site;
    for_each_held_lock(thread, [&](Object* lock) {
        std::string name = name_of_lock(lock);
        if (std::ranges::find(site.locks, name) == site.locks.end()) site.locks.push_back(std::move(name));
    });
    for_each_read_lock(thread, [&](Object* lock) { site.read_locks.push_back(name_of_lock(lock)); });
    return site;
}

SiteId find_or_record(const ModelThread& thread, AccessMode mode, bool is_detailed) {
    uint64_t hash = mix(static_cast<uint64_t>(mode) + 1, is_detailed ? 2 : 1);
    for_each_recorded_frame(thread, is_detailed, [&](const Frame& frame) {
        hash = mix(mix(hash, reinterpret_cast<uintptr_t>(frame.pc)), reinterpret_cast<uintptr_t>(frame.method));
    });
    if (is_detailed) for_each_held_lock(thread, [&](Object* lock) { hash = mix(hash, shadow_of(lock).serial); });
    if (is_detailed)
        for_each_read_lock(thread, [&](Object* lock) { hash = mix(mix(hash, 0), shadow_of(lock).serial); });

    auto& [sites, site_by_hash, recent_sites] = execution.sites;
    Sites::Cached& cached = recent_sites[hash % recent_sites.size()];
    if (cached.hash == hash) return cached.id;
    auto found = site_by_hash.find(hash);
    if (found == site_by_hash.end()) {
        if (is_detailed && sites.size() > kMostDetailedSites) return find_or_record(thread, mode, false);
        found = site_by_hash.emplace(hash, static_cast<SiteId>(sites.size())).first;
        sites.push_back(describe(thread, mode, is_detailed));
    }
    cached = {hash, found->second};
    return cached.id;
}

}  // namespace

CodeLocation Site::in_program() const {
    const auto own = std::ranges::find_if(
        stack, [](CodeLocation place) { return kind_of(*place.method->holder) == CodeKind::kProgram; });
    if (own != stack.end()) return *own;
    return stack.empty() ? CodeLocation{} : stack.front();
}

std::vector<std::string> Site::all_locks() const {
    std::vector<std::string> all = locks;
    for (const std::string& lock : read_locks) all.push_back("the read lock of " + lock);
    return all;
}

SiteId current_site(const ModelThread& thread, AccessMode mode) {
    return find_or_record(thread, mode, execution.options.report_races);
}

const Site& site_of(SiteId id) { return execution.sites.all[static_cast<size_t>(id)]; }

}  // namespace jmmvm::jmm
