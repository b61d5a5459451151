// Finding a field or method from a class, by name (JVMS 5.4.3.2 to 5.4.3.4). These load and check nothing, and give
// null if there is no such member.
#pragma once

#include <string_view>

#include "vm/objects/class.h"

namespace jmmvm::inline runtime {

Field* lookup_field(const Class& klass, std::string_view name, std::string_view descriptor);

// For a class or an interface. A signature polymorphic method matches every descriptor.
Method* lookup_method(const Class& klass, std::string_view name, std::string_view descriptor);

// What a receiver of some class runs for a resolved method (JVMS 5.4.6).
struct Selection {
    Method* method = nullptr;    // It may be abstract.
    Method* conflict = nullptr;  // A second default method that is as specific.
};
Selection select_method(Class& receiver, Method& resolved);

// The same search for invokespecial, which starts at `start` and ignores overriding (JVMS 6.5).
Selection select_special_method(const Class& start, const Method& resolved);

}  // namespace jmmvm::inline runtime
