// How much of a class's code the models look at. All of it, unless jdk_classes.cpp gives a reason for less.
//
// The heap always holds the newest write, so an access that a model leaves alone behaves as on one core. That is right
// for all code without data races, and it is one of the legal behaviours for the JDK's deliberate ones.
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
    kOrdinary,  // Any class of the JDK that is not known to be thread-safe: modelled in full on the program's objects.
    kLibrary,   // A thread-safe or immutable class. Its volatile accesses, CASes and monitors are modelled.
    kCaching,   // An immutable class whose synchronization only guards caches, and so orders nothing.
    kFenced,    // A thread-safe class that publishes references by plain accesses. Those count as volatile.
    kAccessor,  // Unsafe, VarHandles and atomics, whose accesses count as their caller's.
    kBookkeeping,  // Thread, ThreadGroup, class loading and reflection, which order nothing.
};

// Every access asks for a kind, so the answers are kept, by the address of the class.
using CodeKinds = std::vector<CodeKind>;

CodeKind kind_of(const Class& klass);
CodeKind kind_of(const Frame& frame);

constexpr bool is_fully_modelled(CodeKind kind) { return kind <= CodeKind::kOrdinary; }

// The innermost frame that is not an accessor's, or else the outermost.
Frame& acting_frame(Frame& top);

// Whether only ordinary classes and accessors lie between this frame and the program's code.
bool is_called_by_program(Frame& frame);

// Whether the JDK keeps this field of an object of `klass` safe by itself, or races on it by design.
bool is_library_field(const Class& klass, const Field& field);

// Whether the running thread's frame is there for linking, reflection or one of the JDK's own caches. What synchronizes
// there is no promise to the program, and would hide its races.
bool is_linking_or_caching(Frame& frame);

// The innermost place in the program's own code; the frame's own place if there is none.
CodeLocation program_location(Frame* top);

}  // namespace jmmvm::jmm
