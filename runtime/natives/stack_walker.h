// The VM's side of StackWalker. The natives that call it differ between JDKs, and are in runtime/jdk/.
#pragma once

#include <cstdint>
#include <string_view>

#include "runtime/frames/virtual_frames.h"
#include "runtime/jdk/known.h"
#include "runtime/values/handles.h"

namespace jmmvm::inline runtime {

inline constexpr std::string_view kStackWalkerName = "java/lang/StackStreamFactory$AbstractStackWalker";
inline const KnownMethod kDoStackWalk{kStackWalkerName, "doStackWalk", "(JIIII)Ljava/lang/Object;"};
inline const KnownField<int32_t> kStackFrameBci{"java/lang/StackFrameInfo", "bci"};

// A StackWalker's place in the stack. It lives on the native stack for the time of the walk, above the frames that it
// visits, and Java code holds its address as the "anchor" with which to fetch the next batch.
class StackWalk {
public:
    // From StackStreamFactory.
    static constexpr int64_t kClassesOnly = 0x2;
    static constexpr int64_t kFindingCaller = 0x4;
    static constexpr int64_t kShowHiddenFrames = 0x20;
    static constexpr int64_t kLiveFrames = 0x100;

    // Throws for a mode that the VM does not have.
    static Result<> check_mode(JavaThread& thread, int64_t mode);

    StackWalk(const JavaThread& thread, int64_t mode, int32_t skipped);

    int64_t anchor() { return reinterpret_cast<int64_t>(this); }
    static StackWalk& at(int64_t anchor) { return *reinterpret_cast<StackWalk*>(anchor); }

    // Fills `buffer` from `start` with at most `count` frames, and returns where they end.
    int32_t fill(Array* buffer, int32_t start, int32_t count);

    // That of the next frame to report; null at the bottom of the stack.
    const Method* next_method();

private:
    VirtualFrame next_;
    int64_t mode_;
};

// Gives the walker its first batch of at most `count` frames, and returns what it makes of the stack.
Result<Object*> walk_stack(JavaThread& thread, Handle<> walker, int64_t mode, int32_t skipped, int32_t count,
                           int32_t start, Handle<Array> buffer);

}  // namespace jmmvm::inline runtime
