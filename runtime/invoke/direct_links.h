// Links that bypass java.lang.invoke. The JDK builds lambdas, string concatenation, record methods, pattern switches
// and VarHandle calls out of layers of method handles, which a compiler flattens but an interpreter pays for, at
// start-up and on each call. For the forms that javac emits, the VM writes the flat code itself.
//
// Each function returns the static method to call with the instruction's arguments. It returns null for anything
// unusual or wrong, which leaves the site, and the wording of its errors, to the JDK (bootstrap.h).
#pragma once

#include <cstdint>
#include <string_view>
#include <vector>

#include "runtime/values/handles.h"
#include "runtime/values/result.h"
#include "vm/objects/class.h"

namespace jmmvm::inline runtime {

// An invokedynamic instruction's symbolic information.
struct DynamicSite {
    Class& caller;
    std::string_view name;
    std::string_view descriptor;
    std::vector<uint16_t> arguments;  // The bootstrap method's static arguments, as pool indexes.

    bool has_argument(size_t position, ConstantTag tag) const {
        return position < arguments.size() && caller.pool().tag(arguments[position]) == tag;
    }
};

// Picks one of the following by the bootstrap method of the InvokeDynamic entry.
Result<Method*> link_dynamic_directly(JavaThread& thread, Class& caller, uint32_t index);

Result<Method*> link_lambda(JavaThread& thread, const DynamicSite& site);
Result<Method*> link_lambda_with_flags(JavaThread& thread, const DynamicSite& site);
Result<Method*> link_concatenation(JavaThread& thread, const DynamicSite& site);
Result<Method*> link_record_method(JavaThread& thread, const DynamicSite& site);
Result<Method*> link_type_switch(JavaThread& thread, const DynamicSite& site);
Result<Method*> link_enum_switch(JavaThread& thread, const DynamicSite& site);

// For a call such as compareAndSet, made here for the first time, on this handle.
Result<Method*> link_var_handle(JavaThread& thread, Class& caller, NameAndType call, Handle<> handle);

}  // namespace jmmvm::inline runtime
