// The compiler's decisions in words, for the trace, the listings and the report.
#pragma once

#include <string>

#include "jit/compiler_events.h"

namespace jmmvm::views {

// "Counter::increment"
std::string method_name(const Method& method);

// "Counter::increment (Counter.java:12)", or "the running loop at Counter.java:14 in Counter::run".
std::string describe_code(const Method& method, std::optional<uint32_t> osr_bci);

// The generated method through which a lambda is called. The lambda's body is often compiled only as part of it.
bool is_lambda_adapter(const Method& method);

bool is_in_program(const CodeLocation& place);

// The innermost place in the program's own code, or else the innermost of all.
CodeLocation place_in_program(const jit::InlinedLocation& where);

// "Counter.java:12", or for a place in inlined library code "Counter.java:12 (in StringBuffer::append)".
std::string describe_place(const jit::InlinedLocation& where);

// One line, which begins with what was done: "hoisted: ...", "lock eliminated: ..." and so on.
std::string describe_remark(const jit::Remark& remark);

// Several lines, for stderr.
std::string describe_stale_loop(const jit::StaleLoopEvent& event);

}  // namespace jmmvm::views
