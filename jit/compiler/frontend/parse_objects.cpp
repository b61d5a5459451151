// Fields, arrays, allocation, type checks and monitors.
#include "jit/compiler/frontend/linked_entries.h"
#include "jit/compiler/frontend/parser.h"
#include "jit/compiler/ir/simplify.h"
#include "jit/compiler/runtime_calls.h"
#include "runtime/classes/core_classes.h"
#include "vm/bytecode/operand_types.h"

namespace jmmvm::jit {
namespace {

using enum Opcode;

Access access_to(const Field& field, MemoryOrder if_volatile) {
    return {.kind = Access::Kind::kField,
            .type = field.type,
            .order = field.flags.is_volatile() ? if_volatile : MemoryOrder::kPlain,
            .is_immutable = is_trusted_final(field),
            .field = &field};
}

}  // namespace

void Parser::use_object(const Instruction& instruction) {
    switch (instruction.opcode()) {
        case nop: return;
        case newarray: return push(new_array(primitive_array_class(instruction.element_type()), pop(Type::kInt)));
        case checkcast:
        case instanceof: return check_type(instruction);
        case arraylength: {
            Node* array = pop_reference();
            require_non_null(array);
            return push(array_length(array));
        }
        case monitorenter: {
            Node* object = pop_reference();
            require_non_null(object);
            return enter_monitor(object, state_after());
        }
        case monitorexit: {
            if (frame_.locks.size() <= (method_.flags.is_synchronized() ? 1 : 0))
                throw Bailout{"its locks are not nested"};
            guard({Test::kEqual, pop_reference(), frame_.locks.back()}, Trap::kCheck);
            return exit_monitor();
        }
        default: break;
    }
    Class* klass = linked_class(*method_.holder, instruction.pool_index());
    if (klass != nullptr && instruction.opcode() == anewarray)
        klass = klass->array_class.load(std::memory_order_acquire);
    if (klass == nullptr) return trap(Trap::kUnresolved);
    if (instruction.opcode() == new_) return new_instance(*klass);
    if (instruction.opcode() == anewarray) return push(new_array(*klass, pop(Type::kInt)));
    new_multi_array(*klass, instruction.dimensions());
}

// JVMS 5.5. A class's own static methods run only in the thread that initialises it, or once that has finished.
void Parser::require_initialized(Class& klass) {
    if (klass.is_initialized() || (method_.holder == &klass && method_.flags.is_static())) return;
    guard({Test::kCanUseClass, graph_.class_constant(klass), graph_.class_constant(klass)}, Trap::kUninitialized);
}

// ---- Fields ----

Node* Parser::load_field(Node* object, const Field& field) {
    if (Node* constant = frontend_.constants.field_of(*object, field)) return constant;
    if (const auto stored = frontend_.final_fields.find({object, &field}); stored != frontend_.final_fields.end()) {
        return stored->second;
    }
    return out_.load(access_to(field, MemoryOrder::kVolatileLoad), {object},
                     declared_stamp(*field.holder, field.descriptor));
}

void Parser::store_field(Node* object, const Field& field, Node* value) {
    const Access access = access_to(field, MemoryOrder::kVolatileStore);
    out_.store(access, {object, value});
    if (!access.is_immutable || !object->is(Op::kNew)) return;
    // A store in the allocation's own block comes before every later load, on any path.
    if (object->block == out_.block() && field.holder->is_trusted) {
        frontend_.final_fields[{object, &field}] = out_.narrow(value, field.type);
    } else {
        frontend_.final_fields.erase({object, &field});
    }
}

void Parser::access_field(const Instruction& instruction) {
    const Field* field = linked_field(method_, instruction);
    if (field == nullptr) return trap(Trap::kUnresolved);
    const bool is_store = instruction.opcode() == putfield || instruction.opcode() == putstatic;
    Node* value = is_store ? pop(type_of(field->type)) : nullptr;
    Node* object = field->flags.is_static() ? frontend_.constants.mirror_of(*field->holder) : pop_reference();
    if (field->flags.is_static()) require_initialized(*field->holder);
    require_non_null(object);
    if (is_store) return store_field(object, *field, value);
    push(load_field(object, *field));
}

// ---- Arrays ----

Node* Parser::array_length(Node* array) {
    Node* constant = frontend_.constants.length_of(*array);
    return constant != nullptr ? constant : out_.add(Op::kArrayLength, Type::kInt, {array});
}

void Parser::access_element(Opcode opcode) {
    const Access access{.kind = Access::Kind::kElement, .type = element_type_of(opcode)};
    Node* value = is_array_store(opcode) ? pop(type_of(access.type)) : nullptr;
    Node* index = pop(Type::kInt);
    Node* array = pop_reference();
    require_non_null(array);
    Node* length = array_length(array);
    require({Test::kBelow, index, length}, kThrowIndexOutOfBounds, {index, length});
    if (value != nullptr) return out_.store(access, {array, index, checked_for_store(array, access.type, value)});
    Node* constant = frontend_.constants.element_of(*array, *index);
    push(constant != nullptr
             ? constant
             : out_.load(access, {array, index}, element_stamp(out_.facts.stamp_of(array), access.type)));
}

// JVMS 6.5 aastore and bastore.
Node* Parser::checked_for_store(Node* array, BasicType type, Node* value) {
    if (type == BasicType::kByte && !value->stamp.is_within(0, 1)) {
        const Comparison holds_booleans{Test::kEqual, out_.add(Op::kClassOf, Type::kInt, {array}),
                                        graph_.class_constant(primitive_array_class(BasicType::kBoolean))};
        return out_.select(holds_booleans, out_.narrow(value, BasicType::kBoolean), value);
    }
    // What was loaded from an array fits that array.
    const bool is_own =
        value->is(Op::kLoad) && value->access.kind == Access::Kind::kElement && value->inputs[0] == array;
    if (type == BasicType::kReference && !value->is_null() && !is_own) {
        Node* component = out_.add(Op::kComponentOf, Type::kInt, {out_.add(Op::kClassOf, Type::kInt, {array})});
        require({Test::kCastable, value, component}, kThrowArrayStore, {value});
    }
    return value;
}

// ---- Allocation ----

void Parser::new_instance(Class& klass) {
    if (klass.flags.has_any(AccessFlags::kAbstract | AccessFlags::kInterface) || klass.kind != ClassKind::kInstance) {
        return trap(Trap::kUnresolved);
    }
    require_initialized(klass);
    Node* object = out_.add(Op::kNew, Type::kReference, {});
    object->klass = &klass;
    object->state = state_before();
    object->stamp = Stamp::exactly(klass);
    push(object);
}

Node* Parser::new_array(Class& array_class, Node* length) {
    require(!Comparison{Test::kLess, length, graph_.int_constant(0)}, kThrowNegativeSize, {length});
    Node* array = out_.add(Op::kNewArray, Type::kReference, {length});
    array->klass = &array_class;
    array->state = state_before();
    array->stamp = Stamp::exactly(array_class);
    return array;
}

void Parser::new_multi_array(Class& array_class, uint32_t dimensions) {
    if (dimensions + 2 > std::tuple_size_v<decltype(JavaThread::arguments)>)
        throw Bailout{"an array has too many dimensions"};
    Arguments arguments{graph_.class_constant(array_class), graph_.int_constant(static_cast<int32_t>(dimensions))};
    frame_.top -= dimensions;
    arguments.insert(arguments.end(), &frame_.slots[frame_.top], &frame_.slots[frame_.top + dimensions]);
    Node* array = call_runtime(kAllocateMultiArray, Type::kReference, arguments);
    array->stamp = Stamp::exactly(array_class);
    push(array);
}

// ---- Types and monitors ----

void Parser::check_type(const Instruction& instruction) {
    const bool is_cast = instruction.opcode() == checkcast;
    Node* object = pop_reference();
    const Class* klass = linked_class(*method_.holder, instruction.pool_index());
    if (klass == nullptr) {
        // Only null has come here so far, which needs no class.
        guard(out_.is_null(object), Trap::kUnresolved);
        return push(is_cast ? graph_.null() : graph_.int_constant(0));
    }
    Node* wanted = graph_.class_constant(*klass);
    if (!is_cast) return push(out_.boolean({Test::kInstanceOf, object, wanted}));
    require({Test::kCastable, object, wanted}, kThrowClassCast, {object, wanted});
    push(object);
}

void Parser::enter_monitor(Node* object, FrameState* state) {
    out_.add(Op::kMonitorEnter, Type::kVoid, {object})->state = state;
    frame_.locks.push_back(object);
}

// An exit reaches no safepoint, but a trace of the locks wants to know where it is.
void Parser::exit_monitor() {
    Node* exit = out_.add(Op::kMonitorExit, Type::kVoid, {frame_.locks.back()});
    if (compilation_.reports_locks()) exit->state = state_after();
    frame_.locks.pop_back();
}

}  // namespace jmmvm::jit
