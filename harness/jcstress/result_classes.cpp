// Generates jcstress's result classes.
#include "harness/jcstress/result_classes.h"

#include <fmt/format.h>

#include "harness/jcstress/generated_classes.h"

namespace jmmvm::harness {
namespace {

constexpr std::string_view kPackage = "org/openjdk/jcstress/infra/results/";
constexpr std::string_view kSuffix = "_Result";
constexpr std::string_view kTypeLetters = "ZBCSIJFDL";
constexpr std::string_view kStringBuilder = "java/lang/StringBuilder";

// Two results are equal when they print alike, which is all that tells outcomes apart.
void add_equals_and_hash_code(ClassWriter& writer, std::string_view name) {
    const auto push_text = [&](MethodWriter& code, uint32_t local) -> MethodWriter& {
        return code.load(BasicType::kReference, local)
            .invoke(Opcode::invokevirtual, kObjectClass, "toString", kReturnsString);
    };
    push_text(writer.add_method(AccessFlags::kPublic, "hashCode", "()I"), 0)
        .invoke(Opcode::invokevirtual, kObjectClass, "hashCode", "()I")
        .return_value(BasicType::kInt);

    constexpr std::string_view kEquals = "(Ljava/lang/Object;)Z";
    MethodWriter& equals = writer.add_method(AccessFlags::kPublic, "equals", kEquals);
    const Label other_class = equals.new_label();
    equals.load(BasicType::kReference, 1).type_instruction(Opcode::instanceof, name).branch(Opcode::ifeq, other_class);
    push_text(push_text(equals, 0), 1).invoke(Opcode::invokevirtual, kObjectClass, "equals", kEquals);
    equals.return_value(BasicType::kInt).bind(other_class).push_int(0).return_value(BasicType::kInt);
}

GeneratedClass generate_result_class(const std::string& name) {
    const std::vector<ResultField> fields = standard_result_fields(name);
    ClassWriter writer(name, kObjectClass, kGeneratedClassFlags, kGeneratedClassVersion);
    writer.add_interface("java/io/Serializable");
    for (const ResultField& field : fields) writer.add_field(AccessFlags::kPublic, field.name, field.descriptor);
    add_default_constructor(writer, kObjectClass);
    emit_joined_fields(writer.add_method(AccessFlags::kPublic, "toString", kReturnsString), name, fields);
    add_equals_and_hash_code(writer, name);
    return {name, writer.finish()};
}

// Of the overload of StringBuilder.append that javac would pick.
std::string_view appended_type(std::string_view descriptor) {
    switch (basic_type_of(descriptor)) {
        case BasicType::kByte:
        case BasicType::kShort: return "I";
        case BasicType::kReference: return kObjectDescriptor;
        default: return descriptor;
    }
}

}  // namespace

std::vector<ResultField> standard_result_fields(std::string_view class_name) {
    if (!class_name.starts_with(kPackage)) return {};
    class_name.remove_prefix(kPackage.size());
    const size_t count = class_name.find_first_not_of(kTypeLetters);
    if (count == std::string_view::npos || class_name.substr(count) != kSuffix) return {};
    std::vector<ResultField> fields;
    for (size_t i = 0; i < count; ++i) {
        const std::string_view type = class_name[i] == 'L' ? kObjectDescriptor : class_name.substr(i, 1);
        fields.push_back({fmt::format("r{}", i + 1), std::string(type)});
    }
    return fields;
}

std::set<std::string> result_names_in(std::string_view text) {
    std::set<std::string> names;
    for (size_t end = text.find(kSuffix, 1); end != std::string_view::npos; end = text.find(kSuffix, end + 1)) {
        const size_t start = text.find_last_not_of(kTypeLetters, end - 1) + 1;
        if (start < end) names.emplace(text.substr(start, end + kSuffix.size() - start));
    }
    return names;
}

std::vector<GeneratedClass> result_classes(const std::set<std::string>& simple_names) {
    std::vector<GeneratedClass> classes;
    classes.reserve(simple_names.size());
    for (const std::string& name : simple_names) classes.push_back(generate_result_class(std::string(kPackage) + name));
    return classes;
}

void emit_joined_fields(MethodWriter& code, std::string_view class_name, std::span<const ResultField> fields) {
    const auto append = [&](std::string_view type) {
        code.invoke(Opcode::invokevirtual, kStringBuilder, "append", fmt::format("({})L{};", type, kStringBuilder));
    };
    emit_new(code, kStringBuilder);
    for (const ResultField& field : fields) {
        if (&field != fields.data()) {
            code.push_string(", ");
            append("Ljava/lang/String;");
        }
        code.load(BasicType::kReference, 0).type_instruction(Opcode::checkcast, class_name);
        code.field(Opcode::getfield, class_name, field.name, field.descriptor);
        append(appended_type(field.descriptor));
    }
    code.invoke(Opcode::invokevirtual, kStringBuilder, "toString", kReturnsString).return_value(BasicType::kReference);
}

}  // namespace jmmvm::harness
