// What a call of LambdaMetafactory asks for, in the words of its documentation.
#pragma once

#include <string_view>
#include <vector>

#include "runtime/invoke/member_resolution.h"
#include "runtime/invoke/signature.h"

namespace jmmvm::inline runtime {

struct Lambda {
    Signature factory;  // From the captured values to the functional interface.
    std::string_view method_name;
    std::vector<Signature> methods;  // The interface's erased method, then any bridges.
    Signature dynamic;               // That method with its type variables filled in.
    HandleTarget target;
    Signature implementation;  // The target's type as a handle: a receiver comes first, and a constructor has a result.
    std::vector<Class*> interfaces;
    bool is_serializable = false;
};

// Defines the lambda's class, and returns the method that turns captured values into an instance.
Result<Method*> define_lambda_class(JavaThread& thread, Class& caller, const Lambda& lambda);

}  // namespace jmmvm::inline runtime
