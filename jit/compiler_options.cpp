#include "jit/compiler_options.h"

#include <fmt/format.h>
#include <fnmatch.h>

#include <algorithm>

#include "runtime/classes/class_loader.h"
#include "vm/objects/class.h"

namespace jmmvm::jit {

bool matches_any(const MethodPatterns& patterns, const Method& method) {
    if (patterns.empty()) return false;
    const std::string name = fmt::format("{}::{}", method.holder->external_name(), method.name());
    const std::string_view package = method.holder->package();
    const char* simple_name = name.c_str() + (package.empty() ? 0 : package.size() + 1);
    const bool may_be_simple = !method.holder->is_trusted;
    return std::ranges::any_of(patterns, [&](const std::string& pattern) {
        return fnmatch(pattern.c_str(), name.c_str(), 0) == 0 ||
               (may_be_simple && fnmatch(pattern.c_str(), simple_name, 0) == 0);
    });
}

}  // namespace jmmvm::jit
