// Makes Class structures: members, supertype tables, vtable and field offsets. It loads nothing and throws nothing.
#pragma once

#include <span>
#include <string_view>

#include "vm/objects/class.h"
#include "vm/objects/metadata.h"

namespace jmmvm::inline runtime {

struct Supertypes {
    Class* super = nullptr;
    std::span<Class* const> interfaces;
};

// The class goes into the group, which takes the file over. Call make_room_for_class first.
Class& build_class(std::unique_ptr<ClassFile> parsed, std::string_view name, ClassLoader& loader, ClassGroup* group,
                   Supertypes supertypes);

// `supertypes` are all the array's proper supertypes.
Class& build_array_class(Class& component, Class& super, std::span<Class* const> supertypes);

Class& build_primitive_class(BasicType type);

// Whether a method that a class declares overrides one of the same name and descriptor (JVMS 5.4.5).
bool can_override(const Class& klass, const Method& inherited);

}  // namespace jmmvm::inline runtime
