// Chooses the methods to list.
#include "views/code/assembly_output.h"

#include <fmt/core.h>
#include <fnmatch.h>

#include <algorithm>
#include <cstdio>

#include "jit/template/listing/listings.h"
#include "runtime/classes/class_loader.h"
#include "runtime/launcher.h"
#include "views/common/source_lines.h"
#include "vm/support/errors.h"

namespace jmmvm::views {
namespace {

// A pattern may leave out the package.
bool matches_any(std::span<const std::string> patterns, const Method& method) {
    const std::string name = fmt::format("{}::{}", method.holder->external_name(), method.name());
    const std::string_view package = method.holder->package();
    const char* simple_name = name.c_str() + (package.empty() ? 0 : package.size() + 1);
    return std::ranges::any_of(patterns, [&](const std::string& pattern) {
        const bool may_be_simple = is_program_class(*method.holder);
        return fnmatch(pattern.c_str(), name.c_str(), 0) == 0 ||
               (may_be_simple && fnmatch(pattern.c_str(), simple_name, 0) == 0);
    });
}

bool is_chosen(const AssemblyOptions& options, const Method& method) {
    if (method.holder->is_hidden) return false;
    if (!options.print_patterns.empty()) {
        // The JDK's methods are listed only if a pattern starts to name their class.
        std::vector<std::string> patterns = options.print_patterns;
        if (!is_program_class(*method.holder)) {
            std::erase_if(patterns, [](const std::string& pattern) { return pattern.starts_with("*::"); });
        }
        return matches_any(patterns, method);
    }
    if (!options.only_patterns.empty()) return matches_any(options.only_patterns, method);
    return is_program_class(*method.holder);
}

void print_now(const std::string& text) {
    std::fputs(text.c_str(), stdout);
    std::fflush(stdout);
}

}  // namespace

jit::Syntax syntax_of(const AssemblyOptions& assembly) {
    return assembly.intel_syntax ? jit::Syntax::kIntel : jit::Syntax::kAtt;
}

void arrange_assembly_output(const AssemblyOptions& assembly, const SourceLookup& sources) {
    if (assembly.print_interpreter) print_now(jit::list_topics({}, syntax_of(assembly)));
    if (!assembly.lists_methods()) return;

    const jit::MethodListingOptions options{syntax_of(assembly),
                                            [assembly](const Method& method) { return is_chosen(assembly, method); },
                                            SourceLines(sources)};
    jit::prepare_method_listing(options);
    at_vm_exit([options] {
        const std::string listing = jit::list_methods(options);
        if (listing.empty()) print_notice("no method that ran matches the CompileCommand, so there is nothing to list");
        print_now(listing);
    });
}

}  // namespace jmmvm::views
