#include "interp/switch_engine.h"

#include <algorithm>

#include "interp/activation.h"
#include "interp/frames.h"
#include "runtime/frames/stack_walk.h"
#include "runtime/values/exceptions.h"
#include "vm/bytecode/reference_maps.h"
#include "vm/heap/root_visitor.h"

namespace jmmvm::interp {
namespace {

Slot* first_free_slot(const JavaThread& thread) {
    Frame* top = thread.top_frame;
    if (top == nullptr) return reinterpret_cast<Slot*>(thread.stack_base);
    return top->is_entry() ? top->slots() + 1 : interp::end_of_frame(top, *top->method);
}

class SwitchEngine final : public Engine {
public:
    explicit SwitchEngine(InterpreterLoop loop) : loop_(loop) {}

    // The entry frame has one slot, which receives the result.
    Result<Slot> call(JavaThread& thread, Method& method, std::span<const Slot> arguments) override {
        auto* entry = reinterpret_cast<Frame*>(first_free_slot(thread));
        Slot* result = entry->slots();
        Frame* frame = interp::frame_above(result + 1);
        if (!interp::fits_below(frame, method, thread.stack_limit)) return throw_stack_overflow(thread);

        *entry = {thread.top_frame, nullptr, nullptr};
        *frame = {entry, &method, nullptr};
        interp::return_point_of(frame) = {result, nullptr, nullptr};
        std::ranges::copy(arguments, frame->slots());
        const bool has_returned = loop_(thread, frame);
        thread.top_frame = entry->caller;
        if (!has_returned) return kThrown;
        return *result;
    }

    uint32_t bytecode_index(const Frame& frame) const override { return interp::bci_of(frame); }

    void visit_references(Frame& frame, RootVisitor& visitor) const override {
        const FrameMap map = reference_maps_of(*frame.method).at(interp::bci_of(frame));
        map.for_each_reference([&](uint32_t slot) { visitor.visit(frame.slots()[slot].reference()); });
    }

private:
    InterpreterLoop loop_;
};

}  // namespace

std::unique_ptr<Engine> make_switch_engine(InterpreterLoop loop) { return std::make_unique<SwitchEngine>(loop); }

}  // namespace jmmvm::interp
