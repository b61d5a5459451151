// The interned strings: an open hash table of weak roots. An entry whose string has died stays until the table fills.
#include <algorithm>
#include <bit>
#include <utility>
#include <vector>

#include "runtime/memory/global_roots.h"
#include "runtime/threads/mutex.h"
#include "runtime/values/strings.h"

namespace jmmvm::inline runtime {
namespace {

class StringTable {
public:
    Object* intern(Object* string) {
        const EncodedText text = encoded_text(string);
        const size_t hash = std::hash<std::string_view>()(text.bytes);
        const MutexGuard guard(mutex_);
        if (2 * used_ >= entries_.size()) rebuild();
        Entry& entry = probe(hash, [&](const Object* other) { return other && encoded_text(other) == text; });
        if (entry.root == nullptr) {
            entry = {hash, add_weak_root(string)};
            ++used_;
        }
        return *entry.root;
    }

private:
    static constexpr size_t kSmallestSize = 4096;

    struct Entry {
        size_t hash = 0;
        Object** root = nullptr;
    };

    // The entry that matches, or else the free one where it belongs.
    template <typename Predicate>
    Entry& probe(size_t hash, Predicate matches) {
        for (size_t index = hash;; ++index) {
            Entry& entry = entries_[index & (entries_.size() - 1)];
            if (entry.root == nullptr || (entry.hash == hash && matches(*entry.root))) return entry;
        }
    }

    void rebuild() {
        std::vector<Entry> live;
        for (const Entry& entry : entries_) {
            if (entry.root == nullptr) continue;
            if (*entry.root == nullptr) {
                remove_weak_root(entry.root);
            } else {
                live.push_back(entry);
            }
        }
        used_ = live.size();
        entries_.assign(std::max(kSmallestSize, std::bit_ceil(4 * used_)), {});
        for (const Entry& entry : live) probe(entry.hash, [](const Object* /*other*/) { return false; }) = entry;
    }

    Mutex mutex_;
    std::vector<Entry> entries_;  // A power of two of them.
    size_t used_ = 0;
};

StringTable table;

}  // namespace

Object* intern_string(Object* string) { return table.intern(string); }

}  // namespace jmmvm::inline runtime
