// Reading the Java stack of this thread or a stopped one.
#pragma once

#include <cstdint>
#include <string>

#include "runtime/frames/frame.h"
#include "runtime/threads/java_thread.h"
#include "vm/forward.h"

namespace jmmvm::inline runtime {

// The interpreter's frames, innermost first: `for (Frame& frame : JavaFrames(thread))`. Under a model those are all the
// frames. Code that also runs beside the compiler needs virtual_frames.h.
class JavaFrames {
public:
    class Iterator {
    public:
        explicit Iterator(Frame* frame) : frame_(frame) { skip_entry_frames(); }
        Frame& operator*() const { return *frame_; }
        Iterator& operator++() {
            frame_ = frame_->caller;
            skip_entry_frames();
            return *this;
        }
        bool operator==(const Iterator&) const = default;

    private:
        void skip_entry_frames() {
            while (frame_ != nullptr && frame_->is_entry()) frame_ = frame_->caller;
        }

        Frame* frame_;
    };

    explicit JavaFrames(const JavaThread& thread) : top_(thread.top_frame) {}
    explicit JavaFrames(Frame* top) : top_(top) {}
    Iterator begin() const { return Iterator(top_); }
    static Iterator end() { return Iterator(nullptr); }

private:
    Frame* top_;
};

// An index into frame.method->code; 0 if the method runs no bytecode.
uint32_t bytecode_index(const Frame& frame);

// As stack traces print it: "Outer$Inner.run(Outer.java:12)".
std::string describe_location(const Method& method, uint32_t bci);

// AccessController.executePrivileged, whose arguments the VM reads from its frame. So it must always be interpreted.
bool is_privileged_call(const Method& method);

const ReferenceMaps& reference_maps_of(Method& method);

// Everything that the thread holds: frames, lock records, handles, its Thread object and its pending exception.
void visit_thread_roots(JavaThread& thread, RootVisitor& visitor);

}  // namespace jmmvm::inline runtime
