// The values of a compiled frame's state, taken out of its registers and stack slots. The objects that escape analysis
// has removed are allocated now, with the fields that they would have had.
#pragma once

#include <deque>

#include "jit/code/compiled_frames.h"
#include "runtime/values/handles.h"

namespace jmmvm::jit {

class FrameValues {
public:
    // A reference stays right across collections.
    struct Value {
        Slot bits;
        Object* const* root;

        Slot get() const { return root != nullptr ? Slot::of(*root) : bits; }
    };

    struct ScopeValues {
        const Scope* scope;
        std::vector<Value> values;
    };

    // Reaches no safepoint.
    FrameValues(JavaThread& thread, const CompiledFrame& frame);
    FrameValues(const FrameValues&) = delete;
    FrameValues& operator=(const FrameValues&) = delete;
    ~FrameValues();

    Value keep(Slot value, bool is_reference);

    // Throws if the heap is full.
    Result<> allocate_removed_objects();

    std::span<const ScopeValues> scopes() const { return scopes_; }  // Outermost first.

private:
    Object* cached_box(size_t index) const;  // Null unless the removed object is one of those.
    std::vector<Value> read(TableRange locations);

    JavaThread& thread_;
    const CompiledFrame frame_;
    const std::span<const RemovedObject> objects_;
    std::deque<Rooted<>> roots_;  // The first are those of the removed objects.
    std::vector<std::vector<Value>> fields_;
    std::vector<ScopeValues> scopes_;
};

}  // namespace jmmvm::jit
