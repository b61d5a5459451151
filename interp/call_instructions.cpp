#include "interp/call_instructions.h"

#include "vm/bytecode/instruction.h"

namespace jmmvm::interp {
namespace {

uint32_t result_slots_of(std::string_view method_descriptor) {
    const bool returns_primitive = method_descriptor[method_descriptor.size() - 2] == ')';
    return returns_primitive ? slot_count(static_cast<BasicType>(method_descriptor.back())) : 1;
}

}  // namespace

Result<SiteCall> link_site_call(JavaThread& thread, Slot* sp) {
    const Frame& frame = *thread.top_frame;
    const uint32_t bci = bci_of(frame);
    const Instruction instruction(frame.method->code->bytecode, bci);
    const ConstantPool& pool = frame.method->holder->pool();
    const bool is_dynamic = instruction.opcode() == Opcode::invokedynamic;
    const bool has_receiver = !is_dynamic && instruction.opcode() != Opcode::invokestatic;

    Result<const CallSite*> site = linked_call_site(*frame.method, bci);
    if (*site == nullptr) {
        const Handle<> first(&(sp - stack_effect(instruction, pool).popped)->reference());
        if (has_receiver && first.is_null()) return throw_null_pointer(thread);
        site = link_call_site(thread, *frame.method, bci, has_receiver ? first : Handle<>());
        if (!site) return kThrown;
    }
    const uint32_t argument_slots = site->target->argument_slots - (site->appendix != nullptr ? 1 : 0);
    if (has_receiver && (sp - argument_slots)->reference() == nullptr) return throw_null_pointer(thread);

    // Both kinds of entry end with the index of a NameAndType.
    const NameAndType signature = pool.name_and_type(read_u2(pool.body(instruction.pool_index()) + 2));
    return SiteCall{site->target,
                    {argument_slots, result_slots_of(signature.descriptor), instruction.length(), site->appendix}};
}

}  // namespace jmmvm::interp
