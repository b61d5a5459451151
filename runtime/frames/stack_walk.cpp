#include "runtime/frames/stack_walk.h"

#include <fmt/format.h>

#include <memory>

#include "runtime/engine.h"
#include "runtime/jni/jni_calls.h"
#include "vm/bytecode/reference_maps.h"
#include "vm/classfile/attributes.h"
#include "vm/heap/root_visitor.h"
#include "vm/objects/class.h"
#include "vm/objects/metadata.h"

namespace jmmvm::inline runtime {
namespace {

// A frame that runs no bytecode holds only its arguments.
void visit_arguments(Frame& frame, RootVisitor& visitor) {
    Slot* slot = frame.slots();
    if (!frame.method->flags.is_static()) visitor.visit((slot++)->reference());
    for (const std::string_view parameter : parameter_descriptors(frame.method->descriptor())) {
        const BasicType type = basic_type_of(parameter);
        if (type == BasicType::kReference) visitor.visit(slot->reference());
        slot += slot_count(type);
    }
}

}  // namespace

uint32_t bytecode_index(const Frame& frame) {
    return frame.method->kind == MethodKind::kBytecode ? engine().bytecode_index(frame) : 0;
}

std::string describe_location(const Method& method, uint32_t bci) {
    std::string place(method.flags.is_native() ? "Native Method"
                                               : source_file(*method.holder->file).value_or("Unknown Source"));
    if (const int32_t line = method.line_number(bci); line >= 0) place += fmt::format(":{}", line);
    return fmt::format("{}.{}({})", method.holder->external_name(), method.name(), place);
}

bool is_privileged_call(const Method& method) {
    return method.name() == "executePrivileged" && method.holder->name == "java/security/AccessController";
}

const ReferenceMaps& reference_maps_of(Method& method) {
    const ReferenceMaps* maps = method.reference_maps.load(std::memory_order_acquire);
    if (maps != nullptr) return *maps;
    auto built = std::make_unique<ReferenceMaps>(method.holder->pool(), *method.code, method.descriptor(),
                                                 method.flags.is_static());
    if (!method.reference_maps.compare_exchange_strong(maps, built.get())) return *maps;
    return give_to_group(group_of(&method), std::move(built));
}

void visit_thread_roots(JavaThread& thread, RootVisitor& visitor) {
    for (Frame* frame = thread.top_frame; frame != nullptr; frame = frame->caller) {
        if (frame->is_entry()) {
            engine().visit_compiled_frames(*frame, visitor);
        } else if (frame->method->kind == MethodKind::kBytecode) {
            engine().visit_references(*frame, visitor);
        } else {
            visit_arguments(*frame, visitor);
        }
    }
    for (LockRecord& record : thread.locks.records()) visitor.visit(record.object);
    for (RootLink* link = thread.newest_root; link != nullptr; link = link->older) visitor.visit(link->object);
    visitor.visit(thread.thread_object);
    visitor.visit(thread.pending_exception);
    visitor.visit(thread.async_exception);
    visit_jni_roots(thread, visitor);
}

}  // namespace jmmvm::inline runtime
