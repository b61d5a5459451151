#include "jmm/explore/workers/checkpoint.h"

#include <fcntl.h>
#include <malloc.h>
#include <poll.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <ucontext.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <bit>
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

// Beyond these, copying the pages costs more than a fork.
constexpr size_t kMostSavedPages = 16'384;
constexpr size_t kMostWrittenPages = 16'384;
constexpr size_t kMostPushedPages = 32'768;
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
    void shrink_to(size_t size) { size_ = size; }
    size_t size() const { return size_; }
    std::span<const T> all() const { return std::span(items_).first(size_); }

private:
    std::array<T, kCapacity> items_;
    size_t size_ = 0;
};

using Descriptors = uint64_t;  // A bit for each of the first file descriptors that is open.

// A write to a new page is a fault, and a change of the mappings shows in their sizes. While these stay the same, the
// slower looks at the process can be skipped.
struct ChangeCounters {
    long faults = 0;
    std::array<char, 64> sizes{};  // The first two numbers of /proc/self/statm: mapped and resident.

    bool operator==(const ChangeCounters&) const = default;
};

struct WrittenPage {
    Page* page;
    const Page* original;  // As at the first checkpoint.
};

struct Checkpoint {
    ucontext_t context;
    size_t first_copy = 0;  // In Store::pushed.
    size_t page_count = 0;  // It has copies of so many of the written pages. The rest were still as at first.
};

// It has a mapping of its own, which is not restored. Most of it is never touched.
struct Store {
    std::array<Page, kMostSavedPages> copies;
    std::array<Page, kMostPushedPages> pushed;
    FixedList<Page*, kMostSavedPages> saved;  // By address. All other pages were zero.
    FixedList<Region, kMostMappings> mappings;
    size_t mappings_hash;
    Descriptors descriptors;
    ino_t standard_output;
    bool is_whole = false;

