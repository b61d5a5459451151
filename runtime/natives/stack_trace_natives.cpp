// Stacks as Java code sees them: a Throwable's trace, and StackWalker.
#include <fmt/core.h>

#include <algorithm>

#include "runtime/frames/backtrace.h"
#include "runtime/frames/calls.h"
#include "runtime/frames/virtual_frames.h"
#include "runtime/invoke/member_name.h"
#include "runtime/invoke/member_resolution.h"
#include "runtime/natives/builtins.h"
#include "runtime/values/exceptions.h"

namespace jmmvm::inline runtime {
namespace {

constexpr std::string_view kWalker = "java/lang/StackStreamFactory$AbstractStackWalker";
const KnownMethod kDoStackWalk{kWalker, "doStackWalk", "(JIIII)Ljava/lang/Object;"};
const KnownField<Object*> kFrameMemberName{"java/lang/StackFrameInfo", "memberName"};
const KnownField<int32_t> kFrameBci{"java/lang/StackFrameInfo", "bci"};

Object* fill_in_stack_trace(JavaThread& thread, Handle<> self) {
    fill_in_backtrace(thread, self);
    return self.get();
}

Result<> init_elements(JavaThread& thread, Handle<Array> elements, Handle<> throwable) {
    const std::vector<CodeLocation> locations = read_backtrace(throwable.get());
    const int32_t count = std::min(elements->length(), static_cast<int32_t>(locations.size()));
    for (int32_t i = 0; i < count; ++i) {
        const Rooted<> element(thread, elements->at(i));
        if (!fill_stack_trace_element(thread, element, locations[static_cast<size_t>(i)])) return kThrown;
    }
    return {};
}

Result<> init_element(JavaThread& thread, Handle<> element, const Object* frame_info) {
    Method* method = method_of_member_name(kFrameMemberName.get(frame_info));
    return fill_stack_trace_element(thread, element, {method, static_cast<uint32_t>(kFrameBci.get(frame_info))});
}

// A StackWalker's place in the stack. It lives on the native stack for the time of the walk, above the frames that it
// visits, and Java code holds its address as the "anchor" with which to fetch the next batch.
class Walk {
public:
    // From StackStreamFactory.
    static constexpr int64_t kClassesOnly = 0x2;
    static constexpr int64_t kFindingCaller = 0x4;
    static constexpr int64_t kShowHiddenFrames = 0x20;
    static constexpr int64_t kLiveFrames = 0x100;

    Walk(const JavaThread& thread, int64_t mode, int32_t skipped) : next_(thread.top_frame), mode_(mode) {
        while (has_next() && is_part_of_walker(*next_.method().holder)) ++next_;
        for (; has_next() && skipped > 0; --skipped) ++next_;
    }

    // Fills `buffer` from `start` with at most `count` frames, and returns where they end.
    int32_t fill(Array* buffer, int32_t start, int32_t count) {
        const int32_t limit = std::min(buffer->length(), start + count);
        int32_t end = start;
        for (; end < limit && next_method() != nullptr; ++next_, ++end) {
            if ((mode_ & kClassesOnly) != 0) {
                buffer->put(end, next_.method().holder->mirror);
            } else {
                fill_member_name(kFrameMemberName.get(buffer->at(end)), next_.method());
                kFrameBci.set(buffer->at(end), static_cast<int32_t>(next_.bytecode_index()));
            }
        }
        return end;
    }

    // That of the next frame to report; null at the bottom of the stack.
    const Method* next_method() {
        const bool shows_hidden = (mode_ & (kShowHiddenFrames | kFindingCaller)) == kShowHiddenFrames;
        while (has_next() && !shows_hidden && next_.method().is_hidden()) ++next_;
        return has_next() ? &next_.method() : nullptr;
    }

private:
    static bool is_part_of_walker(const Class& klass) {
        return klass.name == "java/lang/StackWalker" || klass.name == kWalker ||
               (klass.super != nullptr && klass.super->name == kWalker);
    }

    bool has_next() const { return next_.exists(); }

    VirtualFrame next_;
    int64_t mode_;
};

Result<Object*> call_stack_walk(JavaThread& thread, Handle<> self, int64_t mode, int32_t skipped, int32_t count,
                                int32_t start, Handle<Array> buffer) {
    if ((mode & Walk::kLiveFrames) != 0) {
        return throw_new(thread, kUnsupportedOperationException, "jmmvm does not provide LiveStackFrame");
    }
    Walk walk(thread, mode, skipped);
    const Method* asker = (mode & Walk::kFindingCaller) != 0 ? walk.next_method() : nullptr;
    if (asker != nullptr && is_caller_sensitive(*asker)) {
        return throw_new(thread, kUnsupportedOperationException,
                         fmt::format("StackWalker::getCallerClass called from @CallerSensitive {} method",
                                     asker->source_signature()));
    }
    const int32_t end = walk.fill(buffer.get(), start, count);
    return call<Object*>(thread, kDoStackWalk, self, reinterpret_cast<int64_t>(&walk), skipped, count, start, end);
}

// The walker's Java side refuses to call this on another thread or after the walk.
int32_t fetch_stack_frames(Object* /*self*/, int64_t /*mode*/, int64_t anchor, int32_t count, int32_t start,
                           Array* buffer) {
    return reinterpret_cast<Walk*>(anchor)->fill(buffer, start, count);
}

const KnownField<int32_t> kJavaClassesOnly{"java/lang/StackStreamFactory", "FILL_CLASS_REFS_ONLY"};
const KnownField<int32_t> kJavaShowHiddenFrames{"java/lang/StackStreamFactory", "SHOW_HIDDEN_FRAMES"};
const KnownField<int32_t> kJavaLiveFrames{"java/lang/StackStreamFactory", "FILL_LIVE_STACK_FRAMES"};

bool agrees_on_modes() {
    return kJavaClassesOnly.get_static() == Walk::kClassesOnly &&
           kJavaShowHiddenFrames.get_static() == Walk::kShowHiddenFrames &&
           kJavaLiveFrames.get_static() == Walk::kLiveFrames;
}

const Builtins kThrowableNatives{"java/lang/Throwable",
                                 {builtin<fill_in_stack_trace>("fillInStackTrace", "(I)Ljava/lang/Throwable;")}};

const Builtins kElementNatives{"java/lang/StackTraceElement",
                               {
                                   builtin<init_elements>("initStackTraceElements"),
                                   builtin<init_element>("initStackTraceElement"),
                               }};

const Builtins kFactoryNatives{"java/lang/StackStreamFactory", {builtin<agrees_on_modes>("checkStackWalkModes")}};

const Builtins kWalkerNatives{kWalker,
                              {
                                  builtin<call_stack_walk>("callStackWalk"),
                                  builtin<fetch_stack_frames>("fetchStackFrames", "(JJII[Ljava/lang/Object;)I"),
                              }};

}  // namespace
}  // namespace jmmvm::inline runtime
