// What the VM knows of modules (JVMS 5.3.6): their packages, exports and readability, as java.lang.Module reports them.
// Nothing here reaches a safepoint.
#pragma once

#include <string>
#include <string_view>

#include "vm/forward.h"

namespace jmmvm::inline runtime {

// The java.lang.Module for the class's mirror. Null until java.base is defined, which then patches all mirrors.
Object* module_object_for(const Class& klass);

// The module in which the boot loader looks for a package: "java.base" for all of them until that is defined, and
// afterwards "" for a package that none of its modules has.
std::string_view boot_module_of_package(std::string_view package);

bool is_in_same_module(const Class& one, const Class& other);

// Why code in `from` cannot use the public class `target`, as the message of an IllegalAccessError; "" if it can.
std::string module_access_failure(const Class& from, const Class& target);

// For error messages: "A is in unnamed module of loader 'app'; B is in module java.base of loader 'bootstrap'", or
// "A and B are in ...".
std::string describe_modules(const Class& one, const Class& other);

}  // namespace jmmvm::inline runtime
