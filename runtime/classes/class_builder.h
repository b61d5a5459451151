// Makes Class structures: members, supertype tables, vtable and field offsets. It loads nothing and throws nothing.
#pragma once

#include <span>
#include <string_view>

#include "vm/objects/class.h"

namespace jmmvm::inline runtime {

struct Supertypes {
    Class* super = nullptr;
    std::span<Class* const> interfaces;
};

// Whether the metadata region has room for another class. Ask before building one that a program wants.
bool has_room_for_class(const ClassLoader& loader);

// The file and the name must live for good.
Class& build_class(const ClassFile& file, std::string_view name, ClassLoader& loader, Supertypes supertypes);

// `supertypes` are all the array's proper supertypes.
Class& build_array_class(Class& component, Class& super, std::span<Class* const> supertypes);

Class& build_primitive_class(BasicType type);

// Whether a method that a class declares overrides one of the same name and descriptor (JVMS 5.4.5).
bool can_override(const Class& klass, const Method& inherited);

// A copy of the text that lives for good.
std::string_view permanent_copy(std::string_view text);

}  // namespace jmmvm::inline runtime
