// Links the equals, hashCode and toString of a record, which javac leaves to ObjectMethods. java.lang.Record does not
// fix the hash function or the order of comparisons, but programs can see both, so they are the JDK's.
#include <ranges>

#include "runtime/classes/core_classes.h"
#include "runtime/classes/mirrors.h"
#include "runtime/classes/resolution.h"
#include "runtime/frames/calls.h"
#include "runtime/invoke/conversions.h"
#include "runtime/invoke/direct_links.h"
#include "runtime/invoke/member_resolution.h"
#include "runtime/invoke/signature.h"
#include "runtime/invoke/string_joiner.h"
#include "runtime/values/strings.h"
#include "vm/support/unicode.h"

namespace jmmvm::inline runtime {
namespace {

const KnownClass kObjects{"java/util/Objects"};
const KnownMethod kGetSimpleName{"java/lang/Class", "getSimpleName", "()Ljava/lang/String;"};

constexpr size_t kFirstGetter = 2;  // After the record's class and the names of its components.
constexpr uint16_t kVersionOfJava17 = 61;
constexpr int32_t kHashMultiplier = 31;

struct Component {
    Field* field;
    Class* type;
};
using Components = std::vector<Component>;

void load_component(StubMethod& method, uint32_t record_local, const Component& component) {
    method->load(BasicType::kReference, record_local);
    method.get_field(*component.field);
}

void branch_if_different(StubMethod& method, BasicType type, Label different) {
    const char letter = static_cast<char>(type);
    switch (type) {
        case BasicType::kReference:
            method.call(kObjects.get(), "equals", "(Ljava/lang/Object;Ljava/lang/Object;)Z");
            method->branch(Opcode::ifeq, different);
            break;
        case BasicType::kFloat:
        case BasicType::kDouble:
            method.call(wrapper_class(type), "compare", std::string{'(', letter, letter, ')', 'I'});
            method->branch(Opcode::ifne, different);
            break;
        case BasicType::kLong: method->emit(Opcode::lcmp).branch(Opcode::ifne, different); break;
        default: method->branch(Opcode::if_icmpne, different); break;
    }
}

void emit_equals(StubMethod& method, Class& record, const Components& components) {
    const Label equal = method->new_label();
    const Label different = method->new_label();
    method->load(BasicType::kReference, 0).load(BasicType::kReference, 1).branch(Opcode::if_acmpeq, equal);
    method->load(BasicType::kReference, 1);
    method.type_instruction(Opcode::instanceof, record);
    method->branch(Opcode::ifeq, different);
    for (const Component& component : components | std::views::reverse) {
        load_component(method, 0, component);
        load_component(method, 1, component);
        branch_if_different(method, component.field->type, different);
    }
    method->bind(equal).push_int(1).return_value(BasicType::kBoolean);
    method->bind(different).push_int(0).return_value(BasicType::kBoolean);
}

void emit_hash_of(StubMethod& method, BasicType type) {
    if (type == BasicType::kReference) {
        method.call(kObjects.get(), "hashCode", "(Ljava/lang/Object;)I");
    } else if (!can_widen(type, BasicType::kInt)) {
        method.call(wrapper_class(type), "hashCode", std::string{'(', static_cast<char>(type), ')', 'I'});
    }
}

void emit_hash_code(StubMethod& method, const Components& components) {
    if (components.empty()) method->push_int(0);
    for (const Component& component : components) {
        const bool is_first = &component == &components.front();
        if (!is_first) method->push_int(kHashMultiplier).emit(Opcode::imul);
        load_component(method, 0, component);
        emit_hash_of(method, component.field->type);
        if (!is_first) method->emit(Opcode::iadd);
    }
    method->return_value(BasicType::kInt);
}

// "Point[x=1, y=2]"
Result<> emit_to_string(JavaThread& thread, StubMethod& method, const Class& record, const Components& components) {
    const Result<Object*> simple_name = call<Object*>(thread, kGetSimpleName, mirror_of(record));
    if (!simple_name) return kThrown;
    std::vector<JoinedPiece> pieces{{BasicType::kVoid, to_utf16(*simple_name) + u"["}};
    for (const Component& component : components) {
        if (pieces.size() > 1) pieces.back().text += u", ";
        pieces.back().text += decode_utf8(component.field->name) + u"=";
        pieces.push_back({joined_type(*component.type), {}});
        pieces.emplace_back();
        load_component(method, 0, component);
        if (!component.type->is_primitive() && kObjects.get().file->major_version == kVersionOfJava17) {
            // Stack traces show the way to a component's toString. Later JDKs go that of concatenation.
            method.call(kObjects.get(), "toString", "(Ljava/lang/Object;)Ljava/lang/String;");
        } else if (!emit_stringification(thread, method, *component.type)) {
            return kThrown;
        }
    }
    pieces.back().text += u"]";
    method.call(new_string_joiner(record, pieces));
    method->return_value(BasicType::kReference);
    return {};
}

// As javac writes it: in the record itself, with a getter for each name, which is that of the record's own field.
bool has_usual_arguments(const DynamicSite& site) {
    const ConstantPool& pool = site.caller.pool();
    if (!site.has_argument(0, ConstantTag::kClass) || site.arguments[0] != site.caller.file->this_class_index ||
        !site.has_argument(1, ConstantTag::kString)) {
        return false;
    }
    std::string names;
    uint32_t slots = 0;
    for (size_t i = kFirstGetter; i < site.arguments.size(); ++i) {
        if (!site.has_argument(i, ConstantTag::kMethodHandle)) return false;
        const MethodHandleRef getter = pool.method_handle(site.arguments[i]);
        const MemberRef member = pool.member(getter.member_index);
        const Field* field = site.caller.find_declared_field(member.name, member.descriptor);
        if (getter.kind != ReferenceKind::kGetField || member.class_index != site.arguments[0] || field == nullptr ||
            field->flags.is_static()) {
            return false;
        }
        names.append(i == kFirstGetter ? "" : ";").append(member.name);
        slots += slot_count(field->type);
    }
    return slots <= UINT8_MAX && names == pool.string(site.arguments[1]);
}

Result<Components> resolve_components(JavaThread& thread, const DynamicSite& site) {
    Components components;
    for (const uint16_t getter : site.arguments | std::views::drop(kFirstGetter)) {
        const Result<HandleTarget> target = resolve_handle_target(thread, site.caller, getter);
        if (!target) return kThrown;
        const Result<Class*> type = resolve_type(thread, site.caller, target->field->descriptor);
        if (!type) return kThrown;
        components.push_back({target->field, *type});
    }
    return components;
}

}  // namespace

Result<Method*> link_record_method(JavaThread& thread, const DynamicSite& site) {
    if (!has_usual_arguments(site)) return nullptr;
    const Result<Components> components = resolve_components(thread, site);
    if (!components || !kObjects.load(thread)) return kThrown;
    const auto is_site_of = [&](std::string_view name, std::string_view descriptor_tail) {
        return site.name == name && site.descriptor == ("(" + site.caller.descriptor()).append(descriptor_tail);
    };

    StubClass stub(site.caller, "$$Record");
    StubMethod entry = stub.add_entry(site.descriptor);
    if (is_site_of("equals", "Ljava/lang/Object;)Z")) {
        emit_equals(entry, site.caller, *components);
    } else if (is_site_of("hashCode", ")I")) {
        emit_hash_code(entry, *components);
    } else if (is_site_of("toString", ")Ljava/lang/String;")) {
        if (!emit_to_string(thread, entry, site.caller, *components)) return kThrown;
    } else {
        return nullptr;
    }
    return stub.define(thread);
}

}  // namespace jmmvm::inline runtime
