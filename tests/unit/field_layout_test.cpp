// Field offsets and layout descriptions. tests/java/gc compares many more offsets with HotSpot's.
#include <doctest/doctest.h>

#include <vector>

#include "tests/unit/test_classes.h"
#include "vm/objects/object_layout.h"

namespace jmmvm::testing {
namespace {

using Offsets = std::vector<uint32_t>;

Offsets offsets_of(const Class& klass) {
    Offsets offsets;
    for (const Field& field : klass.fields) offsets.push_back(field.offset);
    return offsets;
}

TEST_CASE("primitives go from wide to narrow, then references") {
    const Class& klass = make_class("A", nullptr, {{'L', "r"}, {'B', "b"}, {'S', "s"}, {'I', "i"}, {'J', "l"}});
    CHECK(offsets_of(klass) == Offsets{28, 26, 24, 12, 16});
    CHECK(klass.instance_size == 32);
    CHECK(make_class("Empty", nullptr, {}).instance_size == 16);
}

TEST_CASE("a subclass fills its superclasses' gaps") {
    Class& parent = make_class("Parent", nullptr, {{'J', "l"}});
    Class& child = make_class("Child", &parent, {{'B', "b"}, {'L', "r"}});
    const Class& grandchild = make_class("Grandchild", &child, {{'B', "b"}, {'S', "s"}, {'L', "r"}});
    CHECK(offsets_of(child) == Offsets{12, 24});
    CHECK(offsets_of(grandchild) == Offsets{13, 14, 28});
    CHECK(Offsets(grandchild.reference_offsets.begin(), grandchild.reference_offsets.end()) == Offsets{24, 28});
}

TEST_CASE("the smallest gap wins") {
    Class& first = make_class("First", nullptr, {{'J', "l"}, {'S', "s"}});  // Free: 14..16.
    Class& second = make_class("Second", &first, {{'I', "i"}});             // Ends at 28.
    Class& third = make_class("Third", &second, {{'J', "l"}});              // Free: 28..32.
    CHECK(offsets_of(make_class("Last", &third, {{'B', "a"}, {'B', "b"}, {'B', "c"}})) == Offsets{14, 15, 28});
}

TEST_CASE("static fields follow the mirror's own, references first") {
    constexpr uint16_t kStatic = AccessFlags::kStatic;
    Class& klass =
        make_class("A", nullptr, {{'I', "i", kStatic}, {'J', "l", kStatic}, {'L', "r", kStatic}, {'I', "own"}});
    lay_out_static_fields(klass, 112);
    CHECK(offsets_of(klass) == Offsets{128, 120, 112, 12});
    CHECK(klass.mirror_size == 136);
    REQUIRE(klass.static_reference_offsets.size() == 1);
    CHECK(klass.static_reference_offsets[0] == 112);
}

TEST_CASE("a layout accounts for every byte") {
    using enum LayoutPart::Kind;
    const ObjectLayout layout = layout_of(make_class("A", nullptr, {{'J', "l"}, {'B', "b"}, {'L', "r"}}), 128);
    std::vector<LayoutPart::Kind> kinds;
    size_t end = 0;
    for (const LayoutPart& part : layout.parts) {
        CHECK(part.offset == end);
        end += part.size;
        kinds.push_back(part.kind);
    }
    CHECK(kinds == std::vector{kMarkWord, kClassPointer, kField, kGap, kField, kField, kAlignment});
    CHECK(end == 32);
    CHECK(layout_of(make_array_class(BasicType::kByte), 128, 3).bytes_of(kAlignment) == 5);
}

TEST_CASE("fields can share a cache line unless their words are a whole line apart") {
    const auto at = [](uint32_t offset) {
        Field field;
        field.offset = offset;
        return field;
    };
    CHECK(may_share_cache_line(at(16), at(72)));
    CHECK(may_share_cache_line(at(76), at(16)));
    CHECK_FALSE(may_share_cache_line(at(16), at(80)));
    CHECK_FALSE(may_share_cache_line(at(20), at(80)));
}

}  // namespace
}  // namespace jmmvm::testing
