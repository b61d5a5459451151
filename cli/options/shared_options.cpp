// The options of the java launcher, and those of jmmvm that more than one command takes.
#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "cli/options/option.h"
#include "cli/options/vm_flags.h"
#include "vm/support/errors.h"
#include "vm/support/files.h"
#include "vm/support/text.h"

namespace jmmvm::cli {
namespace {

using enum Option::Takes;
using enum Option::Shown;
using Value = std::string_view;

void ignore(Settings& /*settings*/, Value /*value*/) {}

void define_property(Settings& settings, Value definition) {
    const size_t equals = definition.find('=');
    if (definition.empty() || equals == 0) throw UsageError("expected -Dname=value");
    const Value value = equals == Value::npos ? "" : definition.substr(equals + 1);
    const Value name = definition.substr(0, equals);
    if (name == "java.class.path") {
        settings.class_path = value;
    } else {
        settings.vm.properties.emplace_back(name, value);
    }
}

// jdk.internal.module.ModuleBootstrap reads the repeatable module options from NAME.0, NAME.1 and so on.
void add_numbered_property(Settings& settings, Value name, Value value) {
    const std::string prefix = fmt::format("{}.", name);
    auto& properties = settings.vm.properties;
    const auto number = std::ranges::count_if(properties, [&](const auto& p) { return p.first.starts_with(prefix); });
    properties.emplace_back(fmt::format("{}{}", prefix, number), value);
}

void tell_javac(Settings& settings, Value option, Value value) {
    settings.javac_options.push_back(fmt::format("{}={}", option, value));
}

void require_module_and_package(Value value) {
    const size_t equals = value.find('=');
    if (equals == Value::npos || value.find('/') > equals) {
        throw UsageError("expected MODULE/PACKAGE=TARGET, as in java.base/java.lang=ALL-UNNAMED");
    }
}

// The scope is empty, ":Class", ":package..." or ":..." for the unnamed package.
void add_assertion_rule(Settings& settings, Value scope, bool enabled) {
    AssertionOptions& assertions = settings.vm.assertions;
    if (scope.empty()) {
        assertions.in_user_classes = enabled;
        return;
    }
    if (!scope.starts_with(':')) throw UsageError("expected :CLASS or :PACKAGE... after the option");
    scope.remove_prefix(1);
    const bool is_package = scope.ends_with("...");
    if (is_package) scope.remove_suffix(3);
    assertions.rules.push_back({std::string(scope), is_package, enabled});
}

void set_verbose(Settings& settings, Value topic) {
    if (topic.empty() || topic == ":class") {
        settings.vm.log_class_loading = true;
    } else if (topic == ":gc") {
        settings.vm.memory.log_collections = true;
    } else {
        throw UsageError("jmmvm has -verbose:class and -verbose:gc");
    }
}

void set_log(Settings& settings, Value selection) {
    if (selection == ":gc" || selection == ":gc*") {
        settings.vm.memory.log_collections = true;
    } else if (selection == ":class+load") {
        settings.vm.log_class_loading = true;
    } else if (selection.starts_with(":biasedlocking") || selection.starts_with(":monitorinflation")) {
        throw UsageError("jmmvm prints lock transitions with --trace=locks");
    } else if (selection != ":disable") {
        throw UsageError("jmmvm has -Xlog:gc and -Xlog:class+load, on stdout only");
    }
}

void append_boot_class_path(Settings& settings, Value path) {
    for (const Value entry : split(path, ':')) {
        if (is_file(std::string(entry))) throw UsageError("jmmvm's boot loader reads folders, not jars");
        settings.vm.boot_class_path.emplace_back(entry);
    }
}

void set_verification(Settings& /*settings*/, Value scope) {
    if (parse_choice(scope, "none|remote|all") == 0) print_notice("warning: classes are verified all the same");
}

constexpr auto kGeneral = std::to_array<Option>({
    {"--java-home", kValue, "FOLDER", "the JDK 17, 21 or 25 to use; by default the oldest that serves", kInBriefHelp,
     [](Settings& s, Value folder) { s.java_home = folder; }},
    {"--help -h -help -?", kNothing, "", "print this help", kInBriefHelp,
     [](Settings& s, Value) { s.help = Settings::Help::kBrief; }},
    {"--help-all --help-extra -X", kNothing, "", "print every option and -XX flag", kInBriefHelp,
     [](Settings& s, Value) { s.help = Settings::Help::kFull; }},
    {"--version", kNothing, "", "print the version and the JDK in use", kInBriefHelp,
     [](Settings& s, Value) { s.version = true; }},
    {"-version", kNothing, "", "the same, on stderr", kInFullHelp,
     [](Settings& s, Value) { s.version_on_stderr = true; }},
});

constexpr auto kLookup = std::to_array<Option>({
    {"-cp -classpath --class-path", kValue, "PATH", "folders, jars and folder/*, joined by ':'; by default CLASSPATH",
     kInBriefHelp, [](Settings& s, Value path) { s.class_path = path; }},
    {"--encoding -encoding", kValue, "NAME", "of .java files, if not UTF-8 or UTF-16: GBK, Big5, windows-1252, ...",
     kInBriefHelp, [](Settings& s, Value name) { s.source_encoding = name; }},
    {"--source", kValue, "RELEASE", "treat the file as Java source whatever its name", kInFullHelp,
     [](Settings& s, Value version) {
         s.is_source = true;
         tell_javac(s, "--source", version);
     }},
    {"-p --module-path", kValue, "PATH", "folders of modules, joined by ':'", kInFullHelp,
     [](Settings& s, Value path) {
         s.vm.properties.emplace_back("jdk.module.path", path);
         tell_javac(s, "--module-path", path);
     }},
    {"--upgrade-module-path", kValue, "PATH", "modules that replace the JDK's upgradeable ones", kInFullHelp,
     [](Settings& s, Value path) {
         s.vm.properties.emplace_back("jdk.module.upgrade.path", path);
         tell_javac(s, "--upgrade-module-path", path);
     }},
    {"--add-modules", kValue, "MODULES", "resolve these modules too", kInFullHelp,
     [](Settings& s, Value modules) {
         add_numbered_property(s, "jdk.module.addmods", modules);
         // javac resolves the default modules anyway, and does not know these two words.
         if (modules != "ALL-DEFAULT" && modules != "ALL-SYSTEM") tell_javac(s, "--add-modules", modules);
     }},
    {"--limit-modules", kValue, "MODULES", "see only these modules and those that they need", kInFullHelp,
     [](Settings& s, Value modules) {
         s.vm.properties.emplace_back("jdk.module.limitmods", modules);
         tell_javac(s, "--limit-modules", modules);
     }},
    {"--add-exports", kValue, "MODULE/PACKAGE=TARGET", "let TARGET (or ALL-UNNAMED) use a package", kInFullHelp,
     [](Settings& s, Value value) {
         require_module_and_package(value);
         add_numbered_property(s, "jdk.module.addexports", value);
         tell_javac(s, "--add-exports", value);
     }},
    {"--add-opens", kValue, "MODULE/PACKAGE=TARGET", "let TARGET reflect on a package's private members", kInFullHelp,
     [](Settings& s, Value value) {
         require_module_and_package(value);
         add_numbered_property(s, "jdk.module.addopens", value);
     }},
    {"--add-reads", kValue, "MODULE=TARGET", "let MODULE read TARGET", kInFullHelp,
     [](Settings& s, Value value) { add_numbered_property(s, "jdk.module.addreads", value); }},
    {"-Xbootclasspath/a:", kSuffix, "PATH", "folders for the boot loader to search", kInFullHelp,
     append_boot_class_path},
});

constexpr auto kProgram = std::to_array<Option>({
    {"-jar", kNothing, "", "run the main class of a jar", kInFullHelp,
     [](Settings& s, Value) { s.program_kind = Program::Kind::kJar; }},
    {"-m --module", kValue, "MODULE[/CLASS]", "run the main class of a module", kInFullHelp,
     [](Settings& s, Value module) {
         s.program_kind = Program::Kind::kModule;
         s.operands.emplace_back(module);
     }},
    {"-D", kSuffix, "NAME=VALUE", "set a system property", kInBriefHelp, define_property},
    {"-ea -enableassertions", kSuffix, "[:CLASS|:PACKAGE...]", "enable assertions", kInBriefHelp,
     [](Settings& s, Value scope) { add_assertion_rule(s, scope, true); }},
    {"-da -disableassertions", kSuffix, "[:CLASS|:PACKAGE...]", "disable assertions", kInFullHelp,
     [](Settings& s, Value scope) { add_assertion_rule(s, scope, false); }},
    {"-esa -enablesystemassertions", kNothing, "", "enable assertions in the JDK's classes", kInFullHelp,
     [](Settings& s, Value) { s.vm.assertions.in_system_classes = true; }},
    {"-dsa -disablesystemassertions", kNothing, "", "disable them", kInFullHelp,
     [](Settings& s, Value) { s.vm.assertions.in_system_classes = false; }},
    {"-showversion --show-version", kNothing, "", "print the version on stderr, then run", kInFullHelp,
     [](Settings& s, Value) { s.show_version = true; }},
    {"-Xdiag", kNothing, "", "say more when the main class does not load", kInFullHelp,
     [](Settings& s, Value) { define_property(s, "sun.java.launcher.diag=true"); }},
});

void set_stress_interval(Settings& settings, Value value) {
    const int64_t interval = parse_scaled_number(value);
    if (interval < 1 || interval > INT32_MAX) throw UsageError("expected a positive number of allocations");
    settings.vm.memory.gc_stress = true;
    settings.vm.memory.gc_stress_interval = static_cast<uint32_t>(interval);
}

void set_execution_mode(Settings& settings, bool compiles, bool at_first_call) {
    settings.uses_compiler = compiles;
    settings.compiler.compiles_at_first_call = at_first_call;
}

constexpr std::string_view kStaleLoopChoices = "end|hang";
constexpr std::string_view kEngines = "mixed|template|switch";

constexpr auto kVm = std::to_array<Option>({
    {"--engine", kValue, kEngines, "interpret and compile (the default), only interpret, or the C++ reference",
     kInBriefHelp, [](Settings& s, Value name) { s.engine = static_cast<EngineKind>(parse_choice(name, kEngines)); }},
    {"-Xmx", kSuffix, "SIZE", "the largest heap, as in -Xmx256m", kInBriefHelp,
     [](Settings& s, Value size) { set_vm_flag(s, "MaxHeapSize", parse_scaled_number(size)); }},
    {"-Xms", kSuffix, "SIZE", "the initial heap", kInFullHelp,
     [](Settings& s, Value size) { set_vm_flag(s, "InitialHeapSize", parse_scaled_number(size)); }},
    {"-Xmn", kSuffix, "SIZE", "the young generation", kInFullHelp,
     [](Settings& s, Value size) { set_vm_flag(s, "NewSize", parse_scaled_number(size)); }},
    {"-Xss", kSuffix, "SIZE", "each thread's stack", kInBriefHelp,
     [](Settings& s, Value size) {
         set_vm_flag(s, "ThreadStackSize", parse_scaled_number(size) / int64_t{kKilobyte});
     }},
    {"-XX:", kSuffix, "FLAG", "a HotSpot flag, as in -XX:-UseBiasedLocking; --help-all lists them", kInBriefHelp,
     apply_vm_flag},
    {"--gc-stress", kNothing, "", "collect as often as is practical, to test the VM", kInFullHelp,
     [](Settings& s, Value) { s.vm.memory.gc_stress = true; }},
    {"--gc-stress-every", kValue, "N", "collect at every Nth allocation, however slow that is", kInFullHelp,
     set_stress_interval},
    {"-verbose", kSuffix, "[:class|:gc]", "log class loading or collections", kInFullHelp, set_verbose},
    {"-Xlog", kSuffix, ":gc|:class+load", "the same", kInFullHelp, set_log},
    {"-Xmixed", kNothing, "", "interpret, and compile what gets hot (the default)", kInFullHelp,
     [](Settings& s, Value) { set_execution_mode(s, true, false); }},
    {"-Xint", kNothing, "", "only interpret", kInFullHelp,
     [](Settings& s, Value) { set_execution_mode(s, false, false); }},
    {"-Xcomp", kNothing, "", "compile each method at its first call", kInFullHelp,
     [](Settings& s, Value) { set_execution_mode(s, true, true); }},
    {"-Xbatch", kNothing, "", "wait for each compilation", kInFullHelp,
     [](Settings& s, Value) { apply_vm_flag(s, "-BackgroundCompilation"); }},
    {"--stale-loops", kValue, kStaleLoopChoices, "what becomes of a loop that spins on a hoisted read", kInFullHelp,
     [](Settings& s, Value choice) { s.compiler.ends_stale_loops = parse_choice(choice, kStaleLoopChoices) == 0; }},
    {"-Xverify:", kSuffix, "none|remote|all", "accepted; classes outside the JDK are always verified", kInFullHelp,
     set_verification},
    {"-noverify", kNothing, "", "the same", kInFullHelp, [](Settings& s, Value) { set_verification(s, "none"); }},
    {"-Xnoclassgc", kNothing, "", "never unload a class", kInFullHelp,
     [](Settings& s, Value) { s.vm.memory.unloads_classes = false; }},
    {"-server -client -Xshare:auto -Xshare:off -Xshare:on", kNothing, "", "accepted; they change nothing", kInFullHelp,
     ignore},
    {"--enable-preview", kNothing, "", "allow the preview features of the JDK's release", kInFullHelp,
     [](Settings& s, Value) { s.javac_options.emplace_back("--enable-preview"); }},
    {"--enable-native-access", kValue, "MODULES", "let these modules use native code without a warning", kInFullHelp,
     [](Settings& s, Value modules) { add_numbered_property(s, "jdk.module.enable.native.access", modules); }},
    {"--illegal-native-access", kValue, "MODE", "allow, warn or deny, for other modules; JDK 25", kInFullHelp,
     [](Settings& s, Value mode) { s.vm.properties.emplace_back("jdk.module.illegal.native.access", mode); }},
    {"--sun-misc-unsafe-memory-access", kValue, "MODE", "allow, warn, debug or deny; JDK 25", kInFullHelp,
     [](Settings& s, Value mode) { s.vm.properties.emplace_back("sun.misc.unsafe.memory.access", mode); }},
    {"--illegal-access", kValue, "VALUE", "accepted; it changes nothing", kInFullHelp, ignore},
});

constexpr std::string_view kTraceTopics = "locks|memory|actions|cache|compiler";
constexpr std::string_view kStatisticsTopics = "locks|cache";

constexpr auto kTrace = std::to_array<Option>({
    {"--trace", kValue, kTraceTopics, "explain each step, on stderr; commas join topics", kInBriefHelp,
     [](Settings& s, Value topics) {
         const std::array flags = {&s.vm.locks.trace, &s.model.traces.memory, &s.model.traces.actions,
                                   &s.model.traces.cache, &s.compiler_views.trace};
         for (const Value topic : split(topics, ',')) *flags[parse_choice(topic, kTraceTopics)] = true;
     }},
    {"--trace-filter", kValue, "CLASSES", "only these classes, as in Account,java.util.*; +CLASS adds, -CLASS omits",
     kInBriefHelp,
     [](Settings& s, Value patterns) {
         for (const Value pattern : split(patterns, ',')) s.vm.trace_filter.emplace_back(pattern);
     }},
    {"--trace-file", kValue, "FILE", "write the trace there", kInBriefHelp,
     [](Settings& s, Value path) { s.vm.trace_file = path; }},
    {"--stats", kValue, kStatisticsTopics, "end with a table of lock paths, or of contended cache lines", kInBriefHelp,
     [](Settings& s, Value topics) {
         const std::array flags = {&s.vm.locks.statistics, &s.model.traces.cache_statistics};
         for (const Value topic : split(topics, ',')) *flags[parse_choice(topic, kStatisticsTopics)] = true;
     }},
});

constexpr std::string_view kSyntaxes = "att|intel";

constexpr auto kListing = std::to_array<Option>({
    {"--syntax", kValue, kSyntaxes, "of machine code; AT&T by default", kInBriefHelp,
     [](Settings& s, Value name) { s.assembly.intel_syntax = parse_choice(name, kSyntaxes) == 1; }},
});

}  // namespace

constinit const OptionGroup kGeneralOptions = {"General", kGeneral};
constinit const OptionGroup kLookupOptions = {"Finding classes", kLookup};
constinit const OptionGroup kProgramOptions = {"The program", kProgram};
constinit const OptionGroup kVmOptions = {"The VM", kVm};
constinit const OptionGroup kTraceOptions = {"Watching", kTrace};
constinit const OptionGroup kListingOptions = {"Listings", kListing};

}  // namespace jmmvm::cli
