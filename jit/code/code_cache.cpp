#include "jit/code/code_cache.h"

#include <sys/mman.h>

#include <algorithm>
#include <map>

#include "runtime/threads/mutex.h"
#include "vm/heap/root_visitor.h"
#include "vm/objects/metadata.h"

namespace jmmvm::jit {
namespace {

// Code is handed out in granules, and a table says whose each one is. That makes code_at one load, without a lock.
constexpr size_t kGranule = 64;
constexpr size_t kRootsPerChunk = 256;

Mutex mutex;
CompiledMethod** owners = nullptr;
auto& free_ranges = *new std::map<uintptr_t, size_t>;  // By start. No two adjoin. Daemon threads outlive destructors.
auto& root_chunks = *new std::vector<std::span<Object*>>;
auto& free_roots = *new std::vector<Object**>;

bool map_code_cache() {
    void* table = mmap(nullptr, kCodeCacheRegion.size / kGranule * sizeof(void*), PROT_READ | PROT_WRITE,
                       MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    if (table == MAP_FAILED || !map_region(kCodeCacheRegion) ||
        mprotect(from_low_address<void>(kCodeCacheRegion.start), kCodeCacheRegion.size,
                 PROT_READ | PROT_WRITE | PROT_EXEC) != 0) {
        return false;
    }
    owners = static_cast<CompiledMethod**>(table);
    free_ranges[kCodeCacheRegion.start] = kCodeCacheRegion.size;
    return true;
}

void set_owner(uintptr_t start, size_t size, CompiledMethod* owner) {
    std::fill_n(owners + (start - kCodeCacheRegion.start) / kGranule, size / kGranule, owner);
}

void add_free_range(uintptr_t start, size_t size) {
    if (const auto next = free_ranges.find(start + size); next != free_ranges.end()) {
        size += next->second;
        free_ranges.erase(next);
    }
    const auto after = free_ranges.lower_bound(start);
    if (after != free_ranges.begin() && std::prev(after)->first + std::prev(after)->second == start) {
        std::prev(after)->second += size;
    } else {
        free_ranges[start] = size;
    }
}

}  // namespace

bool allocate_code(CompiledMethod& compiled, size_t size, size_t capacity) {
    const MutexGuard guard(mutex);
    static const bool is_mapped = map_code_cache();
    const size_t taken = align_up(size, kGranule);
    const auto fit = std::ranges::find_if(free_ranges, [&](const auto& range) { return range.second >= taken; });
    if (!is_mapped || fit == free_ranges.end() || fit->first + taken > kCodeCacheRegion.start + capacity) return false;
    const auto [start, room] = *fit;
    free_ranges.erase(fit);
    if (room > taken) free_ranges[start + taken] = room - taken;
    set_owner(start, taken, &compiled);
    compiled.code = {reinterpret_cast<uint8_t*>(start), size};
    return true;
}

void free_code(CompiledMethod& compiled) {
    const MutexGuard guard(mutex);
    for (Object** root : compiled.roots) {
        *root = nullptr;
        free_roots.push_back(root);
    }
    if (compiled.code.empty()) return;
    const size_t taken = align_up(compiled.code.size(), kGranule);
    set_owner(low_address(compiled.code.data()), taken, nullptr);
    add_free_range(low_address(compiled.code.data()), taken);
}

CompiledMethod* code_at(uintptr_t address) {
    if (!kCodeCacheRegion.contains(address) || owners == nullptr) return nullptr;
    return owners[(address - kCodeCacheRegion.start) / kGranule];
}

Object** add_constant_root(Object* object) {
    const MutexGuard guard(mutex);
    if (free_roots.empty()) {
        for (Object*& root : root_chunks.emplace_back(new_metadata_array<Object*>(kRootsPerChunk))) {
            free_roots.push_back(&root);
        }
    }
    Object** root = free_roots.back();
    free_roots.pop_back();
    *root = object;
    return root;
}

// Needs no lock: only a running thread changes the roots, and the world is stopped.
void visit_constant_roots(RootVisitor& visitor) {
    for (const std::span<Object*> chunk : root_chunks) {
        for (Object*& root : chunk) {
            if (root != nullptr) visitor.visit(root);
        }
    }
}

}  // namespace jmmvm::jit
