#include "runtime/natives/stack_walker.h"

#include <fmt/format.h>

#include <algorithm>

#include "runtime/frames/calls.h"
#include "runtime/invoke/member_resolution.h"
#include "runtime/jdk/release.h"
#include "runtime/values/exceptions.h"

namespace jmmvm::inline runtime {
namespace {

bool is_part_of_walker(const Class& klass) {
    return klass.name == "java/lang/StackWalker" || klass.name == kStackWalkerName ||
           (klass.super != nullptr && klass.super->name == kStackWalkerName);
}

}  // namespace

Result<> StackWalk::check_mode(JavaThread& thread, int64_t mode) {
    if ((mode & kLiveFrames) == 0) return {};
    return throw_new(thread, kUnsupportedOperationException, "jmmvm does not provide LiveStackFrame");
}

StackWalk::StackWalk(const JavaThread& thread, int64_t mode, int32_t skipped) : next_(thread.top_frame), mode_(mode) {
    while (next_.exists() && is_part_of_walker(*next_.method().holder)) ++next_;
    for (; next_.exists() && skipped > 0; --skipped) ++next_;
}

int32_t StackWalk::fill(Array* buffer, int32_t start, int32_t count) {
    const int32_t limit = std::min(buffer->length(), start + count);
    int32_t end = start;
    for (; end < limit && next_method() != nullptr; ++next_, ++end) {
        jdk_release().store_stack_frame(buffer, end, {&next_.method(), next_.bytecode_index()},
                                        (mode_ & kClassesOnly) != 0);
    }
    return end;
}

const Method* StackWalk::next_method() {
    const bool shows_hidden = (mode_ & (kShowHiddenFrames | kFindingCaller)) == kShowHiddenFrames;
    while (next_.exists() && !shows_hidden && next_.method().is_hidden()) ++next_;
    return next_.exists() ? &next_.method() : nullptr;
}

Result<Object*> walk_stack(JavaThread& thread, Handle<> walker, int64_t mode, int32_t skipped, int32_t count,
                           int32_t start, Handle<Array> buffer) {
    if (!StackWalk::check_mode(thread, mode)) return kThrown;
    StackWalk walk(thread, mode, skipped);
    const Method* asker = (mode & StackWalk::kFindingCaller) != 0 ? walk.next_method() : nullptr;
    if (asker != nullptr && is_caller_sensitive(*asker)) {
        return throw_new(thread, kUnsupportedOperationException,
                         fmt::format("StackWalker::getCallerClass called from @CallerSensitive {} method",
                                     asker->source_signature()));
    }
    const int32_t end = walk.fill(buffer.get(), start, count);
    return call<Object*>(thread, kDoStackWalk, walker, walk.anchor(), skipped, count, start, end);
}

}  // namespace jmmvm::inline runtime
