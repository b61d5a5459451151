// The seam between the runtime and whatever executes bytecode. A VM has one engine.
#pragma once

#include <cstdint>
#include <span>
#include <string>

#include "runtime/frames/frame.h"
#include "runtime/values/result.h"
#include "vm/forward.h"
#include "vm/objects/slot.h"

namespace jmmvm::inline runtime {

class Engine {
public:
    Engine() = default;
    Engine(const Engine&) = delete;
    Engine& operator=(const Engine&) = delete;
    virtual ~Engine() = default;

    // Shown every method of a class as it is linked, before the method can be called.
    virtual void prepare(Method& /*method*/) {}

    // Runs exactly this method, above an entry frame. The arguments are copied to the Java stack before any safepoint.
    virtual Result<Slot> call(JavaThread& thread, Method& method, std::span<const Slot> arguments) = 0;

    // These two are asked only about frames of MethodKind::kBytecode, of this thread or a stopped one.
    virtual uint32_t bytecode_index(const Frame& frame) const = 0;
    virtual void visit_references(Frame& frame, RootVisitor& visitor) const = 0;

    // For crash reports: the name of the generated code at this address, or "" if it is none of the engine's.
    virtual std::string describe_code(const void* /*address*/) const { return {}; }

    // For crash reports: the running frame, given the general registers (in ucontext_t's order) at a fault in
    // generated code, where the thread's top_frame may be stale.
    virtual Frame* frame_at_fault(const void* /*address*/, std::span<const long long> /*registers*/) const {
        return nullptr;
    }
};

Engine& engine();
void set_engine(Engine& engine);

}  // namespace jmmvm::inline runtime