    // Of the fork that runs now.
    FixedList<WrittenPage, kMostWrittenPages> written;  // In the order in which they were found.
    std::array<Page*, kMostWrittenPages> written_by_address;
    std::array<Checkpoint, kMostCheckpoints> checkpoints;
    size_t checkpoint_count = 1;
    size_t populated_pages = 0;  // Of `pushed`.
    ChangeCounters at_last_scan;
    int statm = -1;
    bool has_been_restored = false;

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

size_t hash_of_mappings() { return std::hash<std::string_view>()(read_maps()); }

Descriptors open_descriptors() {
    std::array<pollfd, 64> requests{};
    for (int file = 0; pollfd & request : requests) request.fd = file++;
    poll(requests.data(), requests.size(), 0);
    Descriptors open = 0;
    for (const pollfd& request : requests) open |= Descriptors{(request.revents & POLLNVAL) == 0} << request.fd;
    return open;
}

ino_t identity_of_standard_output() {
    struct stat output{};
    fstat(STDOUT_FILENO, &output);
    return output.st_ino;
}

ChangeCounters read_counters() {
    rusage usage{};
    getrusage(RUSAGE_SELF, &usage);
    ChangeCounters counters{.faults = usage.ru_minflt + usage.ru_majflt};
    std::array<char, 64> text{};
    const std::string_view line(text.data(), std::max<ssize_t>(pread(store->statm, text.data(), text.size(), 0), 0));
    line.copy(counters.sizes.data(), line.find(' ', line.find(' ') + 1));
    return counters;
}

// Bits of an entry of /proc/self/pagemap.
constexpr uint64_t kPresent = uint64_t{1} << 63;
constexpr uint64_t kSwapped = uint64_t{1} << 62;
constexpr uint64_t kExclusive = uint64_t{1} << 56;

// Into Store::answers.
bool read_pagemap(int pagemap, const Page* first, size_t count) {
    const auto position = static_cast<off_t>(reinterpret_cast<uintptr_t>(first) / kPageSize * sizeof(uint64_t));
    const auto size = static_cast<ssize_t>(count * sizeof(uint64_t));
    return pread(pagemap, store->answers.data(), size, position) == size;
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
    return for_each_piece(mapping, [&](Page* first, size_t count) {
        if (!read_pagemap(pagemap, first, count)) return false;
        for (size_t index = 0; index < count; ++index) {
            const bool is_used = !is_anonymous || (store->answers[index] & (kPresent | kSwapped)) != 0;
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

bool note_written(Page* page, const Page* original, size_t known) {
    const std::span<Page*> old = std::span(store->written_by_address).first(known);
    return std::ranges::binary_search(old, page) || store->written.add({page, original});
}

// A saved page that is still shared with the parent process has not been written.
bool find_written_saved_pages(int pagemap, size_t known) {
    // Some sandboxes never say that a page is exclusive. This function's own stack certainly is.
    const auto* own_page = reinterpret_cast<const Page*>(reinterpret_cast<uintptr_t>(&known) & ~(kPageSize - 1));
    const bool can_tell = read_pagemap(pagemap, own_page, 1) && (store->answers[0] & kExclusive) != 0;
    const std::span<Page* const> saved = store->saved.all();
    for (size_t start = 0, count = 0; start < saved.size(); start += count) {
        const size_t most = std::min(kPagesPerQuery, saved.size() - start);
        for (count = 1; count < most && saved[start + count] == saved[start] + count;) ++count;
        if (!read_pagemap(pagemap, saved[start], count)) return false;
        for (size_t index = start; index < start + count; ++index) {
            const bool is_shared = can_tell && (store->answers[index - start] & (kPresent | kExclusive)) == kPresent;
            if (!is_shared && !note_written(saved[index], &store->copies[index], known)) return false;
        }
    }
    return true;
}

bool find_fresh_pages(size_t known) {
    static constexpr Page kZeros{};
    const auto in_memory = std::span(reinterpret_cast<unsigned char*>(store->answers.data()), kPagesPerQuery);
    const auto list_piece = [&](Page* first, size_t count) {
        if (mincore(first, count * kPageSize, in_memory.data()) != 0) return false;
        if (std::memchr(in_memory.data(), 1, count) == nullptr) return true;
        for (size_t index = 0; index < count; ++index) {
            const bool is_fresh =
                (in_memory[index] & 1) != 0 && !std::ranges::binary_search(store->saved.all(), first + index);
            if (is_fresh && !note_written(first + index, &kZeros, known)) return false;
        }
        return true;
    };
    return std::ranges::all_of(store->mappings.all(),
                               [&](Region mapping) { return for_each_piece(mapping, list_piece); });
}

// Brings Store::written up to date. False if the mappings have changed, or if too many pages have been written.
bool scan_for_written_pages() {
    if (read_counters() == store->at_last_scan) return true;
    if (hash_of_mappings() != store->mappings_hash) return false;
    const int pagemap = open("/proc/self/pagemap", O_RDONLY | O_CLOEXEC);
    bool is_listed = true;
    // The scan itself may write a page for the first time, such as one of its stack.
    for (size_t known = SIZE_MAX; is_listed && known != store->written.size();) {
        const ChangeCounters before = read_counters();
        known = store->written.size();
        is_listed = find_written_saved_pages(pagemap, known) && find_fresh_pages(known);
        const auto last =
            std::ranges::transform(store->written.all(), store->written_by_address.begin(), &WrittenPage::page);
        std::sort(store->written_by_address.begin(), last.out);
        store->at_last_scan = before;
        if (read_counters() == before) break;
    }
    close(pagemap);
    if (!is_listed) store->at_last_scan = {};
    return is_listed;
}

Checkpoint& newest_checkpoint() { return store->checkpoints[store->checkpoint_count - 1]; }

// The next three run on a stack of their own, since they copy or overwrite all the others.
void copy_all_out() {
    for (size_t index = 0; const Page* page : store->saved.all()) store->copies[index++] = *page;
}

void copy_written_out() {
    Page* copy = &store->pushed[newest_checkpoint().first_copy];
    for (const WrittenPage& written : store->written.all()) std::memcpy(copy++, written.page, kPageSize);
}

void copy_back() {
    const Store& from = *store;
    const Checkpoint& checkpoint = newest_checkpoint();
    for (size_t index = 0; const auto& [page, original] : from.written.all()) {
        const Page* wanted = index < checkpoint.page_count ? &from.pushed[checkpoint.first_copy + index] : original;
        if (std::memcmp(page, wanted, kPageSize) != 0) std::memcpy(page, wanted, kPageSize);
        ++index;
    }
}

// Leaves the calling stack as it is while `work` runs, and then goes on from the newest checkpoint.
void prepare_aside(void (*work)()) {
    getcontext(&store->restoring_context);
    store->restoring_context.uc_stack = {store->restoring_stack.data(), 0, store->restoring_stack.size()};
    store->restoring_context.uc_link = &newest_checkpoint().context;
    makecontext(&store->restoring_context, work, 0);
}

bool save_newest_checkpoint(void (*copy_out)()) {
    prepare_aside(copy_out);
    swapcontext(&newest_checkpoint().context, &store->restoring_context);
    return std::exchange(store->has_been_restored, false);
}

// So that malloc need not ask the kernel for more.
void reserve_for_malloc() {
    mallopt(M_MMAP_THRESHOLD, 2 * kMallocReserve);
    mallopt(M_TRIM_THRESHOLD, INT32_MAX);
    void* volatile block = std::malloc(kMallocReserve);
    std::free(block);
}

}  // namespace

bool save_first_checkpoint() {
    reserve_for_malloc();
    // Shared, which keeps it out of the list of mappings to restore, and spares forks from copying it.
    void* memory =
        mmap(nullptr, sizeof(Store), PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    if (memory == MAP_FAILED) return false;
    store = new (memory) Store;
    store->is_whole = list_pages();
    if (!store->is_whole) return false;
    store->mappings_hash = hash_of_mappings();
    store->standard_output = identity_of_standard_output();
    madvise(store->copies.data(), store->saved.size() * kPageSize, MADV_POPULATE_WRITE);
    return save_newest_checkpoint(copy_all_out);
}

void adopt_first_checkpoint() {
    if (store == nullptr) return;
    store->written.shrink_to(0);
    store->checkpoint_count = 1;
    store->populated_pages = 0;
    store->at_last_scan = {};
    store->statm = open("/proc/self/statm", O_RDONLY | O_CLOEXEC);
    store->descriptors = open_descriptors();
}

size_t checkpoint_count() { return store != nullptr ? store->checkpoint_count : 1; }
size_t written_page_count() { return store != nullptr ? store->written.size() : 0; }

bool push_checkpoint() {
    if (store == nullptr || !store->is_whole || store->checkpoint_count == kMostCheckpoints) return false;
    if (open_descriptors() != store->descriptors || !scan_for_written_pages()) return false;
    const size_t first_copy = newest_checkpoint().first_copy + newest_checkpoint().page_count;
    const size_t end = first_copy + store->written.size();
    if (end > kMostPushedPages) return false;
    if (end > store->populated_pages) {
        // These faults are no sign of a newly written page.
        madvise(&store->pushed[first_copy], store->written.size() * kPageSize, MADV_POPULATE_WRITE);
        store->populated_pages = end;
        store->at_last_scan = read_counters();
    }
    ++store->checkpoint_count;
    newest_checkpoint().first_copy = first_copy;
    newest_checkpoint().page_count = store->written.size();
    return save_newest_checkpoint(copy_written_out);
}

void restore_checkpoint(size_t index) {
    if (store == nullptr || !store->is_whole || identity_of_standard_output() != store->standard_output) return;
    const Descriptors open = open_descriptors();
    const bool may_have_more = open == ~Descriptors{0};
    if ((store->descriptors & ~open) != 0 || may_have_more || !scan_for_written_pages()) return;
    for (Descriptors added = open & ~store->descriptors; added != 0; added &= added - 1) close(std::countr_zero(added));
    store->checkpoint_count = index + 1;
    store->has_been_restored = true;
    prepare_aside(copy_back);
    setcontext(&store->restoring_context);
}

}  // namespace jmmvm::jmm
