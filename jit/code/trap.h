// Words that the compiler and the deoptimiser share: why compiled code gives up, and how the interpreter goes on.
#pragma once

#include <cstdint>
#include <string_view>

#include "vm/classfile/descriptor.h"

namespace jmmvm::jit {

// The bet that was lost. HotSpot calls such a place an uncommon trap. The next compilation does not bet there again.
enum class Trap : uint8_t {
    kUnreached,      // The code had never run.
    kUnresolved,     // It names a class or a member that had not been linked.
    kUninitialized,  // A class that it needs was not initialised.
    kCheck,          // One of the checks that make an instruction throw.
    kReceiverClass,  // A call meets a class that it had never met.
    kIntrinsic,      // An argument that a library method's fast code does not handle.
    kLoopInvariant,  // A check that was moved in front of its loop.
    kLoopRange,      // The index checks that were made for a whole loop at once.
    kNoRounds,       // An inner loop is left before its first round.
    kException,      // An exception has come to a call that had never thrown.
    kStaleRead,      // A thread was spinning on a hoisted read.
};

constexpr std::string_view explanation_of(Trap trap) {
    switch (trap) {
        case Trap::kUnreached: return "it took a path that had never run";
        case Trap::kUnresolved: return "it reached a name that had not been linked yet";
        case Trap::kUninitialized: return "it needs a class that is not initialised yet";
        case Trap::kCheck: return "a null, index, type or divisor check failed for the first time";
        case Trap::kReceiverClass: return "a call met a new class of receiver";
        case Trap::kIntrinsic: return "a library method met a rare argument";
        case Trap::kLoopInvariant: return "a check that was moved in front of the loop failed";
        case Trap::kLoopRange: return "the loop's indexes may not all be in bounds";
        case Trap::kNoRounds: return "an inner loop was left before its first round";
        case Trap::kException: return "a call threw for the first time";
        case Trap::kStaleRead: return "it was spinning on a hoisted read";
    }
    return {};
}

enum class Resume : uint8_t {
    kBefore,  // Run the instruction; its operands are on the stack.
    kAfter,   // The instruction, such as a call, is in progress and has popped its operands. Go on behind it.
    kEntry,   // The method has not begun, and a synchronized one does not hold its lock yet.
};

// The objects that Integer.valueOf or Long.valueOf hands out for small values (JLS 5.1.7).
struct BoxCache {
    static constexpr int64_t kLowest = -128;

    uint32_t root = 0;  // Of the array; 0 for an object that is no box.
    uint32_t length = 0;
};

// A field or an element of an object whose allocation was removed.
struct VirtualField {
    uint32_t offset;
    BasicType type;

    bool operator==(const VirtualField&) const = default;
};

}  // namespace jmmvm::jit
