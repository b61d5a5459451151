// A method reduced to what matters for memory ordering: a flow graph of accesses, barriers and code that is not seen.
// The barriers are those of Doug Lea's "JSR-133 Cookbook for Compiler Writers"; vm/barriers.h has the rules in brief.
#pragma once

#include <cstdint>
#include <vector>

#include "vm/barriers.h"

namespace jmmvm::inline vm::cookbook {

enum class StepKind : uint8_t {
    kNothing,  // Computes on locals and the stack.
    kBranch,
    kBarrier,
    // Accesses.
    kPlainLoad,
    kFinalLoad,
    kVolatileLoad,
    kMonitorEnter,  // Orders as a volatile load does.
    kPlainStore,
    kFinalStore,
    kVolatileStore,
    kMonitorExit,  // Orders as a volatile store does.
    kMayThrow,     // Unseen code may come next, but has not run where control goes on.
    // Unseen code, which may make any access.
    kEntry,
    kHandler,
    kCall,
    kAllocation,
    kInitialization,  // Of the class that declares a static field.
    kUnresolvedField,
    kReturn,
    kThrow,
};

constexpr bool is_load(StepKind kind) { return kind >= StepKind::kPlainLoad && kind <= StepKind::kMonitorEnter; }
constexpr bool is_store(StepKind kind) { return kind >= StepKind::kPlainStore && kind <= StepKind::kMonitorExit; }
constexpr bool is_acquire(StepKind kind) { return kind == StepKind::kVolatileLoad || kind == StepKind::kMonitorEnter; }
constexpr bool is_unseen_code(StepKind kind) { return kind >= StepKind::kEntry; }

// Why a barrier stands where it does.
enum class Rule : uint8_t {
    kAfterAcquire,        // LoadLoad and LoadStore
    kAfterVolatileStore,  // StoreLoad
    kAfterMonitorExit,    // StoreLoad. It is part of the unlocking, which a biased lock leaves out.
    kBeforeRelease,       // LoadStore and StoreStore
    kBeforeFinalLoad,     // LoadLoad, only on processors that reorder dependent loads.
    kBeforeFreeze,        // StoreStore, where the constructor of a class with final fields returns.
};

constexpr bool follows_its_access(Rule rule) { return rule < Rule::kBeforeRelease; }

// A synchronized method locks and unlocks in places that have no instruction.
enum class Place : uint8_t { kInstruction, kMethodEntry, kAbruptExit };

struct Step {
    StepKind kind = StepKind::kNothing;
    Place place = Place::kInstruction;
    uint32_t bci = 0;  // In Method::code.
    Barrier barrier = Barrier::kLoadLoad;
    Rule rule = Rule::kAfterAcquire;
    // Exceptions have no edges: a step that may throw says so, and a handler starts with unseen code.
    std::vector<uint32_t> successors{};
};

using Steps = std::vector<Step>;  // In the order of the bytecode.

}  // namespace jmmvm::inline vm::cookbook
