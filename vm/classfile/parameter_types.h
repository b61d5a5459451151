// Walks a well-formed method descriptor without allocating.
#pragma once

#include <cstddef>
#include <string_view>

namespace jmmvm::inline vm {

// Calls visit(field_descriptor) for each parameter, and returns the descriptor of the result.
template <typename Visitor>
std::string_view for_each_parameter(std::string_view method_descriptor, Visitor visit) {
    size_t start = 1;
    while (method_descriptor[start] != ')') {
        size_t last = start;
        while (method_descriptor[last] == '[') ++last;
        if (method_descriptor[last] == 'L') last = method_descriptor.find(';', last);
        visit(method_descriptor.substr(start, last + 1 - start));
        start = last + 1;
    }
    return method_descriptor.substr(start + 1);
}

}  // namespace jmmvm::inline vm
