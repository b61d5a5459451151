// One thread's JNI local references: a stack of roots that is cut back when a native method returns.
#pragma once

#include <cstddef>
#include <deque>
#include <vector>

#include "vm/forward.h"

namespace jmmvm::inline runtime {

// Only its own thread changes it, and only while running. A root in use is never null.
class LocalReferences {
public:
    Object** add(Object* object);
    // The root is used again, so a loop that deletes what it makes needs no more room as it goes.
    void remove(Object** root);

    void push_frame() { frames_.push_back({used_, free_.size()}); }
    // Leaves the oldest `depth` frames, and drops every reference made in the others.
    void pop_frames_to(size_t depth);
    size_t frame_depth() const { return frames_.size(); }

    void visit(RootVisitor& visitor);

private:
    // Where a frame's part of each stack begins.
    struct FrameStart {
        size_t used;
        size_t free;
    };

    std::deque<Object*> roots_;  // A deque's elements stay where they are as it grows.
    size_t used_ = 0;
    std::vector<Object**> free_;
    std::vector<FrameStart> frames_;
};

}  // namespace jmmvm::inline runtime
