// Mark and slide, in time linear in the live objects plus one step for each 512 bytes of heap:
//
//   1. Mark every live word in a LiveMap, with a stack of objects still to scan.
//   2. Add up the marks, which gives each object its new address.
//   3. In address order, update each live object's references and move it down.
#include "vm/heap/full_collection.h"

#include <array>
#include <cstring>
#include <vector>

#include "vm/heap/live_map.h"
#include "vm/objects/class_group.h"

namespace jmmvm::inline vm {
namespace {

// HotSpot overwrites each header with a forwarding pointer, and saves only those that say something it cannot do
// without. The others come back as the class's prototype. Programs can see that, so the same ones are reset here: an
// idle bias is lost, and so is the age of an object whose header says nothing else. Held biases are restored later.
MarkWord header_after_full_collection(MarkWord mark, const Class& klass) {
    const MarkWord prototype = klass.prototype_header.load(std::memory_order_relaxed);
    if (mark.has_bias_pattern()) return prototype;
    const bool says_nothing = mark.is_unlocked() && mark.hash() == 0 && !prototype.has_bias_pattern();
    return says_nothing ? prototype : mark;
}

class FullCollection final : public Tracer {
public:
    FullCollection(Generations& generations, RootSet& roots, Object*& pending_references, SoftReferences soft)
        : generations_(generations),
          roots_(roots),
          pending_references_(pending_references),
          references_(pending_references, soft),
          live_(generations.region) {}

    FullOutcome run(uintptr_t target) {
        const std::array regions{generations_.old.used_region(), generations_.eden.used_region(),
                                 generations_.from->used_region()};
        mark();
        uintptr_t planned_end = target;
        for (const Region region : regions) planned_end = live_.plan(region, planned_end);

        const std::vector<HeldBias> held_biases = find_held_biases();
        update_roots();
        clean_cards(generations_.old.used_region());  // No young object will be left to point at.
        generations_.old.restart_at(target);
        for (const Region region : regions) slide(region);
        for (const HeldBias& bias : held_biases) bias.new_place->set_mark(bias.header);
        return {references_.kept_soft_referents()};
    }

    Object* survivor_of(Object* object) override { return live_.is_marked(object) ? object : nullptr; }

    Object* resurrect(Object* object) override {
        reach(compress(object));
        scan_reached();
        return object;
    }

private:
    struct HeldBias {
        Object* new_place;
        MarkWord header;
    };

    void mark() {
        NonNullRootVisitor marker([this](Object*& root) { reach(compress(root)); });
        roots_.visit_strong(marker);
        roots_.visit_code_in_use(marker);
        marker.visit(pending_references_);
        scan_reached();
        references_.process(*this);
    }

    [[gnu::always_inline]] void reach(CompressedRef reference) {
        const Object* object = decompress(reference);
        if (object == nullptr || !live_.try_mark(object)) return;
        __builtin_prefetch(object);
        unscanned_.push_back(reference);
    }

    void scan_reached() {
        while (!unscanned_.empty()) {
            Object* object = decompress(unscanned_.back());
            unscanned_.pop_back();
            live_.mark_all_words(object, size_of(object));
            references_.for_each_strong_slot(object, [this](CompressedRef& slot) { reach(slot); });
            reach_groups_of(object);
        }
    }

    [[gnu::always_inline]] void reach_groups_of(const Object* object) {
        const Class& klass = object->klass();
        if (&klass != last_class_) reach_group(group_of(last_class_ = &klass));
        if (klass.kind == ClassKind::kMirror) reach_group(group_of(&class_of_mirror(object)));
        if (loader_field_ != nullptr && klass.is_subtype_of(*loader_field_->holder)) {
            const auto metadata = object->get<uintptr_t>(loader_field_->offset);
            if (metadata != 0) reach_group(group_of(reinterpret_cast<const void*>(metadata)));
        }
    }

    void reach_group(ClassGroup* group) {
        if (group == nullptr || std::exchange(group->is_marked, true)) return;
        NonNullRootVisitor marker([this](Object*& root) { reach(compress(root)); });
        group->visit_roots(marker);
    }

    std::vector<HeldBias> find_held_biases() {
        std::vector<HeldBias> biases;
        NonNullRootVisitor finder([&](Object*& locked) {
            if (locked->mark().has_bias_pattern()) biases.push_back({live_.new_place_of(locked), locked->mark()});
        });
        roots_.visit_locked(finder);
        return biases;
    }

    void update_roots() {
        NonNullRootVisitor updater(
            [this](Object*& root) { root = live_.is_marked(root) ? live_.new_place_of(root) : nullptr; });
        roots_.visit_strong(updater);
        roots_.visit_class_roots(updater);
        roots_.visit_weak(updater);
        updater.visit(pending_references_);
    }

    static void clean_cards(Region region) {
        std::memset(card_of(object_at(region.start)), kCleanCard, align_up(region.size, kCardSize) >> kCardShift);
    }

    void slide(Region region) {
        uintptr_t at = live_.next_live(region.start, region.end());
        while (at < region.end()) {
            Object* object = object_at(at);
            const size_t size = size_of(object);
            for_each_slot(object, [this](CompressedRef& slot) {
                if (const Object* target = decompress(slot)) slot = compress(live_.new_place_of(target));
            });
            object->set_mark(header_after_full_collection(object->mark(), object->klass()));
            const uintptr_t new_place = generations_.old.bump(size);
            generations_.object_starts.record(new_place, size);
            if (new_place != at) move_object(new_place, object, size);
            at = live_.next_live(at + size, region.end());
        }
    }

    Generations& generations_;
    RootSet& roots_;
    Object*& pending_references_;
    ReferenceProcessor references_;
    LiveMap live_;
    std::vector<CompressedRef> unscanned_;
    const Field* loader_field_ = roots_.loader_metadata_field();
    const Class* last_class_ = nullptr;  // Neighbours are often of one class.
};

}  // namespace

FullOutcome compact_heap(Generations& generations, RootSet& roots, Object*& pending_references, SoftReferences soft,
                         uintptr_t target) {
    return FullCollection(generations, roots, pending_references, soft).run(target);
}

}  // namespace jmmvm::inline vm
