// The seam between the runtime and whatever executes bytecode. A VM has one engine.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>

#include "runtime/frames/frame.h"
#include "runtime/values/result.h"
#include "vm/forward.h"
#include "vm/objects/slot.h"

namespace jmmvm::inline runtime {

// A place in a walk over compiled frames. See runtime/frames/virtual_frames.h.
struct CompiledFrameCursor {
    Method* method = nullptr;
    uint32_t bytecode_index = 0;
    uint32_t lock_count = 0;
    // For the engine alone.
    void* stack_pointer = nullptr;
    const void* code = nullptr;
    const void* scope = nullptr;
};

class Engine {
public:
    Engine() = default;
    Engine(const Engine&) = delete;
    Engine& operator=(const Engine&) = delete;
    virtual ~Engine() = default;

    // Shown every method of a class as it is linked, before the method can be called.
    virtual void prepare(Method& /*method*/) {}

    // Told of a class that is about to be linked, and so before it has any instance. May reach a safepoint.
    virtual void before_linking(JavaThread& /*thread*/, Class& /*klass*/) {}

    // The class library is ready, and the program is about to be loaded.
    virtual void after_boot() {}

    // Runs exactly this method, above an entry frame. The arguments are copied to the Java stack before any safepoint.
    virtual Result<Slot> call(JavaThread& thread, Method& method, std::span<const Slot> arguments) = 0;

    // These two are asked only about frames of MethodKind::kBytecode, of this thread or a stopped one.
    virtual uint32_t bytecode_index(const Frame& frame) const = 0;
    virtual void visit_references(Frame& frame, RootVisitor& visitor) const = 0;

    // The compiled frames for which an entry frame stands, innermost first. False if there are no more.
    virtual bool first_compiled_frame(Frame& /*entry*/, CompiledFrameCursor& /*cursor*/) const { return false; }
    virtual bool next_compiled_frame(CompiledFrameCursor& /*cursor*/) const { return false; }
    // The class of the method's index-th lock, oldest first, if its object was never allocated. Otherwise null.
    virtual const Class* eliminated_lock(const CompiledFrameCursor& /*cursor*/, uint32_t /*index*/) const {
        return nullptr;
    }
    virtual void visit_compiled_frames(Frame& /*entry*/, RootVisitor& /*visitor*/) const {}

    // The objects that generated code has as constants.
    virtual void visit_roots(RootVisitor& /*visitor*/) {}

    // Makes the stopped thread's compiled calls go on in the interpreter, which keeps nothing from memory in registers.
    virtual void deoptimize_frames(JavaThread& /*thread*/) {}

    // The last part of the property java.vm.info.
    virtual std::string_view mode() const { return "interpreted mode"; }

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
