#include "jmm/core/names.h"

#include <fmt/format.h>

#include <algorithm>

#include "jmm/core/execution.h"
#include "jmm/library/code_kinds.h"
#include "jmm/memory/shadow.h"
#include "runtime/classes/class_loader.h"
#include "runtime/classes/core_classes.h"
#include "runtime/jdk/members.h"
#include "runtime/threads/thread_object.h"
#include "runtime/values/strings.h"

namespace jmmvm::jmm {
namespace {

constexpr size_t kLongestQuotedString = 24;

std::string full_type_name(const Class& klass) {
    if (klass.is_array()) return full_type_name(*klass.component) + "[]";
    const std::string name = klass.external_name();
    return klass.is_hidden ? name.substr(0, name.rfind('/')) : name;
}

std::string short_type_name(const Class& klass) {
    const std::string name = full_type_name(klass);
    return name.substr(name.rfind('.') + 1);
}

// The static final reference fields of the program's classes.
const std::vector<const Field*>& constants() {
    std::vector<const Field*>& fields = execution.names.constants;
    const Class*& newest_seen = execution.names.newest_searched;
    // An unloaded class has no mirror, and has left the list.
    if (newest_seen != nullptr && newest_seen->mirror == nullptr) {
        newest_seen = nullptr;
        fields.clear();
    }
    std::erase_if(fields, [](const Field* field) { return field->holder->mirror == nullptr; });
    for (const Class* klass = newest_class(); klass != newest_seen; klass = klass->previously_loaded) {
        if (klass->file == nullptr || kind_of(*klass) != CodeKind::kProgram) continue;
        for (const Field& field : klass->fields) {
            const bool is_constant = field.flags.is_static() && field.flags.is_final();
            if (is_constant && field.type == BasicType::kReference) fields.push_back(&field);
        }
    }
    newest_seen = newest_class();
    return fields;
}

BasicType declared_type(Variable variable) {
    const Field* field = field_at(variable.base, variable.offset);
    const BasicType declared = field != nullptr ? field->type : variable.base->klass().element_type;
    return declared != BasicType::kVoid && storage_type(declared) == variable.type ? declared : variable.type;
}

std::string reference_text(Object* object) {
    if (object == nullptr) return "null";
    if (&object->klass() != core_classes().string) return object_name(object);
    const std::string text = to_utf8(object);
    const bool is_plain = text.size() <= kLongestQuotedString && text.find_first_of("\n\r\t") == std::string::npos;
    return is_plain ? fmt::format("\"{}\"", text) : object_name(object);
}

}  // namespace

std::string object_name(Object* object) {
    const Class& klass = object->klass();
    if (klass.kind == ClassKind::kMirror) return short_type_name(class_of_mirror(object)) + ".class";
    if (klass.is_subtype_of(*core_classes().thread) && jdk::kThreadName.get(object) != nullptr) {
        const JavaThread* alive = java_thread_of(object);
        return "thread " + (alive != nullptr ? thread_name(*alive) : to_utf8(jdk::kThreadName.get(object)));
    }
    for (const Field* field : constants()) {
        if (field->holder->mirror->get<Object*>(field->offset) == object) {
            return fmt::format("{}.{}", short_type_name(*field->holder), field->name);
        }
    }
    Shadow& shadow = shadow_of(object);
    if (shadow.number == 0) shadow.number = ++execution.names.counts[&klass];
    return fmt::format("{}#{}", short_type_name(klass), shadow.number);
}

std::string name_of_lock(Object* blocker) {
    for (const Field* field : constants()) {
        auto* outer = field->holder->mirror->get<Object*>(field->offset);
        if (outer == nullptr || !outer->klass().name.starts_with("java/util/concurrent/")) continue;
        const auto holds_it = [&](uint32_t offset) { return outer->get<Object*>(offset) == blocker; };
        const bool is_inner = blocker->klass().name.starts_with("java/util/concurrent/") &&
                              blocker->klass().name.find('$') != std::string_view::npos;
        if (is_inner && std::ranges::any_of(outer->klass().reference_offsets, holds_it)) return object_name(outer);
    }
    return object_name(blocker);
}

std::string variable_name(Variable variable) {
    if (variable.is_native) {
        Shadow& block = execution.shadows.find_or_add_native(variable.offset);
        if (block.number == 0) block.number = ++execution.names.counts[nullptr];
        return fmt::format("native memory#{}+{}", block.number, variable.offset - block.native_start);
    }
    const Class& klass = variable.base->klass();
    const Field* field = field_at(variable.base, variable.offset);
    const BasicType whole = field != nullptr ? field->type : klass.element_type;
    std::string_view half;
    if (variable.type == BasicType::kInt && slot_count(whole) == 2) {
        half = variable.offset % sizeof(int64_t) == 0 ? " (low half)" : " (high half)";
    }
    if (klass.is_array()) {
        const uint64_t index = (variable.offset - Array::kElementsOffset) / klass.element_size;
        const uint64_t last = (variable.offset + variable.size() - 1 - Array::kElementsOffset) / klass.element_size;
        if (last != index) return fmt::format("{}[{}..{}]", object_name(variable.base), index, last);
        return fmt::format("{}[{}]{}", object_name(variable.base), index, half);
    }
    if (field == nullptr) return fmt::format("{}+{}", object_name(variable.base), variable.offset);
    const std::string owner = field->flags.is_static() ? short_type_name(*field->holder) : object_name(variable.base);
    return fmt::format("{}.{}{}", owner, field->name, half);
}

std::string location_name(const Class& klass, const Field* field) {
    if (field == nullptr && klass.kind == ClassKind::kMirror) return "native memory";
    return field == nullptr ? full_type_name(klass) : fmt::format("{}.{}", full_type_name(*field->holder), field->name);
}

std::string value_text(Variable variable, Bits value) {
    return with_java_type(declared_type(variable), [&]<typename T>() -> std::string {
        const T typed = from_bits<T>(value);
        if constexpr (std::is_pointer_v<T>) {
            return reference_text(typed);
        } else if constexpr (std::is_same_v<T, char16_t>) {
            const bool is_printable = typed >= u' ' && typed <= u'~';
            return is_printable ? fmt::format("'{}'", static_cast<char>(typed)) : fmt::format("'\\u{:04x}'", value);
        } else {
            return fmt::format("{}", typed);
        }
    });
}

}  // namespace jmmvm::jmm
