// How much of a class's code the models look at.
//
// The heap always holds the newest write, so code that a model leaves alone behaves as on one core. That is right for
// all code without data races, and it is one of the legal behaviours for the JDK's deliberate ones.
#pragma once

#include <cstdint>
#include <vector>

#include "runtime/frames/backtrace.h"
#include "runtime/frames/frame.h"
#include "vm/forward.h"

namespace jmmvm::jmm {

enum class CodeKind : uint8_t {
    kProgram = 1,  // Modelled in full.
    kGenerated,    // The classes behind the program's lambdas: modelled in full, but not shown.
    kCollection,   // The JDK's classes that are not thread-safe: modelled in full where the program calls them.
    kLibrary,      // The rest of the JDK. Its volatile accesses, CASes and monitors are modelled.
    kFenced,       // The library's skip lists, which follow links with plain reads and rely on fences for their order.
    kAccessor,     // Unsafe, VarHandles and atomics, whose accesses count as their caller's.
    kBookkeeping,  // Thread, ThreadGroup, class loading and reflection, which order nothing.
};

// Every access asks for a kind, so the answers are kept, by the address of the class.
using CodeKinds = std::vector<CodeKind>;

CodeKind kind_of(const Class& klass);
CodeKind kind_of(const Frame& frame);

constexpr bool is_fully_modelled(CodeKind kind) { return kind <= CodeKind::kCollection; }

// The innermost frame that is not an accessor's, or else the outermost.
Frame& acting_frame(Frame& top);

// Whether only collections and accessors lie between this frame and the program's code.
bool is_called_by_program(Frame& frame);

// The innermost place in the program's own code; the frame's own place if there is none.
CodeLocation program_location(Frame* top);

}  // namespace jmmvm::jmm
