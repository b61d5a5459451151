#include "jmm/memory/escape.h"

#include <sys/mman.h>

#include <utility>

#include "jmm/core/execution.h"
#include "jmm/memory/history.h"
#include "runtime/classes/class_loader.h"
#include "runtime/memory/heap_statistics.h"
#include "runtime/memory/root_tables.h"
#include "runtime/memory/vm_heap.h"
#include "vm/heap/heap.h"
#include "vm/heap/reference_slots.h"
#include "vm/heap/root_set.h"

namespace jmmvm::jmm {
namespace {

struct Reached {
    Object* object;
    Escape escape;
};

// How far an object escapes by being in this slot of `base`.
Escape escape_through(const Object* base, uint64_t offset, Escape of_base) {
    const Class& klass = base->klass();
    if (klass.is_array()) return of_base;
    const bool is_mirror = klass.kind == ClassKind::kMirror;
    if (of_base == Escape::kInLibrary && !is_mirror) return of_base;
    if (is_mirror && kind_of(class_of_mirror(base)) > CodeKind::kGenerated) return Escape::kInLibrary;
    const Field* field = field_at(base, offset);
    return field != nullptr && is_library_field(klass, *field) ? Escape::kInLibrary : Escape::kInProgram;
}

// The JDK publishes the objects in its caches by data races that it knows to be harmless. Nobody may see those.
void forget_writes(Object* object) {
    Shadow* shadow = find_shadow(object);
    if (shadow == nullptr) return;
    shadow->for_each_cell([](Cell& cell) {
        if (cell.details != nullptr && std::exchange(cell.details->buffered, 0) != 0) cancel_buffered_writes(cell);
        replace_history(cell);
        cell.last_write = {};
    });
}

void share_all_from(Reached root, bool is_into_cache) {
    EscapeMap& escapes = execution.escapes;
    std::vector<Reached> work;
    for (Reached next = root;; next = work.back(), work.pop_back()) {
        Object* object = next.object;
        const Class& klass = object->klass();
        // Wherever such an object is kept, the program's code can get at it. But a cache keeps what nobody else has,
        // such as the array that an enum's values() has made for it.
        const bool is_programs = (escapes.is_held(object) && !is_into_cache) ||
                                 (!klass.is_array() && kind_of(klass) <= CodeKind::kGenerated);
        const Escape escape = is_programs ? Escape::kInProgram : next.escape;
        if (const Escape before = escapes.of(object); before < escape) {
            escapes.raise(object, escape);
            if (execution.options.reads_future && before == Escape::kPrivate && escape == Escape::kInProgram)
                execution.stable_names.adopt(object);
            if (before == Escape::kPrivate && !execution.is_single_threaded) {
                if (is_into_cache && !is_programs) forget_writes(object);
                make_up_for_skipped_writes(object);
            }
            for_each_slot(object, [&](CompressedRef& slot) {
                Object* child = decompress(slot);
                if (child == nullptr || escapes.of(child) == Escape::kInProgram) return;
                work.push_back({child, escape_through(object, address_of(&slot) - address_of(object), escape)});
            });
        }
        if (work.empty()) return;
    }
}

}  // namespace

void EscapeMap::start(size_t heap_size) {
    void* table = mmap(nullptr, heap_size >> kGranuleShift, PROT_READ | PROT_WRITE,
                       MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    check(table != MAP_FAILED, "no address space for the table of shared objects");
    table_ = static_cast<Entry*>(table);
}

void EscapeMap::set(const Object* object, Entry entry) {
    if (std::exchange(table_[index_of(object)], entry).is_listed()) return;
    (address_of(object) >= vm_heap().generations().young_start() ? young_ : old_).push_back(compress(object));
}

void EscapeMap::raise(Object* object, Escape escape) {
    DEBUG_CHECK(escape > of(object), "an object never becomes less shared");
    set(object, Entry{escape, false});
}

void EscapeMap::hold(Object* object) { set(object, Entry{Escape::kPrivate, true}); }

void EscapeMap::expect_full_collection() { full_collections_before_ = collection_totals(CollectionKind::kFull).count; }

void EscapeMap::visit(RootVisitor& weak_visitor) {
    std::vector<CompressedRef> listed = std::exchange(young_, {});
    if (full_collections_before_ == collection_totals(CollectionKind::kFull).count) {
        listed.insert(listed.end(), old_.begin(), old_.end());
        old_.clear();
    }
    // One object may move to where another was, so all entries are cleared before any is set again.
    std::vector<Entry> entries;
    entries.reserve(listed.size());
    for (const CompressedRef reference : listed)
        entries.push_back(std::exchange(table_[index_of(decompress(reference))], {}));
    for (size_t index = 0; index < listed.size(); ++index) {
        Object* object = decompress(listed[index]);
        weak_visitor.visit(object);
        // The visitor may itself have shared it.
        if (object != nullptr && of(object) <= entries[index].escape) set(object, entries[index]);
    }
}

void start_escape_analysis() {
    execution.escapes.start(vm_heap().generations().region.size);
    for (const Class* klass = newest_class(); klass != nullptr; klass = klass->previously_loaded) {
        share(klass->mirror, Escape::kInLibrary);
    }
    NonNullRootVisitor sharer([](Object*& root) { share(root, Escape::kInLibrary); });
    visit_global_roots(sharer);
    visit_weak_roots(sharer);
}

void share(Object* object, Escape escape) {
    if (object != nullptr && escape_of(object) < escape) share_all_from({object, escape}, false);
}

void share_through(Object* base, uint64_t offset, Object* value) {
    const EscapeMap& escapes = execution.escapes;
    DEBUG_CHECK(escapes.of(base) != Escape::kPrivate, "only a shared object shares what it holds");
    const Escape escape = escape_through(base, offset, escapes.of(base));
    if (escapes.of(value) >= escape) return;
    const Frame* top = execution.running->java->top_frame;
    const CodeKind kind = top != nullptr ? kind_of(*top) : CodeKind::kLibrary;
    const bool is_in_class = base->klass().kind == ClassKind::kMirror;
    const bool is_jdks_own = kind == CodeKind::kCaching || (kind == CodeKind::kBookkeeping && is_in_class) ||
                             (kind == CodeKind::kOrdinary && !execution.is_single_threaded &&
                              (is_in_class || escapes.of(base) == Escape::kInProgram));
    share_all_from({value, escape}, escape == Escape::kInLibrary && is_jdks_own);
}

bool hand_to_program(Object* object) {
    EscapeMap& escapes = execution.escapes;
    if (escapes.of(object) != Escape::kPrivate) {
        share(object, Escape::kInProgram);
        return false;
    }
    // The program's own classes need no mark, and the JDK's thread-safe ones keep their fields to themselves.
    const Class& klass = object->klass();
    const bool may_race = klass.is_array() || kind_of(klass) == CodeKind::kOrdinary;
    if (!may_race || escapes.is_held(object)) return false;
    escapes.hold(object);
    return true;
}

Escape escape_of(const Object* object) {
    return execution.escapes.is_on() ? execution.escapes.of(object) : Escape::kInProgram;
}

}  // namespace jmmvm::jmm
