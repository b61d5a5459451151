// jmmvm layout: where the header and each field lie in an object. The classes are loaded by a booted VM, so that they
// get the very offsets that a program would see, but they are not initialised: none of their code runs.
#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <charconv>

#include "cli/commands/command.h"
#include "cli/program/launch.h"
#include "cli/program/named_class.h"
#include "cli/program/target.h"
#include "runtime/classes/core_classes.h"
#include "runtime/classes/layout_report.h"
#include "runtime/classes/loading.h"
#include "runtime/events/class_filter.h"
#include "vm/support/errors.h"

namespace jmmvm::cli {
namespace {

// A type as the user names it: "Point", "long[10]", "java.lang.String[3][]".
struct TypeName {
    std::string element;
    uint32_t dimensions = 0;
    int32_t length = 0;  // Of the outermost array.
};

TypeName parse_type_name(std::string_view text) {
    constexpr uint32_t kMostDimensions = 255;  // JVMS 4.3.2
    const size_t bracket = text.find('[');
    if (bracket == std::string_view::npos || text.ends_with(".java") || text.ends_with(".class")) {
        return {std::string(text)};
    }
    TypeName type{std::string(text.substr(0, bracket)), 1};
    const char* end = text.data() + text.size();
    const auto [after_length, error] = std::from_chars(text.data() + bracket + 1, end, type.length);
    if (error == std::errc::result_out_of_range) throw UsageError(fmt::format("{}: no array is that long", text));
    std::string_view rest(after_length, end);
    for (; rest.starts_with("]["); rest.remove_prefix(2)) ++type.dimensions;
    if (bracket == 0 || rest != "]" || type.length < 0 || type.dimensions > kMostDimensions) {
        throw UsageError(fmt::format("{}: write an array as in int[10] or java.lang.String[3][]", text));
    }
    return type;
}

Class* find_primitive(std::string_view name) {
    for (const char descriptor : std::string_view("ZBCSIJFD")) {
        Class& klass = primitive_class(static_cast<BasicType>(descriptor));
        if (klass.name == name) return &klass;
    }
    return nullptr;
}

bool print_layout(JavaThread& thread, const TypeName& type) {
    Class* element = find_primitive(type.element);
    if (element == nullptr) element = load_named_class(thread, type.element);
    if (element == nullptr) return false;
    Result<Class*> klass = element;
    for (uint32_t i = 0; klass && i < type.dimensions; ++i) klass = array_class_of(thread, **klass);
    if (!klass) {
        report_unusable_class(thread, type.element);
        return false;
    }
    if (klass->is_primitive()) {
        fmt::print("{}: a primitive of size {}, with no header\n", type.element, size_in_heap(klass->element_type));
    } else if (klass->is_interface() && !klass->is_array()) {
        fmt::print("{}: an interface, with no instances of its own\n", type.element);
    } else {
        fmt::print("{}", describe_layout(**klass, type.length));
    }
    return true;
}

// As inside the source file, its classes go by their simple names too.
void qualify(TypeName& type, const std::vector<std::string>& classes) {
    if (std::ranges::find(classes, type.element) != classes.end()) return;
    const auto found =
        std::ranges::find_if(classes, [&](const std::string& name) { return matches_class_name(type.element, name); });
    if (found != classes.end()) type.element = *found;
}

// The first operand decides the class path. A source file stands for all its classes, unless others are named after it.
std::vector<TypeName> types_to_show(Settings& settings) {
    if (settings.operands.empty() || settings.operands.front().empty()) {
        throw UsageError("name a class, an array type such as int[10], or a .java file");
    }
    std::vector<TypeName> types;
    types.reserve(settings.operands.size());
    for (const std::string& operand : settings.operands) types.push_back(parse_type_name(operand));
    const Target target = resolve_target(settings, types.front().element);
    if (target.source_path.empty()) {
        types.front().element = target.class_name;
    } else if (types.erase(types.begin()); types.empty()) {
        for (const std::string& name : target.classes) types.push_back({name});
    } else {
        for (TypeName& type : types) qualify(type, target.classes);
    }
    return types;
}

int layout(Settings& settings) {
    const std::vector<TypeName> types = types_to_show(settings);
    launch_vm(settings, [&](JavaThread& thread) {
        for (const TypeName& type : types) {
            if (&type != &types.front()) fmt::print("\n");
            if (!print_layout(thread, type)) return CommandError::kExitStatus;
        }
        return 0;
    });
}

constexpr std::array kGroups = {&kLookupOptions, &kVmOptions, &kGeneralOptions};

}  // namespace

constinit const Command kLayoutCommand = {
    .name = "layout",
    .operands = "(CLASS | File.java | File.class | TYPE[LENGTH]) [CLASS...]",
    .summary = "show an object's header, field offsets, gaps and cache lines",
    .details =
        R"(Shows where the header and each field lie in an object, as in 64-bit HotSpot 17. No code of the class runs.
A source file stands for all its classes, unless some are named after it. The 64-byte lines are counted from the
start of the object, which may lie anywhere in a cache line; the notes on volatile fields allow for that.

Examples:
  jmmvm layout java.util.HashMap 'long[10]'
  jmmvm layout Counters.java Counters.Padded
  jmmvm layout -XX:-RestrictContended -cp out com.example.Queue
)",
    .option_groups = kGroups,
    .runs_program = false,
    .run = layout,
};

}  // namespace jmmvm::cli
