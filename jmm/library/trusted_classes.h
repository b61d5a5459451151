// The calls of java.util.concurrent that a search takes as one step, because they are linearizable: each appears to
// take effect at one instant. Their real code still runs, so they make the happens-before edges that they really make.
// A method without a row is stepped through, access by access, as iterators and bulk operations are.
#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <string_view>

#include "vm/forward.h"

namespace jmmvm::jmm {

enum class TrustedFamily : uint8_t { kSynchronizers, kMaps, kQueues, kLists, kFutures, kPools, kForkJoin };

inline constexpr auto kTrustedFamilyNames = std::to_array<std::string_view>(
    {"locks and synchronizers", "maps", "queues", "copy-on-write lists", "futures", "thread pools", "fork/join"});

enum class CallRole : uint8_t {
    kNone,
    kAtomic,           // One step, up to where it blocks or calls the program back.
    kSettlesLate,      // The same, except to a kSeesUnsettled call. A map's count follows its entries a moment later.
    kAtomicFromEntry,  // The same, but it changes plain fields before its first operation, so its step starts earlier.
    kBreak,            // Atomic, and a new step begins with it even inside another atomic call.
    kRunsTask,         // What it calls is judged as if the program had called it.
    kSeesUnsettled,    // If it may overlap another thread's kSettlesLate call, the class loses the trust.
    kInspects,         // It can see inside the class's atomic calls, so a program that calls it loses the trust.
};

struct TrustedMethods {
    std::string_view class_name;  // Below java/util/concurrent/.
    TrustedFamily family;
    CallRole role;
    std::string_view names;  // With spaces between them.
};

std::span<const TrustedMethods> all_trusted_methods();

// Null if there is none.
const TrustedMethods* row_of(const Method& method);

bool is_in_concurrent_package(const Class& klass);

}  // namespace jmmvm::jmm
