#include "jit/template/template_engine.h"

#include <ucontext.h>

#include <algorithm>

#include "jit/code/compiled_frames.h"
#include "jit/engines.h"
#include "jit/template/generators/machine_code.h"
#include "jit/template/generators/stubs.h"
#include "jit/template/listing/template_names.h"
#include "jit/template/stream/stream.h"
#include "runtime/frames/stack_walk.h"
#include "runtime/memory/finalization.h"
#include "runtime/natives/builtins.h"
#include "runtime/threads/java_thread.h"
#include "runtime/values/exceptions.h"
#include "vm/address_space.h"
#include "vm/bytecode/reference_maps.h"
#include "vm/heap/root_visitor.h"

namespace jmmvm::jit {
namespace {

// Its first slot receives the result.
constexpr Word kEntryFrameSize = slot_offset(kEntryFrameSlots);

std::byte* end_of_stack(const JavaThread& thread) {
    Frame* top = thread.top_frame;
    if (top == nullptr) return thread.stack_base;
    return reinterpret_cast<std::byte*>(top) + (top->is_entry() ? kEntryFrameSize : frame_size(*top->method));
}

}  // namespace

TemplateEngine::TemplateEngine() {
    generate_stubs();
    set_unloading_listener(*this);
}

void TemplateEngine::forget_unloaded_classes() { remove_unloaded_classes_from_streams(); }

void TemplateEngine::prepare(Method& method) {
    if (is_object_constructor(method)) {
        static constexpr NativeMethod kObjectConstructor = builtin<register_finalizer>("<init>");
        method.kind = MethodKind::kNative;
        method.native = &kObjectConstructor;
    }
    method.entry.store(stubs().untranslated_method, std::memory_order_release);
}

Result<Slot> TemplateEngine::call(JavaThread& thread, Method& method, std::span<const Slot> arguments) {
    std::byte* start = end_of_stack(thread);
    if (reinterpret_cast<uintptr_t>(start) + kEntryFrameSize >= thread.stack_limit ||
        reinterpret_cast<uintptr_t>(__builtin_frame_address(0)) < thread.native_stack_limit) {
        return throw_stack_overflow(thread);
    }
    Frame* const caller = thread.top_frame;
    auto* entry = new (start) Frame{caller, nullptr, reinterpret_cast<const uint8_t*>(stubs().entry_frame_pc)};
    auto* frame = new (start + kEntryFrameSize) Frame{entry, &method, nullptr};
    std::ranges::copy(arguments, frame->slots());
    const Result<Slot> result = stubs().call_java(thread, frame, method.entry.load(std::memory_order_acquire));
    thread.top_frame = caller;
    return result;
}

uint32_t TemplateEngine::bytecode_index(const Frame& frame) const {
    return Stream::of(*frame.method).site_at(frame.pc).bci;
}

void TemplateEngine::visit_references(Frame& frame, RootVisitor& visitor) const {
    Stream& stream = Stream::of(*frame.method);
    const Site& site = stream.site_at(frame.pc);
    const uint32_t live_slots = stream.live_slots(site, frame.pc);
    const uint32_t max_locals = frame.method->code->max_locals;
    reference_maps_of(*frame.method).at(site.bci).for_each_reference([&](uint32_t slot) {
        const uint32_t stack_index = slot - max_locals;  // Huge for a local.
        const bool is_pending = stack_index < Site::kMaxPendingDepth && (site.pending >> stack_index & 1) != 0;
        if (slot < live_slots && !is_pending) visitor.visit(frame.slots()[slot].reference());
    });
}

// A crash report cannot wait for the mutex, so this takes its chance with a thread that is generating code.
std::string TemplateEngine::describe_code(const void* address) const {
    const CodePiece* piece = piece_at(reinterpret_cast<uintptr_t>(address));
    return piece == nullptr ? std::string() : name_of(*piece);
}

// In a superinstruction the pc is that of its first part, which is as close as a crash report gets.
Frame* TemplateEngine::frame_at_fault(const void* address, std::span<const long long> registers) const {
    if (!kCodeRegion.contains(reinterpret_cast<uintptr_t>(address))) return nullptr;
    auto* frame = reinterpret_cast<Frame*>(registers[REG_R14]);
    frame->pc = reinterpret_cast<const uint8_t*>(registers[REG_RBX]) + kThrowingTag;
    return frame;
}

std::unique_ptr<Engine> make_template_engine() { return std::make_unique<TemplateEngine>(); }

}  // namespace jmmvm::jit
