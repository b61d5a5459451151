#include "jmm/explore/workers/checkpoint.h"

#include <fcntl.h>
#include <malloc.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <ucontext.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cinttypes>
#include <cstdio>
#include <cstring>
#include <new>
#include <span>
#include <string_view>
#include <utility>

#include "vm/address_space.h"

namespace jmmvm::jmm {
namespace {

// Beyond these, comparing the pages costs more than a fork.
constexpr size_t kMostSavedPages = 16'384;
constexpr size_t kMostFreshPages = 8'192;
constexpr size_t kMostMappings = 1'024;
constexpr size_t kMallocReserve = 16 * kMegabyte;
constexpr size_t kPagesPerQuery = 8'192;

using Page = std::array<std::byte, kPageSize>;
using MapsText = std::array<char, 128 * kKilobyte>;

template <typename T, size_t kCapacity>
class FixedList {
public:
    bool add(const T& item) {
        if (size_ == kCapacity) return false;
        items_[size_++] = item;
        return true;
    }
    void clear() { size_ = 0; }
    std::span<const T> all() const { return std::span(items_).first(size_); }

private:
    std::array<T, kCapacity> items_;
    size_t size_ = 0;
};

// What a restore cannot undo, and so must find unchanged.
struct Outside {
    size_t mappings_hash;
    int lowest_free_descriptor;
    ino_t standard_output;

