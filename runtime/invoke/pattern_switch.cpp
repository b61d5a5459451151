// Links a switch with patterns, which javac leaves to SwitchBootstraps. The site gives the index of the first label
// that matches, from `restart` on: when a case's guard fails, javac's code asks again from the next. For `case String
// s`, `case 7` the stub amounts to:
//
//     static int $entry(Object selector, int restart) {
//         if (selector == null) return -1;
//         switch (restart) {
//             case 0: if (selector instanceof String) return 0;
//             case 1: if (selector instanceof Number n && n.intValue() == 7) return 1;  // Or such a Character.
//             case 2: return 2;
//         }
//     }
#include <optional>
#include <vector>

#include "runtime/classes/core_classes.h"
#include "runtime/classes/loading.h"
#include "runtime/classes/resolution.h"
#include "runtime/invoke/conversions.h"
#include "runtime/invoke/direct_links.h"
#include "runtime/invoke/signature.h"
#include "runtime/invoke/stub_class.h"
#include "runtime/jdk/known.h"
#include "runtime/values/boxing.h"
#include "runtime/values/exceptions.h"
#include "vm/classfile/attributes.h"

namespace jmmvm::inline runtime {
namespace {

const KnownClass kEnumClass{"java/lang/Enum"};
const KnownClass kNumberClass{"java/lang/Number"};
const KnownClass kObjectsClass{"java/util/Objects"};

constexpr uint32_t kSelector = 0;
constexpr uint32_t kRestart = 1;
constexpr size_t kMostLabels = 500;  // With more, a branch might not reach across the stub.

struct CaseLabel {
    enum class Kind : uint8_t { kType, kString, kInteger, kEnumConstant };

