// Links a VarHandle call to the Unsafe method that does the work. Nearly every site sees one handle only, a static
// final, so the stub is made for the first. For `STATE.compareAndSet(this, 0, 1)` it amounts to:
//
//     static boolean $entry(VarHandle handle, Lock lock, int expected, int desired) {
//         if (handle == STATE && lock != null) return UNSAFE.compareAndSetInt(lock, 12L, expected, desired);
//         return handle.compareAndSet(lock, expected, desired);
//     }
//
// The second line is linked the general way if it ever runs. It serves other handles, and throws every exception.
#include <bit>

#include "runtime/classes/core_classes.h"
#include "runtime/classes/unloading.h"
#include "runtime/invoke/conversions.h"
#include "runtime/invoke/direct_links.h"
#include "runtime/invoke/signature.h"
#include "runtime/invoke/var_handle.h"
#include "runtime/jdk/known.h"
#include "runtime/memory/global_roots.h"

namespace jmmvm::inline runtime {
namespace {

constexpr std::string_view kStubSuffix = "$$VarHandle";
constexpr std::string_view kVarHandleName = "java/lang/invoke/VarHandle";

// Making a VarHandle has initialised it.
const KnownClass kUnsafe{"jdk/internal/misc/Unsafe"};
const KnownField<Object*> kTheUnsafe{"jdk/internal/misc/Unsafe", "theUnsafe"};

// An access mode, applied to a variable.
struct Access {
    size_t value_count;
    Class* result;
    bool returns_value;  // Only then may a call site choose the type of the result.
    Method* unsafe_method;
};

// Unsafe puts the type between the operation and the ordering: getAndAddAcquire on an int is getAndAddIntAcquire. It
// has just the modes that VarHandles support, so a missing method means an UnsupportedOperationException.
std::optional<Access> find_access(std::string_view mode, const Variable& variable) {
    std::string_view operation = mode;
    for (const std::string_view ordering : {"Plain", "Opaque", "Acquire", "Release", "Volatile"}) {
        if (mode.ends_with(ordering)) operation.remove_suffix(ordering.size());
    }
    if (!variable.is_writable && operation != "get") return std::nullopt;
    if (variable.kind == Variable::Kind::kByteArrayView) {
        const bool is_integer = can_widen(variable.type->basic_type(), BasicType::kLong);
        if (!is_integer || (mode != "get" && mode != "set")) return std::nullopt;
    }

    Access access{operation == "get" ? 0U : 1U, variable.type, true, nullptr};
    if (operation.starts_with("compare") || operation.starts_with("weakCompare")) access.value_count = 2;
    if (operation == "set" || (access.value_count == 2 && operation.ends_with("Set"))) {
        access.result = &primitive_class(operation == "set" ? BasicType::kVoid : BasicType::kBoolean);
        access.returns_value = false;
    }

    const auto erased = [](Class* type) { return type->is_primitive() ? type : core_classes().object; };
    Signature signature{{core_classes().object, &primitive_class(BasicType::kLong)}, erased(access.result)};
    signature.parameters.insert(signature.parameters.end(), access.value_count, erased(variable.type));
    std::string name(operation == "set" ? "put" : operation);
    name.append(variable.type_in_names).append(mode.substr(operation.size()));
    access.unsafe_method = kUnsafe.get().find_declared_method(name, signature.descriptor());
    if (access.unsafe_method == nullptr) return std::nullopt;
    return access;
}

// Unboxing is left to the JDK, which has its own errors for it.
bool can_pass(const Class& from, const Class& to) {
    return from.is_primitive() ? always_converts(from, to) : !to.is_primitive();
}

bool fits(const Signature& site, const Variable& variable, const Access& access) {
    const size_t coordinates = variable.coordinate_count();
    if (site.parameters.size() != coordinates + access.value_count) return false;
    if (coordinates > 0 && site.parameters[0]->is_primitive()) return false;
    if (coordinates > 1 && !can_widen(site.parameters[1]->basic_type(), BasicType::kInt)) return false;
    for (size_t i = coordinates; i < site.parameters.size(); ++i) {
        if (!can_pass(*site.parameters[i], *variable.type)) return false;
    }
    if (site.result == access.result) return true;
    return access.returns_value &&
           (site.result->basic_type() == BasicType::kVoid || can_pass(*access.result, *site.result));
}

// Whether the verifier has proved it. It takes interface types on trust (JVMS 4.10.1.2).
bool is_proved_subtype(const Class& declared, const Class& wanted) {
    return &wanted == core_classes().object ||
           (declared.is_subtype_of(wanted) && !declared.bottom_class().is_interface());
}

class AccessWriter {
public:
    AccessWriter(StubMethod method, const Signature& site, const Variable& variable, const Access& access)
        : method_(method), site_(site), variable_(variable), access_(access), general_(method->new_label()) {}

    void write(NameAndType call, Object* const* handle) {
        method_->load(BasicType::kReference, 0);
        method_.push_object(handle);
        method_->branch(Opcode::if_acmpne, general_);
        if (variable_.coordinate_count() > 0) guard_container();
        if (variable_.is_indexed()) guard_index();
        for (size_t i = variable_.coordinate_count(); i < site_.parameters.size(); ++i) guard_value(i);

        access_variable();
        return_result();

        method_->bind(general_).load(BasicType::kReference, 0);
        method_.load_parameters(call.descriptor, 1);
        method_->invoke(Opcode::invokevirtual, kVarHandleName, call.name, call.descriptor);
        method_->return_value(site_.result->basic_type());
    }

private:
    void load_parameter(size_t position) {
        uint32_t local = 1;
        for (size_t i = 0; i < position; ++i) local += slot_count(site_.parameters[i]->basic_type());
        method_->load(site_.parameters[position]->basic_type(), local);
    }

