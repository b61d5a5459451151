#include "jit/code/code_cache.h"

#include <sys/mman.h>

#include <algorithm>

#include "runtime/classes/unloading.h"
#include "runtime/threads/mutex.h"
#include "vm/heap/root_visitor.h"
#include "vm/objects/metadata.h"
#include "vm/support/free_ranges.h"

namespace jmmvm::jit {
namespace {

// Code is handed out in granules, and a table says whose each one is. That makes code_at one load, without a lock.
constexpr size_t kGranule = 64;
constexpr size_t kRootsPerChunk = 256;

Mutex mutex;
CompiledMethod** owners = nullptr;
auto& free_ranges = *new FreeRanges;  // Daemon threads outlive destructors.
auto& unfinished_code = *new std::vector<const CompiledMethod*>;
auto& root_chunks = *new std::vector<std::span<Object*>>;
auto& free_roots = *new std::vector<Object**>;

bool map_code_cache(size_t capacity) {
    void* table = mmap(nullptr, kCodeCacheRegion.size / kGranule * sizeof(void*), PROT_READ | PROT_WRITE,
                       MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    if (table == MAP_FAILED || !map_region(kCodeCacheRegion) ||
        mprotect(from_low_address<void>(kCodeCacheRegion.start), kCodeCacheRegion.size,
                 PROT_READ | PROT_WRITE | PROT_EXEC) != 0) {
        return false;
    }
    owners = static_cast<CompiledMethod**>(table);
    free_ranges.add(kCodeCacheRegion.start, std::min(capacity, kCodeCacheRegion.size));
    return true;
}

void set_owner(uintptr_t start, size_t size, CompiledMethod* owner) {
    std::fill_n(owners + (start - kCodeCacheRegion.start) / kGranule, size / kGranule, owner);
}

}  // namespace

void begin_code(CompiledMethod& compiled) {
    depend_on(compiled, compiled.method);
    const MutexGuard guard(mutex);
    unfinished_code.push_back(&compiled);
}

void finish_code(CompiledMethod& compiled) {
    const MutexGuard guard(mutex);
    std::erase(unfinished_code, &compiled);
}

bool allocate_code(CompiledMethod& compiled, size_t size, size_t capacity) {
    const MutexGuard guard(mutex);
    static const bool is_mapped = map_code_cache(capacity);
    const size_t taken = align_up(size, kGranule);
    const std::optional<uintptr_t> start = is_mapped ? free_ranges.take(taken) : std::nullopt;
    if (!start) return false;
    set_owner(*start, taken, &compiled);
    compiled.code = {reinterpret_cast<uint8_t*>(*start), size};
    return true;
}

void free_code(CompiledMethod& compiled) {
    finish_code(compiled);
    const MutexGuard guard(mutex);
    for (Object** root : compiled.roots) {
        *root = nullptr;
        free_roots.push_back(root);
    }
    if (compiled.code.empty()) return;
    const size_t taken = align_up(compiled.code.size(), kGranule);
    set_owner(low_address(compiled.code.data()), taken, nullptr);
    free_ranges.add(low_address(compiled.code.data()), taken);
}

CompiledMethod* code_at(uintptr_t address) {
    if (!kCodeCacheRegion.contains(address) || owners == nullptr) return nullptr;
    return owners[(address - kCodeCacheRegion.start) / kGranule];
}

Object** add_constant_root(CompiledMethod& compiled, Object* object) {
    const MutexGuard guard(mutex);
    if (free_roots.empty()) {
        for (Object*& root : root_chunks.emplace_back(new_metadata_array<Object*>(kRootsPerChunk))) {
            free_roots.push_back(&root);
        }
    }
    Object** root = free_roots.back();
    free_roots.pop_back();
    *root = object;
    return compiled.roots.emplace_back(root);
}

void depend_on(CompiledMethod& compiled, const void* metadata) {
    Object* anchor = anchor_of(metadata);
    if (anchor != nullptr && std::ranges::none_of(compiled.roots, [&](Object** root) { return *root == anchor; })) {
        add_constant_root(compiled, anchor);
    }
}

// Needs no lock: only a running thread changes the roots, and the world is stopped.
void visit_constant_roots(RootVisitor& visitor) {
    for (const std::span<Object*> chunk : root_chunks) {
        for (Object*& root : chunk) {
            if (root != nullptr) visitor.visit(root);
        }
    }
}

void visit_roots_of_unfinished_code(RootVisitor& visitor) {
    for (const CompiledMethod* compiled : unfinished_code) {
        for (Object** root : compiled->roots) visitor.visit(*root);
    }
}

}  // namespace jmmvm::jit
