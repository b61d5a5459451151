// A compiled method, and the tables that lead back from its machine code to the bytecode.
//
// Its frames lie on the native stack. A frame has no header: the return address into it identifies a Safepoint, and
// that says everything else.
//
//   higher addresses   [ return address into the caller ]
//                      [ spilled values...              ]
//                      [ spare word                     ]   Holds the return address below while that is diverted.
//   CompiledFrame ->   [ return address into this frame ]
//                      [ SavedRegisters                 ]   Only at a slow path or a trap. A call keeps no register.
#pragma once

#include <array>
#include <optional>
#include <span>
#include <vector>

#include "jit/code/trap.h"
#include "jit/compiler_events.h"
#include "vm/objects/slot.h"

namespace jmmvm::jit {

// The general registers have their numbers in x86's encoding, and xmm0 to xmm15 follow.
using Register = uint8_t;
inline constexpr Register kFirstFloatRegister = 16;
inline constexpr Register kRegisterCount = 32;

using SavedRegisters = std::array<Slot, kRegisterCount>;

// Where a value is, at one safepoint.
struct ValueLocation {
    enum class Kind : uint8_t {
        kDead,
        kRegister,
        kStack,      // `index` counts words from the spare one.
        kImmediate,  // `index` is the value.
        kConstant,   // In CompiledMethod::constants, where a reference is the address of its root.
        kRemovedObject,
    };

    ValueLocation() : ValueLocation(Kind::kDead, false, 0) {}
    ValueLocation(Kind where, bool holds_reference, int32_t which)
        : kind(where), is_reference(holds_reference), index(which) {}

    Kind kind : 3;
    bool is_reference : 1;
    int32_t index : 28;

    bool operator==(const ValueLocation&) const = default;
};

// A part of one of CompiledMethod's tables.
struct TableRange {
    uint32_t first = 0;
    uint32_t count = 0;

    template <typename T>
    std::span<const T> in(const std::vector<T>& table) const {
        return std::span(table).subspan(first, count);
    }
};

// The interpreter frame that one method, inlined or not, would have.
struct Scope {
    static constexpr uint32_t kNoCaller = UINT32_MAX;

    Method* method;
    uint32_t caller;
    TableRange values;  // The locals, the operand stack, and the locked objects.
    uint16_t bci;
    uint16_t lock_count;
    uint16_t record_count;  // The locks that were not eliminated.
    Resume resume;
};

// An object that was never allocated, as it would be at one safepoint.
struct RemovedObject {
    int32_t id;      // As a ValueLocation names it.
    int32_t length;  // Of an array.
    Class* klass;
    BoxCache box_cache;
    TableRange fields;
    TableRange values;
};

// See WatchedRead in the compiler.
struct HoistedRead {
    InlinedLocation read;
    InlinedLocation loop;
    const Field* field;  // Null for an array element.
    BasicType type;
    bool decides_exit;
    bool has_other_exit;
    ValueLocation base;
    ValueLocation index;
    ValueLocation value;
};

// A call in compiled code, at which its frame may be looked at.
struct Safepoint {
    enum class Kind : uint8_t {
        kCall,
        kSlowPath,  // Of a poll or an allocation, which can be done again.
        kLocking,   // The slow path of a lock's entry. Its scope is the one before the entry.
        kTrap,      // It never returns.
    };

    uint32_t return_offset;
    uint32_t scope;  // The innermost.
    TableRange references;
    TableRange objects;
    TableRange hoisted_reads;
    Kind kind;
    Trap trap;
    bool catches;             // The code behind the call looks for an exception.
    bool has_exception_work;  // Some scope has a lock to release, or a handler to try.
};

struct CompiledMethod {
    Method* method = nullptr;
    std::optional<uint32_t> osr_bci;
    uint32_t osr_lock_count = 0;
    uint32_t id = 0;
    std::span<uint8_t> code;  // The entry is at its start.
    size_t hot_size = 0;      // Of the code before the cold paths.
    uint32_t frame_size = 0;  // In bytes, without the return address.

    std::vector<Safepoint> safepoints;  // By return_offset.
    std::vector<Scope> scopes;
    std::vector<ValueLocation> values;
    std::vector<int64_t> constants;
    std::vector<RemovedObject> objects;
    std::vector<VirtualField> fields;
    std::vector<HoistedRead> hoisted_reads;

    std::vector<Object**> roots;            // Of its object constants. See code_cache.h.
    std::vector<Method*> never_overridden;  // What it assumes, having called these without a dispatch.

    // Guarded by history_mutex().
    uint32_t trap_count = 0;
    std::vector<uint32_t> stale_threads;  // The serial numbers of those that were reported in one of its loops.
    bool is_callable = false;             // Once it is not, it goes as soon as no frame runs it.

    const Scope* caller_of(const Scope& scope) const {
        return scope.caller == Scope::kNoCaller ? nullptr : &scopes[scope.caller];
    }
    InlinedLocation location_of(const Safepoint& safepoint) const {
        InlinedLocation location;
        for (const Scope* scope = &scopes[safepoint.scope]; scope != nullptr; scope = caller_of(*scope)) {
            location.push_back({scope->method, scope->bci});
        }
        return location;
    }
};

}  // namespace jmmvm::jit
