// Other threads may run the same instruction meanwhile. They read its data words only after they have read the new
// template address, which is stored last, and a linked instruction's data never changes again.
#include "jit/template/stream/quickening.h"

#include <array>
#include <cstddef>
#include <map>

#include "jit/template/generators/template_table.h"
#include "jit/template/stream/shortcuts.h"
#include "jit/template/stream/superinstructions.h"
#include "jit/tiering/profile.h"
#include "runtime/classes/dispatch.h"
#include "runtime/classes/loading.h"
#include "runtime/classes/resolution.h"
#include "runtime/invoke/call_sites.h"
#include "runtime/values/exceptions.h"
#include "vm/bytecode/instruction.h"
#include "vm/objects/metadata.h"

namespace jmmvm::jit {
namespace {

struct Linkage {
    Shape shape;
    std::array<Word, kInvokeDataWords> data{};
    // A class that this thread is still initialising. Other threads must come here and wait for that (JVMS 5.5).
    const Class* unfinished_class = nullptr;
};

class Linker {
public:
    Linker(JavaThread& thread, const Site& site, Shape shape)
        : thread_(thread),
          frame_(*thread.top_frame),
          caller_(*frame_.method),
          words_(Stream::of(caller_).instruction(site)),
          bytecode_(caller_.code->bytecode, site.bci),
          linkage_{shape} {
        linkage_.shape.variant = Variant::kPlain;
    }

    Result<Linkage> link() {
        if (!link_operation()) return kThrown;
        return linkage_;
    }

private:
    Result<> link_operation() {
        switch (linkage_.shape.operation) {
            case Operation::kLoadConstant: return link_constant();
            case Operation::kNew: return link_instance_creation();
            case Operation::kNewArray:
            case Operation::kNewMultiArray: return link_array_creation();
            case Operation::kCheckCast:
            case Operation::kInstanceOf: return link_type_check();
            case Operation::kInvoke: return link_invoke();
            default: return link_field();
        }
    }

    // A class's own static methods run only in the thread that initialises it, or once that has finished.
    void require_initialized(const Class& klass) {
        const bool is_own = caller_.holder == &klass && caller_.flags.is_static();
        if (!is_own && !klass.is_initialized()) linkage_.unfinished_class = &klass;
    }

    Result<> link_constant() {
        const Result<const Slot*> constant = resolve_constant(thread_, *caller_.holder, bytecode_.pool_index());
        if (!constant) return kThrown;
        const auto address = reinterpret_cast<uintptr_t>(*constant);
        linkage_.data = {static_cast<Word>(address), static_cast<Word>(address >> 32)};
        return {};
    }

    Result<> link_field() {
        const Result<Field*> field = link_field_access(thread_, caller_, bytecode_.opcode(), bytecode_.pool_index());
        if (!field) return kThrown;
        linkage_.data = {field->offset, low_address(&field->holder->mirror)};
        if (field->flags.is_volatile()) linkage_.shape.variant = Variant::kVolatile;
        if (field->flags.is_static()) require_initialized(*field->holder);
        return {};
    }

    Result<> link_instance_creation() {
        const Result<Class*> klass = link_new(thread_, *caller_.holder, bytecode_.pool_index());
        if (!klass) return kThrown;
        linkage_.data = {low_address(*klass)};
        require_initialized(**klass);
        return {};
    }

    Result<> link_array_creation() {
        Result<Class*> klass = resolve_class(thread_, *caller_.holder, bytecode_.pool_index());
        if (klass && bytecode_.opcode() == Opcode::anewarray) klass = array_class_of(thread_, **klass);
        if (!klass) return kThrown;
        linkage_.data = {low_address(*klass)};
        return {};
    }

    Result<> link_type_check() {
        const Result<Class*> klass = resolve_class(thread_, *caller_.holder, bytecode_.pool_index());
        if (!klass) return kThrown;
        linkage_.data = {low_address(*klass),
                         static_cast<Word>(offsetof(Class, primary_supers) + klass->depth * sizeof(void*))};
        if (!klass->is_primary()) linkage_.shape.variant = Variant::kSecondaryType;
        return {};
    }

    Handle<> receiver() {
        if (linkage_.shape.is_immediate(0)) return {};
        return Handle<>(&slot_at(frame_, words_[Shape::operand_position(0)]).reference());
    }

    Result<> link_invoke() {
        const Opcode opcode = bytecode_.opcode();
        linkage_.data[kInvokeFrameOffset] = words_[linkage_.shape.data_position(kInvokeFrameOffset)];
        if (opcode == Opcode::invokedynamic) return link_to_call_site(false);

        const Result<Selector> selector = link_invocation(thread_, caller_, opcode, bytecode_.pool_index());
        if (!selector) return kThrown;
        Method& method = selector->method();
        const bool has_receiver = opcode != Opcode::invokestatic;
        if (has_receiver && receiver().is_null()) return throw_null_pointer(thread_);
        if (method.is_signature_polymorphic) return link_to_call_site(has_receiver);

        if (!has_receiver) require_initialized(*method.holder);
        const bool dispatches =
            opcode == Opcode::invokeinterface || (opcode == Opcode::invokevirtual && method.can_be_overridden());
        if (dispatches) return link_dispatch(*selector);
        link_directly(method, has_receiver);
        return {};
    }

