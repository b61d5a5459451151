// The collector, on hand-made classes and roots.
#include "vm/heap/heap.h"

#include <doctest/doctest.h>

#include <deque>
#include <random>
#include <unordered_map>
#include <vector>

#include "tests/unit/test_classes.h"
#include "vm/heap/heap_verifier.h"

namespace jmmvm::testing {
namespace {

constexpr uint32_t kId = 12;
constexpr uint32_t kLeft = 16;
constexpr uint32_t kRight = 20;
constexpr uint64_t kBiasToken = uint64_t{77} << MarkWord::kOwnerShift;

// A heap with one mutator, which collects as the VM does when an allocation fails.
struct TestHeap : RootSet {
    explicit TestHeap(HeapConfig config = {.max_size = 64 * kMegabyte, .young_size = 10 * kMegabyte})
        : heap(Heap::create(config)) {
        REQUIRE(heap != nullptr);
    }

    void visit_strong(RootVisitor& visitor) override {
        for (Object*& root : strong) visitor.visit(root);
        visit_locked(visitor);
    }
    void visit_weak(RootVisitor& visitor) override {
        for (Object*& root : weak) visitor.visit(root);
    }
    void visit_locked(RootVisitor& visitor) override {
        for (Object*& root : locked) visitor.visit(root);
    }

    void collect_young() {
        tlab = {};
        heap->collect_young(*this);
        if (heap->is_old_generation_overfull()) collect_fully();
    }
    void collect_fully(SoftReferences soft = SoftReferences::kKeep, size_t wanted = 0) {
        tlab = {};
        heap->collect_fully(*this, soft, wanted);
    }
    void collect(bool fully) { fully ? collect_fully() : collect_young(); }

    Object* allocate(const Class& klass, size_t size) {
        std::byte* memory = tlab.allocate(size);
        if (memory == nullptr) memory = heap->allocate(tlab, size);
        for (const bool fully : {false, true}) {
            if (memory != nullptr) break;
            fully ? collect_fully(SoftReferences::kKeep, size) : collect_young();
            memory = heap->allocate_shared(size);
        }
        if (memory == nullptr) return nullptr;
        auto* object = reinterpret_cast<Object*>(memory);
        object->set_mark(klass.prototype_header);
        object->set_class(klass);
        return object;
    }
    Object* new_node(int32_t id) {
        Object* node = allocate(node_class, node_class.instance_size);
        node->set<int32_t>(kId, id);
        return node;
    }
    Array* new_array(const Class& klass, int32_t length) {
        Object* array = allocate(klass, Array::size_for(length, klass.element_size));
        if (array != nullptr) array->set<int32_t>(Array::kLengthOffset, length);
        return static_cast<Array*>(array);
    }
    // The heap must have room, so that the referent does not move.
    Object*& new_reference(ReferenceStrength strength, Object* referent) {
        Class& klass = make_class("SomeReference", &reference_class, {});
        klass.reference_strength = strength;
        Object*& reference = root(allocate(klass, klass.instance_size));
        reference->set<Object*>(offset_of(klass, "referent"), referent);
        return reference;
    }

    Object*& root(Object* object) { return strong.emplace_back(object); }
    bool is_young(const Object* object) const { return address_of(object) >= heap->generations().young_start(); }
    Object* referent_of(const Object* reference) const {
        return reference->get<Object*>(offset_of(reference_class, "referent"));
    }
    std::vector<Object*> take_pending() const {
        std::vector<Object*> pending;
        for (Object* next = std::exchange(heap->pending_references(), nullptr); next != nullptr;
             next = next->get<Object*>(offset_of(reference_class, "discovered"))) {
            pending.push_back(next);
        }
        return pending;
    }
    std::string fault() { return find_heap_fault(heap->generations(), *this).value_or(""); }

