// The bits of the mark word, as 64-bit HotSpot 17 lays them out.
#include "vm/objects/mark_word.h"

#include <doctest/doctest.h>

#include <array>
#include <string>

namespace jmmvm {
namespace {

std::string states_of(uint64_t bits) {
    const MarkWord mark(bits);
    std::string states;
    if (mark.is_unlocked()) states += "unlocked";
    if (mark.is_anonymously_biased()) states += "anonymously ";
    if (mark.has_bias_pattern()) states += "biased";
    if (mark.is_thin()) states += "thin";
    if (mark.is_inflated()) states += "inflated";
    if (mark.is_being_inflated()) states += "being inflated";
    return states;
}

TEST_CASE("a mark word is in exactly one state") {
    CHECK(states_of(0x1) == "unlocked");
    CHECK(states_of(0x7f'ffff'ff79) == "unlocked");
    CHECK(states_of(0x5) == "anonymously biased");
    CHECK(states_of(0x37d) == "anonymously biased");  // Epoch 3, age 15.
    CHECK(states_of(0x7f12'3401'3805) == "biased");
    CHECK(states_of(0x7f12'3456'7898) == "thin");
    CHECK(states_of(0x7f12'3456'7882) == "inflated");
    CHECK(states_of(0) == "being inflated");
    CHECK(states_of(0x7f12'3456'7883).empty());  // The collector's.
}

TEST_CASE("hash and age lie where HotSpot has them, and leave each other alone") {
    const MarkWord mark = MarkWord::unlocked().with_hash(0x1234'5678).with_age(9);
    CHECK(mark.bits() == 0x12'3456'7849);
    CHECK(mark.with_age(0).hash() == 0x1234'5678);
    CHECK(mark.with_hash(0).age() == 9);
    CHECK(MarkWord::unlocked().with_hash(UINT32_MAX).bits() == 0x7f'ffff'ff01);
    CHECK(MarkWord::unlocked().with_age(MarkWord::kMaxAge).bits() == 0x79);
}

TEST_CASE("the epoch counts modulo 4 without touching the owner") {
    const MarkWord mark = MarkWord::anonymously_biased().with_bias_owner(0x7f12'3401'3800).with_epoch(3).with_age(2);
    CHECK(mark.bits() == 0x7f12'3401'3b15);
    const MarkWord wrapped = mark.with_epoch(mark.epoch() + 1);
    CHECK(wrapped.epoch() == 0);
    CHECK(wrapped.bias_owner() == 0x7f12'3401'3800);
    CHECK(wrapped.age() == 2);
}

TEST_CASE("thin and inflated words give their pointers back") {
    std::array<uint64_t, 2> targets{};
    CHECK(MarkWord::thin(&targets.front()).pointer<uint64_t>() == &targets.front());
    CHECK(MarkWord::inflated(&targets.back()).pointer<uint64_t>() == &targets.back());
    CHECK(MarkWord::thin(&targets.front()).has_displaced_header());
    CHECK(MarkWord::inflated(&targets.back()).has_displaced_header());
    CHECK_FALSE(MarkWord::being_inflated().has_displaced_header());
}

}  // namespace
}  // namespace jmmvm
