// Checks the heap's invariants.
#include "vm/heap/heap_verifier.h"

#include <fmt/format.h>

#include <vector>

#include "vm/heap/live_map.h"
#include "vm/heap/reference_slots.h"

namespace jmmvm::inline vm {
namespace {

class HeapVerifier {
public:
    explicit HeapVerifier(const Generations& generations) : generations_(generations), seen_(generations.region) {}

    std::optional<std::string> run(RootSet& roots) {
        NonNullRootVisitor visitor([this](Object*& root) {
            if (!reach(root)) fault_ = fmt::format("a root points at {:#x}, where no object is", address_of(root));
        });
        roots.visit_strong(visitor);
        roots.visit_class_roots(visitor);
        roots.visit_weak(visitor);
        while (!unscanned_.empty() && !fault_) {
            Object* holder = unscanned_.back();
            unscanned_.pop_back();
            for_each_slot(holder, [&](CompressedRef& slot) { check_slot(holder, slot); });
        }
        return fault_;
    }

private:
    bool is_object(const Object* object) const {
        const uintptr_t address = address_of(object);
        const bool is_in_use = generations_.old.used_region().contains(address) ||
                               generations_.eden.used_region().contains(address) ||
                               generations_.from->used_region().contains(address);
        return is_in_use && address % kObjectAlignment == 0 && kMetadataRegion.contains(address_of(&object->klass()));
    }

    bool reach(Object* object) {
        if (!is_object(object)) return false;
        if (seen_.try_mark(object)) unscanned_.push_back(object);
        return true;
    }

    void check_slot(const Object* holder, const CompressedRef& slot) {
        Object* target = decompress(slot);
        if (target == nullptr) return;
        const uintptr_t young_start = generations_.young_start();
        const bool needs_card = address_of(holder) < young_start && address_of(target) >= young_start;
        if (!reach(target)) {
            report(holder, slot, "where no object is");
        } else if (needs_card && *card_of(&slot) != kDirtyCard) {
            report(holder, slot, "which is young, but the card is clean");
        }
    }

    void report(const Object* holder, const CompressedRef& slot, std::string_view problem) {
        fault_ = fmt::format("offset {} of a {} points at {:#x}, {}", address_of(&slot) - address_of(holder),
                             holder->klass().name, address_of(decompress(slot)), problem);
    }

    const Generations& generations_;
    LiveMap seen_;
    std::vector<Object*> unscanned_;
    std::optional<std::string> fault_;
};

}  // namespace

std::optional<std::string> find_heap_fault(const Generations& generations, RootSet& roots) {
    return HeapVerifier(generations).run(roots);
}

}  // namespace jmmvm::inline vm