    void guard_container() {
        load_parameter(0);
        if (is_proved_subtype(*site_.parameters[0], *variable_.container)) {
            method_->branch(Opcode::ifnull, general_);
        } else {
            method_.type_instruction(Opcode::instanceof, *variable_.container);
            method_->branch(Opcode::ifeq, general_);
        }
        // An array of a subclass would take a store check.
        if (variable_.container->kind == ClassKind::kReferenceArray && access_.value_count > 0) {
            load_parameter(0);
            method_.call(*core_classes().object, "getClass", "()Ljava/lang/Class;");
            method_.push_mirror(*variable_.container);
            method_->branch(Opcode::if_acmpne, general_);
        }
    }

    void guard_index() {
        load_parameter(1);
        method_->branch(Opcode::iflt, general_);
        load_parameter(1);
        load_parameter(0);
        method_->emit(Opcode::arraylength);
        if (variable_.kind == Variable::Kind::kByteArrayView) {
            method_->push_int(static_cast<int32_t>(size_in_heap(variable_.type->basic_type())) - 1).emit(Opcode::isub);
        }
        method_->branch(Opcode::if_icmpge, general_);
    }

    void guard_value(size_t position) {
        const Class& declared = *site_.parameters[position];
        if (declared.is_primitive() || is_proved_subtype(declared, *variable_.type)) return;
        const Label passed = method_->new_label();
        load_parameter(position);
        method_->branch(Opcode::ifnull, passed);
        load_parameter(position);
        method_.type_instruction(Opcode::instanceof, *variable_.type);
        method_->branch(Opcode::ifeq, general_).bind(passed);
    }

    void push_base_and_offset() {
        if (variable_.kind == Variable::Kind::kStaticField) {
            method_.push_mirror(*variable_.container);
        } else {
            load_parameter(0);
        }
        if (!variable_.is_indexed()) {
            method_->push_long(variable_.field_offset);
            return;
        }
        load_parameter(1);
        method_->emit(Opcode::i2l);
        const int shift = std::countr_zero(variable_.container->element_size);
        if (shift != 0) method_->push_int(shift).emit(Opcode::lshl);
        method_->push_long(Array::kElementsOffset).emit(Opcode::ladd);
    }

    void access_variable() {
        static Object* const* const unsafe = add_global_root(kTheUnsafe.get_static());
        method_.push_object(unsafe);
        push_base_and_offset();
        for (size_t i = variable_.coordinate_count(); i < site_.parameters.size(); ++i) {
            load_parameter(i);
            if (site_.parameters[i]->is_primitive()) emit_conversion(method_, *site_.parameters[i], *variable_.type);
            swap_bytes_if_big_endian();
        }
        method_.call(*access_.unsafe_method);
        if (access_.value_count == 0) swap_bytes_if_big_endian();
    }

    void swap_bytes_if_big_endian() {
        if (!variable_.is_big_endian) return;
        method_.call(wrapper_class(variable_.type->basic_type()), "reverseBytes",
                     Signature{{variable_.type}, variable_.type}.descriptor());
    }

    void return_result() {
        Class& wanted = *site_.result;
        if (wanted.basic_type() != BasicType::kVoid) {
            if (access_.result->is_primitive()) {
                emit_conversion(method_, *access_.result, wanted);
            } else if (!is_proved_subtype(*access_.result, wanted)) {
                cast_result(wanted);
            }
        }
        method_->return_value(wanted.basic_type());
    }

    // It is too late for the general way. Class.cast throws with the same message as that would.
    void cast_result(Class& wanted) {
        const Label passed = method_->new_label();
        method_->emit(Opcode::dup).branch(Opcode::ifnull, passed).emit(Opcode::dup);
        method_.type_instruction(Opcode::instanceof, wanted);
        method_->branch(Opcode::ifne, passed);
        method_.push_mirror(wanted);
        method_->emit(Opcode::swap);
        method_.call(*core_classes().mirror, "cast", "(Ljava/lang/Object;)Ljava/lang/Object;");
        method_->bind(passed);
    }

    StubMethod method_;
    const Signature& site_;
    const Variable& variable_;
    const Access& access_;
    Label general_;
};

}  // namespace

Result<Method*> link_var_handle(JavaThread& thread, Class& caller, NameAndType call, Handle<> handle) {
    if (caller.is_hidden && caller.name.find(kStubSuffix) != std::string_view::npos) return nullptr;
    const std::optional<Variable> variable = variable_of(handle.get());
    if (!variable) return nullptr;
    const std::optional<Access> access = find_access(call.name, *variable);
    if (!access) return nullptr;
    const Result<Signature> site = resolve_signature(thread, caller, call.descriptor);
    if (!site) return kThrown;
    if (!fits(*site, *variable, *access)) return nullptr;

    StubClass stub(caller, kStubSuffix);
    const std::string descriptor = ("(" + descriptor_of_class_name(kVarHandleName)).append(call.descriptor.substr(1));
    AccessWriter(stub.add_entry(descriptor), *site, *variable, *access)
        .write(call, add_group_root(group_of(&caller), handle.get()));
    return stub.define(thread);
}

}  // namespace jmmvm::inline runtime
