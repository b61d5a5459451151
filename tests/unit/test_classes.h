// Hand-made classes, for tests of layout and of the heap that boot no VM.
#pragma once

#include <initializer_list>
#include <string_view>

#include "vm/objects/class.h"
#include "vm/objects/field_layout.h"
#include "vm/objects/metadata.h"

namespace jmmvm::testing {

struct FieldSpec {
    char descriptor;
    std::string_view name;
    uint16_t flags = 0;
};

inline Class& make_class(std::string_view name, Class* super, std::initializer_list<FieldSpec> specs) {
    auto& klass = new_metadata<Class>();
    klass.name = name;
    klass.super = super;
    klass.fields = new_metadata_array<Field>(specs.size());
    for (size_t i = 0; const FieldSpec& spec : specs) {
        Field& field = klass.fields[i++];
        field.holder = &klass;
        field.name = spec.name;
        field.type = static_cast<BasicType>(spec.descriptor);
        field.flags = AccessFlags(spec.flags);
    }
    lay_out_instance_fields(klass, {});
    return klass;
}

inline Class& make_array_class(BasicType element) {
    auto& klass = new_metadata<Class>();
    klass.name = "[";
    klass.kind = element == BasicType::kReference ? ClassKind::kReferenceArray : ClassKind::kPrimitiveArray;
    klass.element_type = element;
    klass.element_size = static_cast<uint8_t>(size_in_heap(element));
    return klass;
}

inline const Field& field_of(const Class& klass, std::string_view name) {
    for (const Field& field : klass.fields) {
        if (field.name == name) return field;
    }
    return field_of(*klass.super, name);
}

inline uint32_t offset_of(const Class& klass, std::string_view name) { return field_of(klass, name).offset; }

}  // namespace jmmvm::testing
