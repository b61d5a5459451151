// A thread's stack as the program sees it: one frame for each method call in progress, however it is being run.
//
// An interpreted call has a Frame on the Java stack. Compiled calls lie on the native stack, where one frame may hold
// several inlined methods, and only the engine can read them. An entry frame marks the place of each run of them:
//
//   Java stack     [ main ][ entry frame ][ println ]
//   native stack           [ run + next + get ][ log ]       is seen as: println, log, get, next, run, main
#pragma once

#include <cstdint>
#include <iterator>

#include "runtime/engine.h"
#include "runtime/frames/frame.h"
#include "vm/forward.h"

namespace jmmvm::inline runtime {

// Also its own iterator: ++ goes to the caller. It is valid for as long as the thread stays in that call.
class VirtualFrame {
public:
    explicit VirtualFrame(Frame* top = nullptr) : frame_(top) { find_method(); }

    bool exists() const { return frame_ != nullptr; }
    Method& method() const { return is_compiled() ? *compiled_.method : *frame_->method; }
    uint32_t bytecode_index() const;

    // Null for a compiled method, whose locals are in registers or gone.
    Frame* interpreter_frame() const { return is_compiled() ? nullptr : frame_; }
    // How many locks a compiled method holds. Each has one of the thread's lock records, unless it was eliminated. An
    // interpreted method's records name their frame.
    uint32_t compiled_lock_count() const { return is_compiled() ? compiled_.lock_count : 0; }
    const Class* eliminated_lock(uint32_t index) const { return engine().eliminated_lock(compiled_, index); }

    const VirtualFrame& operator*() const { return *this; }
    VirtualFrame& operator++() {
        if (is_compiled() && engine().next_compiled_frame(compiled_)) return *this;
        frame_ = frame_->caller;
        find_method();
        return *this;
    }
    bool operator==(std::default_sentinel_t /*end*/) const { return !exists(); }

private:
    bool is_compiled() const { return frame_->is_entry(); }
    void find_method() {
        while (exists() && frame_->is_entry() && !engine().first_compiled_frame(*frame_, compiled_)) {
            frame_ = frame_->caller;
        }
    }

    Frame* frame_;
    CompiledFrameCursor compiled_;
};

// Innermost first: `for (const VirtualFrame& frame : VirtualFrames(thread))`. The thread is this one or a stopped one.
class VirtualFrames {
public:
    explicit VirtualFrames(const JavaThread& thread);
    explicit VirtualFrames(const VirtualFrame& top) : top_(top) {}

    VirtualFrame begin() const { return top_; }
    static std::default_sentinel_t end() { return {}; }

private:
    VirtualFrame top_;
};

}  // namespace jmmvm::inline runtime