    std::unique_ptr<Heap> heap;
    Tlab tlab;
    std::deque<Object*> strong;
    std::deque<Object*> weak;
    std::deque<Object*> locked;
    Class& node_class = make_class("Node", nullptr, {{'I', "id"}, {'L', "left"}, {'L', "right"}});
    Class& reference_class =
        make_class("java/lang/ref/Reference", nullptr, {{'L', "referent"}, {'L', "next"}, {'L', "discovered"}});
    Class& object_array = make_array_class(BasicType::kReference);
    Class& byte_array = make_array_class(BasicType::kByte);
};

int32_t id_of(const Object* node) { return node->get<int32_t>(kId); }

TEST_CASE_FIXTURE(TestHeap, "a collection keeps what is reachable, with its sharing and cycles, and nothing else") {
    for (const bool fully : {false, true}) {
        strong.clear();
        collect_fully();
        new_node(0);
        Object*& first = root(new_node(1));
        Object* second = new_node(2);
        first->set<Object*>(kLeft, second);
        first->set<Object*>(kRight, second);
        second->set<Object*>(kLeft, first);
        collect(fully);
        CHECK(first->get<Object*>(kLeft) != second);
        CHECK(first->get<Object*>(kLeft) == first->get<Object*>(kRight));
        CHECK(id_of(first->get<Object*>(kLeft)) == 2);
        CHECK(first->get<Object*>(kLeft)->get<Object*>(kLeft) == first);
        CHECK(heap->generations().used() == 2 * node_class.instance_size);
    }
}

TEST_CASE_FIXTURE(TestHeap, "memory is zero when it is used again") {
    for (const int32_t length : {100, 100'000, 6'000'000}) {
        for (int round = 0; round < 3; ++round) {
            const std::span<uint8_t> bytes = new_array(byte_array, length)->elements<uint8_t>();
            CHECK(bytes[0] == 0);
            CHECK(std::memcmp(bytes.data(), bytes.data() + 1, bytes.size() - 1) == 0);
            std::memset(bytes.data(), 0xff, bytes.size());
            collect_fully();
            if (round == 1) heap->release_free_memory();
        }
    }
}

TEST_CASE_FIXTURE(TestHeap, "age rises with each young collection, and stops at promotion") {
    Object*& node = root(new_node(1));
    node->set_mark(MarkWord::unlocked().with_hash(1234));
    for (uint32_t age = 1; age <= MarkWord::kMaxAge; ++age) {
        collect_young();
        CHECK(node->mark() == MarkWord::unlocked().with_hash(1234).with_age(age));
        CHECK(is_young(node));
    }
    collect_young();
    CHECK(node->mark().age() == MarkWord::kMaxAge);
    CHECK_FALSE(is_young(node));
}

TEST_CASE_FIXTURE(TestHeap, "a locked object ages in its displaced header") {
    MarkWord record = MarkWord::unlocked().with_hash(5);
    MarkWord monitor = MarkWord::unlocked().with_age(3);
    Object*& thin = root(new_node(1));
    Object*& inflated = root(new_node(2));
    thin->set_mark(MarkWord::thin(&record));
    inflated->set_mark(MarkWord::inflated(&monitor));
    collect_young();
    collect_fully();
    CHECK(thin->mark() == MarkWord::thin(&record));
    CHECK(inflated->mark() == MarkWord::inflated(&monitor));
    CHECK(record == MarkWord::unlocked().with_hash(5).with_age(1));
    CHECK(monitor.age() == 4);
}

TEST_CASE_FIXTURE(TestHeap, "a full collection resets the headers that HotSpot does not preserve") {
    const MarkWord prototype = MarkWord::anonymously_biased().with_epoch(2);
    const MarkWord biased = prototype.with_bias_owner(kBiasToken).with_age(3);
    const MarkWord aged = MarkWord::unlocked().with_age(3);
    const auto after_collection = [&](MarkWord before, std::deque<Object*>& roots) {
        Object*& node = roots.emplace_back(new_node(0));
        node->set_mark(before);
        collect_fully();
        return node->mark();
    };
    node_class.prototype_header = prototype;
    CHECK(after_collection(biased, strong) == prototype);
    CHECK(after_collection(biased, locked) == biased);
    CHECK(after_collection(prototype.with_age(3), strong) == prototype);
    CHECK(after_collection(aged, strong) == aged);
    node_class.prototype_header = MarkWord::unlocked();
    CHECK(after_collection(biased, strong) == MarkWord::unlocked());
    CHECK(after_collection(aged, strong) == MarkWord::unlocked());
    CHECK(after_collection(aged.with_hash(9), strong) == aged.with_hash(9));
}

TEST_CASE_FIXTURE(TestHeap, "a card stays dirty while an old object points at a young one") {
    Object*& array = root(new_array(object_array, 2'000'000));
    REQUIRE_FALSE(is_young(array));
    const uint32_t offset = Array::offset_of<Object*>(1'234'567);
    array->set<Object*>(offset, new_node(7));
    for (uint32_t age = 0; age <= MarkWord::kMaxAge; ++age) {
        CHECK(*card_of(array->address_at(offset)) == kDirtyCard);
        collect_young();
        CHECK(id_of(array->get<Object*>(offset)) == 7);
    }
    CHECK(*card_of(array->address_at(offset)) == kCleanCard);
}

TEST_CASE_FIXTURE(TestHeap, "a mirror's static fields are traced") {
    Class& mirror_class = make_class("Mirror", nullptr, {{'I', "class"}});
    mirror_class.kind = ClassKind::kMirror;
    Class& klass = make_class("A", nullptr, {{'L', "value", AccessFlags::kStatic}});
    lay_out_static_fields(klass, mirror_class.instance_size);
    Object*& mirror = root(allocate(mirror_class, klass.mirror_size));
    mirror->set<uint32_t>(kMirroredClassOffset, low_address(&klass));
    for (const bool fully : {false, true, false}) {
        mirror->set<Object*>(offset_of(klass, "value"), new_node(5));
        collect(fully);
        CHECK(fault() == "");
        CHECK(id_of(mirror->get<Object*>(offset_of(klass, "value"))) == 5);
    }
}

TEST_CASE_FIXTURE(TestHeap, "weak references and weak roots are cleared only when their object is dead") {
    for (const bool fully : {false, true}) {
        Object*& alive = root(new_node(1));
        Object* dead = new_node(2);
        Object*& to_alive = new_reference(ReferenceStrength::kWeak, alive);
        Object*& to_dead = new_reference(ReferenceStrength::kWeak, dead);
        weak = {alive, dead};
        collect(fully);
        CHECK(referent_of(to_alive) == alive);
        CHECK(referent_of(to_dead) == nullptr);
        CHECK(weak == std::deque<Object*>{alive, nullptr});
        collect(fully);  // The pending list is a root.
        CHECK(take_pending() == std::vector{to_dead});
    }
}

TEST_CASE_FIXTURE(TestHeap, "soft references hold until they are told not to") {
    Object*& soft = new_reference(ReferenceStrength::kSoft, new_node(1));
    collect_young();
    collect_fully();
    CHECK(id_of(referent_of(soft)) == 1);
    CHECK(heap->kept_soft_referents());
    collect_fully(SoftReferences::kClear);
    CHECK(referent_of(soft) == nullptr);
    CHECK(take_pending() == std::vector{soft});
}

TEST_CASE_FIXTURE(TestHeap, "an object loses weak references before it is finalized, and phantom ones after") {
    for (const bool fully : {false, true}) {
        Object* node = new_node(1);
        node->set<Object*>(kLeft, new_node(2));
        Object*& weak_reference = new_reference(ReferenceStrength::kWeak, node);
        Object*& finalizer = new_reference(ReferenceStrength::kFinal, node);
        Object*& phantom = new_reference(ReferenceStrength::kPhantom, node);
        weak = {node};
        collect(fully);
        CHECK(take_pending() == std::vector{finalizer, weak_reference});
        collect(fully);
        CHECK(take_pending().empty());
        CHECK(id_of(referent_of(finalizer)->get<Object*>(kLeft)) == 2);
        CHECK(referent_of(phantom) == referent_of(finalizer));
        CHECK(weak.front() == referent_of(finalizer));

        finalizer->set<Object*>(offset_of(reference_class, "referent"), nullptr);
        collect(fully);
        CHECK(take_pending() == std::vector{phantom});
        CHECK(weak.front() == nullptr);
    }
}

TEST_CASE_FIXTURE(TestHeap, "the verifier finds a missing card mark and a stale reference") {
    Object*& old = root(new_node(1));
    collect_fully();
    Object* young = new_node(2);
    slot_at(old, kLeft) = compress(young);
    CHECK(fault().ends_with("the card is clean"));
    collect_young();
    CHECK(fault().ends_with("where no object is"));
}

TEST_CASE("live objects can take nearly the whole heap, and never more") {
    constexpr size_t kMax = 8 * kMegabyte;
    TestHeap test({.max_size = kMax});
    while (Array* array = test.new_array(test.byte_array, 10'000)) test.root(array);
    CHECK(test.heap->generations().used() > kMax / 100 * 99);
    CHECK(test.heap->generations().used() <= kMax);
    test.strong.clear();
    CHECK(test.new_array(test.byte_array, 7 * kMegabyte) != nullptr);
    CHECK(test.new_array(test.byte_array, 9 * kMegabyte) == nullptr);
}

TEST_CASE("eden grows while collections are costly and shrinks when they are cheap") {
    HeapSizing sizing({.max_size = kGigabyte});
    const size_t smallest = sizing.young().eden;
    for (int i = 0; i < 10; ++i) sizing.after_young_collection(sizing.young().eden, 0);
    CHECK(sizing.young().eden == sizing.largest_young().eden);
    for (int i = 0; i < 100; ++i) sizing.after_young_collection(0, 0);
    CHECK(sizing.young().eden == smallest);
    sizing.after_full_collection(kGigabyte - kMegabyte);
    CHECK(sizing.old_capacity() >= kGigabyte - kMegabyte);
    CHECK(sizing.old_capacity() + sizing.young().total() <= kGigabyte);
}

TEST_CASE("a heap too large for compressed references is refused") {
    CHECK(Heap::create({.max_size = 40 * kGigabyte}) == nullptr);
}

// Nodes hang from an array of roots and point at each other at random. A map by id says what they should point at.
class RandomGraph {
public:
    explicit RandomGraph(TestHeap& test) : test_(test), table_(test.root(test.new_array(test.object_array, kSlots))) {}

    void mutate(int32_t id) {
        test_.new_array(test_.byte_array, static_cast<int32_t>(random_() % 300));
        Object* node = test_.new_node(id);
        table()->put(any_slot(), node);
        Object* from = table()->at(any_slot());
        if (from == nullptr) return;
        from->set<Object*>(kLeft, node);
        left_of_[id_of(from)] = id;
    }

    bool is_intact() {
        for (int32_t slot = 0; slot < kSlots; ++slot) {
            const Object* node = table()->at(slot);
            if (node == nullptr) continue;
            const Object* left = node->get<Object*>(kLeft);
            if ((left == nullptr ? 0 : id_of(left)) != left_of_[id_of(node)]) return false;
        }
        return true;
    }

private:
    static constexpr int32_t kSlots = 10'000;

    Array* table() const { return static_cast<Array*>(table_); }
    int32_t any_slot() { return static_cast<int32_t>(random_() % kSlots); }

    TestHeap& test_;
    Object*& table_;
    std::minstd_rand random_{1};  // NOLINT(cert-msc32-c, cert-msc51-cpp): a test repeats itself.
    std::unordered_map<int32_t, int32_t> left_of_;
};

TEST_CASE("a random graph survives crowded survivors, overflowing promotions and compaction") {
    for (const bool exposes : {false, true}) {
        TestHeap test({.max_size = 2 * kMegabyte, .young_size = 200 * kKilobyte, .exposes_stale_references = exposes});
        RandomGraph graph(test);
        for (int32_t id = 1; id <= 200'000; ++id) {
            graph.mutate(id);
            if (id % 20'000 != 0) continue;
            REQUIRE(test.fault() == "");
            REQUIRE(graph.is_intact());
        }
    }
}

TEST_CASE("exposing stale references moves even old objects and poisons their place") {
    TestHeap test({.max_size = 8 * kMegabyte, .exposes_stale_references = true});
    Object*& node = test.root(test.new_node(1));
    for (const bool fully : {false, false, true, true, true}) {
        const Object* stale = node;
        test.collect(fully);
        test.new_node(2);
        CHECK(id_of(node) == 1);
        CHECK_FALSE(kMetadataRegion.contains(address_of(&stale->klass())));
    }
}

}  // namespace
}  // namespace jmmvm::testing