    Kind kind;
    Class* type = nullptr;    // Of a type pattern, or the enum.
    std::string_view text{};  // The string, or the constant's name.
    int32_t number = 0;
};

// The arguments of a dynamic constant that calls the static method `of` of this class; none for any other entry.
std::vector<uint16_t> factory_arguments(const Class& caller, uint16_t index, std::string_view class_name) {
    const ConstantPool& pool = caller.pool();
    const auto is_handle_of = [&](uint16_t handle, std::string_view holder, std::string_view name) {
        if (pool.tag(handle) != ConstantTag::kMethodHandle) return false;
        const MemberRef member = pool.member(pool.method_handle(handle).member_index);
        return member.class_name == holder && member.name == name;
    };
    if (pool.tag(index) != ConstantTag::kDynamic) return {};
    const BootstrapMethod bootstrap = bootstrap_method(*caller.file, pool.dynamic(index).bootstrap_index);
    const std::vector<uint16_t>& arguments = bootstrap.argument_indexes;
    if (!is_handle_of(bootstrap.method_handle_index, "java/lang/invoke/ConstantBootstraps", "invoke") ||
        arguments.empty() || !is_handle_of(arguments.front(), class_name, "of")) {
        return {};
    }
    return {arguments.begin() + 1, arguments.end()};
}

// javac writes `case Suit.CLUBS` as the constant EnumDesc.of(ClassDesc.of("Suit"), "CLUBS").
std::optional<CaseLabel> read_enum_description(JavaThread& thread, Class& caller, uint16_t index) {
    const ConstantPool& pool = caller.pool();
    const std::vector<uint16_t> constant = factory_arguments(caller, index, "java/lang/Enum$EnumDesc");
    if (constant.size() != 2 || pool.tag(constant[1]) != ConstantTag::kString) return std::nullopt;
    const std::vector<uint16_t> type = factory_arguments(caller, constant[0], "java/lang/constant/ClassDesc");
    if (type.size() != 1 || pool.tag(type[0]) != ConstantTag::kString) return std::nullopt;
    const Result<Class*> klass = load_class(thread, *caller.loader, to_internal_name(pool.string(type[0])));
    if (!klass) take_pending_exception(thread);  // To the JDK, a label whose enum is missing just never matches.
    if (!klass || klass->super != &kEnumClass.get()) return std::nullopt;
    return CaseLabel{CaseLabel::Kind::kEnumConstant, *klass, pool.string(constant[1])};
}

// `enum_type` is that of an enumSwitch, whose strings are the names of constants.
Result<std::optional<CaseLabel>> read_label(JavaThread& thread, Class& caller, uint16_t index, Class* enum_type) {
    using enum CaseLabel::Kind;
    const ConstantPool& pool = caller.pool();
    std::optional<CaseLabel> label;
    if (pool.tag(index) == ConstantTag::kClass) {
        const Result<Class*> type = resolve_class(thread, caller, index);
        if (!type) return kThrown;
        if (enum_type == nullptr || *type == enum_type) label = {kType, *type};
    } else if (pool.tag(index) == ConstantTag::kString) {
        label = {enum_type != nullptr ? kEnumConstant : kString, enum_type, pool.string(index)};
    } else if (enum_type == nullptr && pool.tag(index) == ConstantTag::kInteger) {
        label = {.kind = kInteger, .number = static_cast<int32_t>(pool.bits32(index))};
    } else if (enum_type == nullptr) {
        label = read_enum_description(thread, caller, index);
    }
    return label;
}

void branch_unless_instance(StubMethod& method, Class& type, Label otherwise) {
    method->load(BasicType::kReference, kSelector);
    method.type_instruction(Opcode::instanceof, type);
    method->branch(Opcode::ifeq, otherwise);
}

void branch_unless_matches(StubMethod& method, const CaseLabel& label, Label otherwise) {
    if (label.type != nullptr) branch_unless_instance(method, *label.type, otherwise);
    if (label.kind == CaseLabel::Kind::kType) return;
    if (label.kind != CaseLabel::Kind::kInteger) {
        method->push_string(label.text).load(BasicType::kReference, kSelector);
        if (label.kind == CaseLabel::Kind::kEnumConstant) method.call(kEnumClass.get(), "name", "()Ljava/lang/String;");
        method.call(*core_classes().string, "equals", "(Ljava/lang/Object;)Z");
        method->branch(Opcode::ifeq, otherwise);
        return;
    }
    const Label is_no_number = method->new_label();
    const Label compare = method->new_label();
    branch_unless_instance(method, kNumberClass.get(), is_no_number);
    method->load(BasicType::kReference, kSelector);
    method.call(kNumberClass.get(), "intValue", "()I");
    method->branch(Opcode::goto_, compare).bind(is_no_number);
    branch_unless_instance(method, wrapper_class(BasicType::kChar), otherwise);
    method->load(BasicType::kReference, kSelector);
    method.call(wrapper_class(BasicType::kChar), "charValue", "()C");
    method->bind(compare).push_int(label.number).branch(Opcode::if_icmpne, otherwise);
}

void emit_switch(StubMethod& method, const std::vector<CaseLabel>& labels) {
    const auto count = static_cast<int32_t>(labels.size());
    std::vector<SwitchCase> starts;
    for (int32_t index = 0; index <= count; ++index) starts.push_back({index, method->new_label()});
    const Label is_null = method->new_label();

    method->load(BasicType::kInt, kRestart).push_int(count + 1);
    method.call(kObjectsClass.get(), "checkIndex", "(II)I");
    method->emit(Opcode::pop).load(BasicType::kReference, kSelector).branch(Opcode::ifnull, is_null);
    method->load(BasicType::kInt, kRestart).branch(Opcode::ifeq, starts.front().target);
    method->load(BasicType::kInt, kRestart).switch_on(Opcode::tableswitch, starts, starts.back().target);
    for (int32_t index = 0; index <= count; ++index) {
        method->bind(starts[index].target);
        if (index < count) branch_unless_matches(method, labels[index], starts[index + 1].target);
        method->push_int(index).return_value(BasicType::kInt);
    }
    method->bind(is_null).push_int(-1).return_value(BasicType::kInt);
}

Result<Method*> link_switch(JavaThread& thread, const DynamicSite& site, bool is_on_enum) {
    const Result<Signature> type = resolve_signature(thread, site.caller, site.descriptor);
    if (!type || !kEnumClass.load(thread) || !kNumberClass.load(thread) || !kObjectsClass.load(thread)) return kThrown;
    if (type->parameters.size() != 2 || type->parameters[kSelector]->is_primitive() ||
        !site.descriptor.ends_with("I)I") || !type->parameters[kRestart]->is_primitive() ||
        site.arguments.size() > kMostLabels) {
        return nullptr;
    }
    Class* enum_type = is_on_enum ? type->parameters[kSelector] : nullptr;
    if (is_on_enum && enum_type->super != &kEnumClass.get()) return nullptr;

    std::vector<CaseLabel> labels;
    for (const uint16_t index : site.arguments) {
        const Result<std::optional<CaseLabel>> read = read_label(thread, site.caller, index, enum_type);
        if (!read) return kThrown;
        const std::optional<CaseLabel>& label = *read;
        if (!label) return nullptr;
        labels.push_back(*label);
    }
    StubClass stub(site.caller, "$$TypeSwitch");
    StubMethod entry = stub.add_entry(site.descriptor);
    emit_switch(entry, labels);
    return stub.define(thread);
}

}  // namespace

Result<Method*> link_type_switch(JavaThread& thread, const DynamicSite& site) {
    return link_switch(thread, site, false);
}

Result<Method*> link_enum_switch(JavaThread& thread, const DynamicSite& site) {
    return link_switch(thread, site, true);
}

}  // namespace jmmvm::inline runtime