    void link_directly(Method& callee, bool has_receiver) {
        linkage_.shape.opcode = has_receiver ? Opcode::invokespecial : Opcode::invokestatic;
        linkage_.data[kInvokeMethod] = low_address(&callee);
        if (linkage_.shape.is(Variant::kWithAppendix) || !take_shortcut(callee)) {
            linkage_.data[kInvokeTarget] = low_address(translated(callee).code());
        }
    }

    // The first receiver decides on the shortcut. Its template checks each time that the dispatch finds the same
    // method.
    Result<> link_dispatch(Selector selector) {
        Class& klass = receiver()->klass();
        const int32_t vtable_index = selector.method().vtable_index;
        const bool uses_vtable = bytecode_.opcode() == Opcode::invokevirtual && vtable_index != Method::kNoVtableIndex;
        const Result<Method*> callee =
            uses_vtable ? klass.vtable()[vtable_index] : dispatch_interface(thread_, klass, selector);
        if (!callee) return kThrown;
        take_shortcut(**callee);
        linkage_.shape.opcode = uses_vtable ? Opcode::invokevirtual : Opcode::invokeinterface;
        linkage_.data[kInvokeMethod] = low_address(*callee);
        if (is_profiling()) linkage_.data[kInvokeReceivers] = low_address(&new_metadata_in<ReceiverProfile>(group_));
        linkage_.data[kInvokeTarget] =
            uses_vtable ? static_cast<Word>(sizeof(Class) + vtable_index * sizeof(void*))
                        : low_address(&new_metadata_in<InterfaceCall>(group_, selector.bits(), selector.hash()));
        return {};
    }

    Result<> link_to_call_site(bool has_receiver) {
        const Result<const CallSite*> site =
            link_call_site(thread_, caller_, bytecode_.bci(), has_receiver ? receiver() : Handle<>());
        if (!site) return kThrown;
        if (site->appendix != nullptr) {
            linkage_.shape.variant = Variant::kWithAppendix;
            linkage_.data[kInvokeExtra] = low_address(&new_metadata_in<Object* const*>(group_, site->appendix));
        }
        link_directly(*site->target, has_receiver);
        return {};
    }

    bool take_shortcut(Method& callee) {
        if (linkage_.shape.has_argument_range()) return false;
        const std::optional<Shortcut> shortcut = find_shortcut(callee);
        if (!shortcut) return false;
        linkage_.shape.variant = shortcut->variant;
        linkage_.shape.type = shortcut->type;
        linkage_.data[kInvokeExtra] = shortcut->extra;
        return true;
    }

    JavaThread& thread_;
    Frame& frame_;
    Method& caller_;
    ClassGroup* group_ = group_of(&caller_);
    const Word* words_;
    Instruction bytecode_;
    Linkage linkage_;
};

Shape current_shape(const Site& site) {
    const MutexGuard guard(stream_mutex());
    return site.shape;
}

// The shapes of instructions that ran while a class was being initialised, and so stayed unlinked.
std::map<const Site*, Shape>& provisional_shapes() {
    static auto* const shapes = new std::map<const Site*, Shape>;
    return *shapes;
}

Word install(Stream& stream, Site& site, const Linkage& linkage) {
    const MutexGuard guard(stream_mutex());
    if (!site.shape.is(Variant::kUnlinked)) return template_for(site.shape);  // Another thread came first.

    const Shape& shape = linkage.shape;
    const uint32_t data_end = shape.has_result() ? shape.result_position() : shape.length();
    for (uint32_t index = 0; shape.data_position(index) < data_end; ++index) {
        stream.instruction(site)[shape.data_position(index)] = linkage.data[index];
    }
    const Word address = template_for(shape);
    if (linkage.unfinished_class == nullptr) {
        site.shape = shape;
        stream.set_template(site, address);
        restart_countdowns(stream);
    } else {
        site.has_run = true;
        if (is_kept_whole(*stream.method)) provisional_shapes()[&site] = shape;
        stream.set_template(site, template_while_initializing(*linkage.unfinished_class, address));
    }
    return address;
}

}  // namespace

Result<uintptr_t> quicken(JavaThread& thread, Slot* cached) {
    Frame& frame = *thread.top_frame;
    Stream& stream = Stream::of(*frame.method);
    Site& site = stream.site_at(frame.pc);
    const Shape shape = current_shape(site);

    const Result<Linkage> linkage = shape.is(Variant::kUnlinked) ? Linker(thread, site, shape).link() : Linkage{shape};
    if (!linkage) return kThrown;
    if (shape.cached != 0) {
        *cached = slot_at(frame, stream.instruction(site)[Shape::operand_position(std::countr_zero(shape.cached))]);
    }
    return install(stream, site, *linkage);
}

Shape last_shape_of(const Site& site) {
    const auto found = provisional_shapes().find(&site);
    return site.shape.is(Variant::kUnlinked) && found != provisional_shapes().end() ? found->second : site.shape;
}

}  // namespace jmmvm::jit
