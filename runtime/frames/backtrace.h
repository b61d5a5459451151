// The compact record of a stack that a Throwable carries until somebody asks for its StackTraceElements.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "runtime/values/handles.h"
#include "runtime/values/result.h"
#include "vm/forward.h"

namespace jmmvm::inline runtime {

struct CodeLocation {
    Method* method;
    uint32_t bci;
};

// Throwable.fillInStackTrace: records this thread's stack, less hidden frames and the exception's own constructors.
// If there is no memory for that, the trace stays empty and nothing is thrown.
void fill_in_backtrace(JavaThread& thread, Handle<> throwable);

// Innermost first.
std::vector<CodeLocation> read_backtrace(const Object* throwable);
std::vector<CodeLocation> decode_backtrace(Array* backtrace);  // From the Throwable's field, which may be null.

// Whether the very top frame was a hidden one, so that the first location did not throw the exception itself.
bool was_thrown_in_hidden_frame(const Object* throwable);

// Like HotSpot's, a thread dump has the hidden frames of lambdas and of the JDK. It lacks only those of this VM's
// making.
bool is_in_stack_traces(const Method& method);
bool is_in_thread_dumps(const Method& method);
using FrameFilter = bool (*)(const Method&);

// The frames of this thread or a stopped one. Reaches no safepoint.
std::vector<CodeLocation> capture_stack(const JavaThread& thread, FrameFilter is_shown, size_t max_depth = SIZE_MAX);

// Sets every field of a blank StackTraceElement.
Result<> fill_stack_trace_element(JavaThread& thread, Handle<> element, CodeLocation location);
Result<> fill_stack_trace(JavaThread& thread, Handle<Array> elements, std::span<const CodeLocation> locations);

// A StackTraceElement[].
Result<Array*> new_stack_trace(JavaThread& thread, std::span<const CodeLocation> locations);

}  // namespace jmmvm::inline runtime
