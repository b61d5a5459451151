// Stacks as Java code sees them: a Throwable's trace, and StackWalker.
#include "runtime/frames/backtrace.h"
#include "runtime/jdk/release.h"
#include "runtime/natives/builtins.h"
#include "runtime/natives/stack_walker.h"

namespace jmmvm::inline runtime {
namespace {

Object* fill_in_stack_trace(JavaThread& thread, Handle<> self) {
    fill_in_backtrace(thread, self);
    return self.get();
}

Result<> init_element(JavaThread& thread, Handle<> element, const Object* frame_info) {
    return fill_stack_trace_element(thread, element, jdk_release().location_of_stack_frame(frame_info));
}

const KnownField<int32_t> kJavaClassesOnly{"java/lang/StackStreamFactory", "FILL_CLASS_REFS_ONLY"};
const KnownField<int32_t> kJavaShowHiddenFrames{"java/lang/StackStreamFactory", "SHOW_HIDDEN_FRAMES"};
const KnownField<int32_t> kJavaLiveFrames{"java/lang/StackStreamFactory", "FILL_LIVE_STACK_FRAMES"};

bool agrees_on_modes() {
    return kJavaClassesOnly.get_static() == StackWalk::kClassesOnly &&
           kJavaShowHiddenFrames.get_static() == StackWalk::kShowHiddenFrames &&
           kJavaLiveFrames.get_static() == StackWalk::kLiveFrames;
}

const Builtins kThrowableNatives{"java/lang/Throwable",
                                 {builtin<fill_in_stack_trace>("fillInStackTrace", "(I)Ljava/lang/Throwable;")}};

const Builtins kElementNatives{"java/lang/StackTraceElement", {builtin<init_element>("initStackTraceElement")}};
const Builtins kFactoryNatives{"java/lang/StackStreamFactory", {builtin<agrees_on_modes>("checkStackWalkModes")}};

}  // namespace
}  // namespace jmmvm::inline runtime
