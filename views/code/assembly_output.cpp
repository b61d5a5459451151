// Chooses the methods to list.
#include "views/code/assembly_output.h"

#include <fmt/format.h>

#include <algorithm>
#include <cstdio>
#include <set>

#include "jit/compiler_options.h"
#include "jit/template/listing/listings.h"
#include "runtime/classes/class_loader.h"
#include "runtime/classes/unloading.h"
#include "runtime/launcher.h"
#include "views/code/compiled_listing.h"
#include "views/common/source_lines.h"
#include "vm/support/errors.h"

namespace jmmvm::views {
namespace {

using jit::matches_any;

constexpr std::string_view kCompiledLegend =
    "; Compiled code. Arguments come in rsi, rdx, rcx, r8 and so on, the result goes in rax, and r15 is the thread.\n"
    "; A jump to <deoptimize> hands the rest of the call to the interpreter.\n";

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

// Keeps the listings of the chosen methods. One that was compiled only as part of a caller is shown by the first such
// caller. Returns the chosen methods that can be seen in what is kept.
std::set<const Method*> keep_chosen(std::vector<CompiledListing>& listings, const AssemblyOptions& options) {
    std::set<const Method*> seen;
    for (const CompiledListing& listing : listings) {
        if (is_chosen(options, *listing.method)) seen.insert(listing.method);
    }
    std::vector<CompiledListing> kept;
    for (CompiledListing& listing : listings) {
        bool is_kept = is_chosen(options, *listing.method);
        for (const ListingLine& line : listing.lines) {
            for (const CodeLocation& place : line.source)
                is_kept |= is_chosen(options, *place.method) && seen.insert(place.method).second;
        }
        if (is_kept) kept.push_back(std::move(listing));
    }
    listings = std::move(kept);
    return seen;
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
    const auto may_be_listed = [assembly](const Method& method) {
        return is_program_class(*method.holder) || is_chosen(assembly, method);
    };
    auto* const collector = new ListingCollector(may_be_listed, options.syntax);
    jit::add_compiler_observer(*collector);
    keep_metadata_of_unloaded_classes();
    at_vm_exit([assembly, options, collector, sources] {
        std::vector<CompiledListing> compiled = collector->listings();
        const std::set<const Method*> seen = keep_chosen(compiled, assembly);
        jit::MethodListingOptions interpreted = options;
        interpreted.includes = [&](const Method& method) {
            return options.includes(method) && !seen.contains(&method);
        };
        std::string listing = jit::list_methods(interpreted);
        SourceLines lines(sources);
        if (!compiled.empty()) listing += fmt::format("{}{}", listing.empty() ? "" : "\n", kCompiledLegend);
        for (const CompiledListing& each : compiled) listing += format_listing(each, lines);
        if (listing.empty()) print_notice("no method that ran matches the CompileCommand, so there is nothing to list");
        print_now(listing);
    });
}

}  // namespace jmmvm::views
