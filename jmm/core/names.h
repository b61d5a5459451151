// The names by which people know objects, variables and values. They depend on no address and take no identity hash.
#pragma once

#include <string>
#include <unordered_map>
#include <vector>

#include "jmm/memory/variable.h"
#include "vm/forward.h"

namespace jmmvm::jmm {

// What object_name keeps between calls.
struct ObjectNames {
    std::unordered_map<const Class*, uint32_t> counts;  // How many objects of each class have been numbered.
    std::vector<const Field*> constants;                // The static final reference fields of the program's classes,
    const Class* newest_searched = nullptr;             // up to this one.
};

// "Account#2", "int[]#1", "Main.class", "thread t1", or "Main.lock" if a static final field of the program holds it.
std::string object_name(Object* object);

// The same, but the inner object on which one of java.util.concurrent's classes parks goes by the constant that has it.
std::string name_of_lock(Object* blocker);

// "Main.flag" for a static field, "Account#2.balance", "Main.cells[3]".
std::string variable_name(Variable variable);

// Whatever the object: "Outer$Inner.field", or for an array's element "int[]". `field` is null for that,
// and for "native memory".
std::string location_name(const Class& klass, const Field* field);

// As Java would write it: "true", "'x'", "1.5", "null", "\"text\"", "Account#2".
std::string value_text(Variable variable, Bits value);

}  // namespace jmmvm::jmm
