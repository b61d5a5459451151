// Cheney's copying collection. The copies themselves are the queue of objects still to scan, so it needs no stack, and
// its cost does not depend on how much is dead. A copied object's old mark word becomes [ new address | 11 ].
#include "vm/heap/young_collection.h"

#include <array>
#include <cstring>

#include "vm/heap/reference_processor.h"

namespace jmmvm::inline vm {
namespace {

constexpr size_t kWorkPerRoot = 8;
constexpr size_t kCleanCardsPerWork = 16;

bool is_forwarded(MarkWord mark) { return (mark.bits() & MarkWord::kLockMask) == MarkWord::kCollectorTag; }

// While an object is locked its age is in the displaced header: the first word of the lock record or monitor.
MarkWord& header_with_age(MarkWord& mark) { return mark.has_displaced_header() ? *mark.pointer<MarkWord>() : mark; }

class YoungCollection final : public Tracer {
public:
    YoungCollection(Generations& generations, Object*& pending_references, uint32_t tenuring_threshold)
        : old_(generations.old),
          to_(*generations.to),
          object_starts_(generations.object_starts),
          young_start_(generations.young_start()),
          tenuring_threshold_(tenuring_threshold),
          pending_references_(pending_references),
          references_(pending_references, SoftReferences::kKeep),
          old_top_before_(old_.top()),
          scanned_old_(old_top_before_),
          scanned_to_(to_.top()) {}

    YoungOutcome run(RootSet& roots) {
        NonNullRootVisitor strong([this](Object*& root) {
            work_ += kWorkPerRoot;
            if (is_young(root)) root = evacuate(root);
        });
        roots.visit_strong(strong);
        roots.visit_class_roots(strong);
        strong.visit(pending_references_);
        scan_dirty_cards();
        scan_copies();
        references_.process(*this);
        NonNullRootVisitor weak([this](Object*& root) {
            work_ += kWorkPerRoot;
            root = survivor_of(root);
        });
        roots.visit_weak(weak);
        return {work_ + to_.used() + (old_.top() - old_top_before_), crowded_from_age()};
    }

    Object* survivor_of(Object* object) override {
        if (!is_young(object)) return object;
        const MarkWord mark = object->mark();
        return is_forwarded(mark) ? mark.pointer<Object>() : nullptr;
    }

    Object* resurrect(Object* object) override {
        Object* copy = evacuate(object);
        scan_copies();
        return copy;
    }

private:
    bool is_young(const Object* object) const { return address_of(object) >= young_start_; }

    [[gnu::always_inline]] Object* evacuate(Object* object) {
        const MarkWord mark = object->mark();
        return is_forwarded(mark) ? mark.pointer<Object>() : copy(object, mark);
    }

    Object* copy(Object* object, MarkWord mark) {
        const size_t size = size_of(object);
        MarkWord& header = header_with_age(mark);
        const uint32_t age = header.age();
        uintptr_t target = 0;
        if (age < tenuring_threshold_ && to_.has_room_for(size)) {
            target = to_.bump(size);
            header = header.with_age(age + 1);
            bytes_of_age_[age + 1] += size;
        } else {
            target = old_.bump(size);
            object_starts_.record(target, size);
        }
        move_object(target, object, size);
        object_at(target)->set_mark(mark);
        object->set_mark(MarkWord(target | MarkWord::kCollectorTag));
        return object_at(target);
    }

    [[gnu::always_inline]] void update_young_slot(CompressedRef& slot) {
        Object* object = decompress(slot);
        if (is_young(object)) slot = compress(evacuate(object));
    }

    // The card stays dirty for as long as the slot points at a young object.
    [[gnu::always_inline]] void update_old_slot(CompressedRef& slot) {
        Object* object = decompress(slot);
        if (!is_young(object)) return;
        Object* copy = evacuate(object);
        slot = compress(copy);
        if (is_young(copy)) *card_of(&slot) = kDirtyCard;
    }

    void scan_dirty_cards() {
        if (old_top_before_ == old_.bottom()) return;
        uint8_t* const first = card_of(object_at(old_.bottom()));
        uint8_t* const end = card_of(object_at(old_top_before_ - 1)) + 1;
        const auto start_of = [&](const uint8_t* card) {
            return old_.bottom() + (static_cast<size_t>(card - first) << kCardShift);
        };
        work_ += static_cast<size_t>(end - first) / kCleanCardsPerWork;
        uint8_t* card = first;
        while (void* dirty = std::memchr(card, kDirtyCard, static_cast<size_t>(end - card))) {
            card = static_cast<uint8_t*>(dirty);
            const uintptr_t start = start_of(card);
            while (card != end && *card == kDirtyCard) *card++ = kCleanCard;
            scan_old_objects(start, std::min(start_of(card), old_top_before_));
        }
    }

    // Nobody knows whether these objects are live, so a Reference among them holds its referent strongly.
    void scan_old_objects(uintptr_t start, uintptr_t end) {
        work_ += end - start;
        for (uintptr_t at = address_of(object_starts_.object_covering(start)); at < end; at += size_of(object_at(at))) {
            for_each_slot_between(object_at(at), start, end, [this](CompressedRef& slot) { update_old_slot(slot); });
        }
    }

    void scan_copies() {
        while (scanned_to_ != to_.top() || scanned_old_ != old_.top()) {
            scan_up_to_top(to_, scanned_to_, [this](CompressedRef& slot) { update_young_slot(slot); });
            scan_up_to_top(old_, scanned_old_, [this](CompressedRef& slot) { update_old_slot(slot); });
        }
    }

    template <typename Update>
    void scan_up_to_top(const Space& space, uintptr_t& scanned, Update update) {
        uintptr_t at = scanned;
        while (at != space.top()) {
            Object* object = object_at(at);
            at += size_of(object);
            references_.for_each_strong_slot(object, update);
        }
        scanned = at;
    }

    uint32_t crowded_from_age() const {
        size_t bytes = 0;
        for (uint32_t age = 1; age < MarkWord::kMaxAge; ++age) {
            bytes += bytes_of_age_[age];
            if (bytes > to_.capacity() / 2) return age;
        }
        return MarkWord::kMaxAge;
    }

    Space& old_;
    Space& to_;
    ObjectStarts& object_starts_;
    uintptr_t young_start_;
    uint32_t tenuring_threshold_;
    Object*& pending_references_;
    ReferenceProcessor references_;
    uintptr_t old_top_before_;
    uintptr_t scanned_old_;
    uintptr_t scanned_to_;
    size_t work_ = 0;
    std::array<size_t, MarkWord::kMaxAge + 1> bytes_of_age_{};
};

}  // namespace

YoungOutcome evacuate_young(Generations& generations, RootSet& roots, Object*& pending_references,
                            uint32_t tenuring_threshold) {
    return YoungCollection(generations, pending_references, tenuring_threshold).run(roots);
}

}  // namespace jmmvm::inline vm
