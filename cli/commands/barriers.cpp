// jmmvm barriers: the barriers that the JSR-133 cookbook puts into a class's methods. A booted VM loads and links the
// class, so that each field resolves as it would in a run, but none of the class's code runs.
#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "cli/commands/command.h"
#include "cli/options/view_options.h"
#include "cli/program/launch.h"
#include "cli/program/named_class.h"
#include "cli/program/target.h"
#include "runtime/classes/linking.h"
#include "runtime/classes/resolution.h"
#include "runtime/values/exceptions.h"
#include "views/code/barrier_listing.h"
#include "vm/cookbook/placement.h"
#include "vm/support/errors.h"
#include "vm/support/text.h"
#include "vm/support/unicode.h"

namespace jmmvm::cli {
namespace {

constexpr size_t kSuggestions = 5;

// "run", "run()V", "Outer$Task.run", "Outer.Task::run" and "Task.run" may all name one method.
bool is_named(const Method& method, std::string_view typed) {
    const auto dotted = [](std::string_view name) { return replace_all(replace_all(name, "::", "."), "$", "."); };
    const std::string wanted = "." + dotted(encode_modified_utf8(decode_utf8(typed)));
    const std::string_view descriptor = typed.find('(') != std::string_view::npos ? method.descriptor() : "";
    const std::string name = fmt::format(".{}.{}{}", method.holder->external_name(), method.name(), descriptor);
    // A '$' in a method's own name, as in lambda$main$0, does not end a class's name.
    return wanted.size() > method.name().size() + descriptor.size() && dotted(name).ends_with(wanted);
}

cookbook::Steps steps_of(JavaThread& thread, const Method& method) {
    return cookbook::place_barriers(method, [&](uint16_t index) -> const Field* {
        const Result<Field*> field = resolve_field(thread, *method.holder, index);
        if (field) return *field;
        const MemberRef member = method.holder->pool().member(index);
        print_notice(fmt::format("the field {}.{} cannot be resolved: {}", to_external_name(member.class_name),
                                 member.name, describe_exception(take_pending_exception(thread))));
        return nullptr;
    });
}

bool touches_memory(const cookbook::Step& step) {
    return is_load(step.kind) || is_store(step.kind) || step.kind == cookbook::StepKind::kUnresolvedField;
}

int report_unknown_method(const std::string& typed, std::span<const Method* const> methods) {
    std::vector<std::string> names;
    for (const Method* method : methods) {
        if (std::ranges::find(names, method->name()) == names.end()) names.emplace_back(method->name());
    }
    const std::vector<std::string> nearest = nearest_names(typed, names, kSuggestions);
    print_notice(fmt::format("no method '{}' is declared there; {} {}", typed,
                             nearest.empty() ? "the methods are" : "the nearest are",
                             join(nearest.empty() ? names : nearest, ", ")));
    return UsageError::kExitStatus;
}

int list_methods(JavaThread& thread, const Settings& settings, std::vector<const Method*> methods) {
    const bool lists_all = settings.method.empty();
    if (!lists_all) {
        const auto is_wanted = [&](const Method* method) { return is_named(*method, settings.method); };
        if (std::ranges::none_of(methods, is_wanted)) return report_unknown_method(settings.method, methods);
        std::erase_if(methods, std::not_fn(is_wanted));
    }
    views::SourceLines source(source_lookup_of(settings));
    size_t left_out = 0;
    for (const Method* method : methods) {
        const bool has_code = !method->code->bytecode.empty();
        const cookbook::Steps steps = has_code ? steps_of(thread, *method) : cookbook::Steps();
        if (lists_all && std::ranges::none_of(steps, touches_memory)) {
            ++left_out;
        } else if (has_code) {
            fmt::print("{}\n", views::list_barriers(*method, steps, source));
        } else {
            fmt::print("{} is {}, so it has no bytecode.\n\n", method->source_signature(),
                       method->flags.is_native() ? "native" : "abstract");
        }
    }
    if (left_out > 0) fmt::print("Methods left out because they access no field, array or monitor: {}.\n\n", left_out);
    fmt::print("{}", views::note_on_interpreters());
    return 0;
}

int barriers(Settings& settings) {
    if (settings.operands.empty() || settings.operands.front().empty())
        throw UsageError("name a class or a .java file");
    if (settings.operands.size() > 1) {
        throw UsageError(
            fmt::format("name one class or file; to choose a method, write --method {}", settings.operands[1]));
    }
    const Target target = resolve_target(settings, settings.operands.front());
    launch_vm(settings, [&](JavaThread& thread) {
        std::vector<const Method*> methods;
        for (const std::string& name : target.classes) {
            Class* klass = load_named_class(thread, name);
            if (klass == nullptr) return CommandError::kExitStatus;
            if (!link_class(thread, *klass)) {
                report_unusable_class(thread, name);
                return CommandError::kExitStatus;
            }
            for (const Method& method : klass->methods) methods.push_back(&method);
        }
        return list_methods(thread, settings, std::move(methods));
    });
}

constexpr auto kOptions = std::to_array<Option>({
    {"--method", Option::Takes::kValue, "NAME", "only this method, as in run, Task.run, '<init>' or 'add(I)V'",
     Option::Shown::kInBriefHelp, [](Settings& settings, std::string_view name) { settings.method = name; }},
});
constexpr OptionGroup kOwnOptions = {"What to list", kOptions};
constexpr std::array kGroups = {&kOwnOptions, &kLookupOptions, &kGeneralOptions};

}  // namespace

constinit const Command kBarriersCommand = {
    .name = "barriers",
    .operands = "(CLASS | File.java | File.class)",
    .summary = "show the memory barriers that a method needs, and which remain on x86-64",
    .details =
        R"(Lists each method's memory accesses with the barriers that the JSR-133 cookbook puts around volatile, monitor
and final-field accesses. It says which are redundant and why, and what remains on x86-64. No code of the class
runs. A source file stands for all its classes.

Examples:
  jmmvm barriers samples/VolatileBarriers.java --method readAndWrite
  jmmvm barriers java.util.concurrent.FutureTask --method '<init>'
  jmmvm barriers -cp out com.example.Queue
)",
    .option_groups = kGroups,
    .runs_program = false,
    .run = barriers,
};

}  // namespace jmmvm::cli
