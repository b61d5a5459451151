// An object's first word, as in 64-bit HotSpot 17. A value: changing a header means a CAS from one MarkWord to another.
//
//   unlocked  [ unused:25 | hash:31 | gap:1 | age:4 | 0 | 01 ]    thin      [ LockRecord* | 00 ]
//   biased    [ thread:54 | epoch:2 | gap:1 | age:4 | 1 | 01 ]    inflated  [ Monitor*    | 10 ]
//
// Two more states are transient: all zero while a thin lock is being inflated, and low bits 11 during a collection.
#pragma once

#include <cstdint>

#include "vm/support/check.h"

namespace jmmvm::inline vm {

class MarkWord {
public:
    static constexpr uint64_t kLockMask = 0b11;
    static constexpr uint64_t kThinTag = 0b00;
    static constexpr uint64_t kUnlockedTag = 0b01;
    static constexpr uint64_t kInflatedTag = 0b10;
    static constexpr uint64_t kCollectorTag = 0b11;
    static constexpr uint64_t kBiasMask = 0b111;
    static constexpr uint64_t kBiasPattern = 0b101;
    static constexpr int kAgeShift = 3;
    static constexpr uint32_t kMaxAge = 15;
    static constexpr uint64_t kAgeMask = uint64_t{kMaxAge} << kAgeShift;
    static constexpr int kHashShift = 8;
    static constexpr uint32_t kMaxHash = 0x7fff'ffff;
    static constexpr uint64_t kHashMask = uint64_t{kMaxHash} << kHashShift;
    static constexpr int kEpochShift = 8;
    static constexpr uint64_t kEpochMask = uint64_t{0b11} << kEpochShift;
    static constexpr int kOwnerShift = 10;
    static constexpr uint64_t kOwnerMask = ~uint64_t{0} << kOwnerShift;

    constexpr MarkWord() = default;
    constexpr explicit MarkWord(uint64_t bits) : bits_(bits) {}

    static constexpr MarkWord unlocked() { return MarkWord(kUnlockedTag); }
    static constexpr MarkWord anonymously_biased() { return MarkWord(kBiasPattern); }
    static constexpr MarkWord being_inflated() { return MarkWord(0); }
    static MarkWord thin(const void* lock_record) { return MarkWord(reinterpret_cast<uintptr_t>(lock_record)); }
    static MarkWord inflated(const void* monitor) {
        return MarkWord(reinterpret_cast<uintptr_t>(monitor) | kInflatedTag);
    }

    constexpr uint64_t bits() const { return bits_; }

    constexpr bool is_unlocked() const { return (bits_ & kBiasMask) == kUnlockedTag; }
    constexpr bool has_bias_pattern() const { return (bits_ & kBiasMask) == kBiasPattern; }
    constexpr bool is_anonymously_biased() const { return has_bias_pattern() && bias_owner() == 0; }
    constexpr bool is_thin() const { return (bits_ & kLockMask) == kThinTag && !is_being_inflated(); }
    constexpr bool is_inflated() const { return (bits_ & kLockMask) == kInflatedTag; }
    constexpr bool is_being_inflated() const { return bits_ == 0; }

    // Thin or inflated: the lock record or monitor, whose first word is the displaced unlocked header.
    constexpr bool has_displaced_header() const { return is_thin() || is_inflated(); }
    template <typename T>
    T* pointer() const {
        return reinterpret_cast<T*>(bits_ & ~kLockMask);
    }

    // Unlocked or biased.
    constexpr uint32_t age() const { return static_cast<uint32_t>((bits_ & kAgeMask) >> kAgeShift); }
    constexpr MarkWord with_age(uint32_t age) const { return with(kAgeMask, uint64_t{age} << kAgeShift); }

    // Unlocked only: every other state keeps a pointer or an owner in these bits. 0 means no hash yet.
    constexpr uint32_t hash() const { return static_cast<uint32_t>((bits_ & kHashMask) >> kHashShift); }
    constexpr MarkWord with_hash(uint32_t hash) const {
        DEBUG_CHECK(is_unlocked(), "only an unlocked header has room for a hash");
        return with(kHashMask, uint64_t{hash} << kHashShift);
    }

    // Biased only. The owner is a thread's bias token, already shifted into place; 0 means anonymous.
    constexpr uint64_t bias_owner() const { return bits_ & kOwnerMask; }
    constexpr MarkWord with_bias_owner(uint64_t token) const { return with(kOwnerMask, token); }
    constexpr uint32_t epoch() const { return static_cast<uint32_t>((bits_ & kEpochMask) >> kEpochShift); }
    constexpr MarkWord with_epoch(uint32_t epoch) const { return with(kEpochMask, uint64_t{epoch} << kEpochShift); }

    constexpr bool operator==(const MarkWord&) const = default;

private:
    constexpr MarkWord with(uint64_t mask, uint64_t value) const { return MarkWord((bits_ & ~mask) | (value & mask)); }

    uint64_t bits_ = 0;
};

}  // namespace jmmvm::inline vm
