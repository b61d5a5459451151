#include "runtime/frames/virtual_frames.h"

#include "runtime/frames/stack_walk.h"
#include "runtime/threads/java_thread.h"

namespace jmmvm::inline runtime {

uint32_t VirtualFrame::bytecode_index() const {
    return is_compiled() ? compiled_.bytecode_index : runtime::bytecode_index(*frame_);
}

VirtualFrames::VirtualFrames(const JavaThread& thread) : top_(thread.top_frame) {}

}  // namespace jmmvm::inline runtime