    bool operator==(const Outside&) const = default;
};

// It has a mapping of its own, which is not restored. Most of it is never touched.
struct Store {
    std::array<Page, kMostSavedPages> copies;
    FixedList<Page*, kMostSavedPages> saved;  // By address.
    FixedList<Page*, kMostFreshPages> fresh;  // Untouched at the checkpoint, and so zero then.
    FixedList<Region, kMostMappings> mappings;
    Outside outside;
    std::pair<pid_t, long> faults_at_last_scan{};
    bool is_whole = false;
    bool has_been_restored = false;
    ucontext_t saved_context;
    ucontext_t restoring_context;
    std::array<std::byte, 64 * kKilobyte> restoring_stack;
    MapsText maps;
    std::array<uint64_t, kPagesPerQuery> answers;
};

Store* store = nullptr;

// Empty if it cannot be read whole. It ends with a null.
std::string_view read_maps() {
    const int file = open("/proc/self/maps", O_RDONLY | O_CLOEXEC);
    size_t size = 0;
    for (ssize_t count = 1; count > 0; size += std::max<ssize_t>(count, 0)) {
        count = read(file, store->maps.data() + size, store->maps.size() - size);
    }
    close(file);
    if (size == store->maps.size()) return {};
    store->maps[size] = '\0';
    return {store->maps.data(), size};
}

Outside look_outside() {
    const int lowest_free = dup(STDOUT_FILENO);
    close(lowest_free);
    struct stat output{};
    fstat(STDOUT_FILENO, &output);
    return {std::hash<std::string_view>()(read_maps()), lowest_free, output.st_ino};
}

// Calls visit(first page, count) for pieces of the mapping that fit Store::answers, until it returns false.
template <typename Visitor>
bool for_each_piece(Region mapping, Visitor visit) {
    for (uintptr_t start = mapping.start; start < mapping.end(); start += kPagesPerQuery * kPageSize) {
        if (!visit(reinterpret_cast<Page*>(start), std::min(kPagesPerQuery, (mapping.end() - start) / kPageSize)))
            return false;
    }
    return true;
}

// A page of an anonymous mapping that is neither in memory nor in swap has never been written.
bool list_used_pages(int pagemap, Region mapping, bool is_anonymous) {
    constexpr uint64_t kPresentOrSwapped = uint64_t{3} << 62;
    return for_each_piece(mapping, [&](Page* first, size_t count) {
        const auto position = static_cast<off_t>(reinterpret_cast<uintptr_t>(first) / kPageSize * sizeof(uint64_t));
        const auto size = static_cast<ssize_t>(count * sizeof(uint64_t));
        if (pread(pagemap, store->answers.data(), size, position) != size) return false;
        for (size_t index = 0; index < count; ++index) {
            const bool is_used = !is_anonymous || (store->answers[index] & kPresentOrSwapped) != 0;
            if (is_used && !store->saved.add(first + index)) return false;
        }
        return true;
    });
}

bool list_pages() {
    const int pagemap = open("/proc/self/pagemap", O_RDONLY | O_CLOEXEC);
    std::string_view maps = read_maps();
    bool is_listed = !maps.empty();
    for (; is_listed && !maps.empty(); maps.remove_prefix(maps.find('\n') + 1)) {
        uintptr_t start = 0;
        uintptr_t end = 0;
        std::array<char, 5> rights{};
        unsigned long inode = 0;
        std::array<char, 128> head{};  // The fields before the path, ended by a zero.
        maps.copy(head.data(), head.size() - 1);
        std::sscanf(head.data(), "%" SCNxPTR "-%" SCNxPTR " %4s %*x %*s %lu", &start, &end, rights.data(), &inode);
        if (rights[1] != 'w' || rights[3] != 'p') continue;
        const Region mapping{start, end - start};
        is_listed = store->mappings.add(mapping) && list_used_pages(pagemap, mapping, inode == 0);
    }
    close(pagemap);
    return is_listed;
}

// A page comes into use only by a fault, so usually there is nothing to look for.
bool list_fresh_pages() {
    rusage usage{};
    getrusage(RUSAGE_SELF, &usage);
    const std::pair faults(getpid(), usage.ru_minflt);
    if (std::exchange(store->faults_at_last_scan, faults) == faults) return true;
    store->fresh.clear();
    const auto in_memory = std::span(reinterpret_cast<unsigned char*>(store->answers.data()), kPagesPerQuery);
    const auto list_piece = [&](Page* first, size_t count) {
        if (mincore(first, count * kPageSize, in_memory.data()) != 0) return false;
        if (std::memchr(in_memory.data(), 1, count) == nullptr) return true;
        for (size_t index = 0; index < count; ++index) {
            const bool is_fresh =
                (in_memory[index] & 1) != 0 && !std::ranges::binary_search(store->saved.all(), first + index);
            if (is_fresh && !store->fresh.add(first + index)) return false;
        }
        return true;
    };
    return std::ranges::all_of(store->mappings.all(),
                               [&](Region mapping) { return for_each_piece(mapping, list_piece); });
}

// It runs on a stack of its own, since it overwrites all the others.
void copy_back() {
    static constexpr Page kZeros{};
    const Store& from = *store;
    const auto restore = [](Page& page, const Page& wanted) {
        if (std::memcmp(&page, &wanted, kPageSize) != 0) page = wanted;
    };
    for (size_t index = 0; Page * page : from.saved.all()) restore(*page, from.copies[index++]);
    for (Page* page : from.fresh.all()) restore(*page, kZeros);
}

void copy_out() {
    for (size_t index = 0; const Page* page : store->saved.all()) store->copies[index++] = *page;
}

// Leaves the calling stack as it is while `work` runs, and then goes on from saved_context.
void prepare_aside(void (*work)()) {
    getcontext(&store->restoring_context);
    store->restoring_context.uc_stack = {store->restoring_stack.data(), 0, store->restoring_stack.size()};
    store->restoring_context.uc_link = &store->saved_context;
    makecontext(&store->restoring_context, work, 0);
}

// So that malloc need not ask the kernel for more.
void reserve_for_malloc() {
    mallopt(M_MMAP_THRESHOLD, 2 * kMallocReserve);
    mallopt(M_TRIM_THRESHOLD, INT32_MAX);
    void* volatile block = std::malloc(kMallocReserve);
    std::free(block);
}

}  // namespace

bool save_checkpoint() {
    reserve_for_malloc();
    // Shared, which keeps it out of the list of mappings to restore, and spares forks from copying it.
    void* memory =
        mmap(nullptr, sizeof(Store), PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    if (memory == MAP_FAILED) return false;
    store = new (memory) Store;
    store->is_whole = list_pages();
    if (!store->is_whole) return false;
    store->outside = look_outside();
    madvise(store->copies.data(), store->saved.all().size() * kPageSize, MADV_POPULATE_WRITE);
    prepare_aside(copy_out);
    swapcontext(&store->saved_context, &store->restoring_context);
    return std::exchange(store->has_been_restored, false);
}

void restore_checkpoint() {
    if (store == nullptr || !store->is_whole || look_outside() != store->outside) return;
    if (!list_fresh_pages()) {
        store->is_whole = false;
        return;
    }
    store->has_been_restored = true;
    prepare_aside(copy_back);
    setcontext(&store->restoring_context);
}

}  // namespace jmmvm::jmm
