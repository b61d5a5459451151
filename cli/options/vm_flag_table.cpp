// The table of -XX flags. Names, defaults and limits are HotSpot 17's, except that biased locking is on.
#include "cli/options/vm_flag_table.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <type_traits>

#include "cli/options/option.h"
#include "vm/support/errors.h"
#include "vm/support/text.h"

namespace jmmvm::cli {
namespace {

constexpr int64_t kMaxInt = std::numeric_limits<int32_t>::max();
constexpr int64_t kMaxHeap = 32 * kGigabyte;  // As far as compressed references reach.

// Follows a path of members down from the settings.
template <auto... Path>
auto& field(Settings& settings) {
    return (settings.*....*Path);
}

template <auto... Path>
constexpr NumberFlag number(int64_t min = 0, int64_t max = kMaxInt, int64_t step = 1) {
    using Type = std::remove_reference_t<decltype(field<Path...>(std::declval<Settings&>()))>;
    return {[](Settings& s) { return static_cast<int64_t>(field<Path...>(s)); },
            [](Settings& s, int64_t value) { field<Path...>(s) = static_cast<Type>(value); }, min, max, step};
}

template <auto Member>
constexpr NumberFlag lock_number(int64_t min = 0, int64_t max = kMaxInt, int64_t step = 1) {
    return number<&Settings::vm, &VmOptions::locks, Member>(min, max, step);
}

template <auto Member>
constexpr NumberFlag memory_number(int64_t min, int64_t max, int64_t step = 1) {
    return number<&Settings::vm, &VmOptions::memory, Member>(min, max, step);
}

template <auto Member>
constexpr SwitchFlag kLockSwitch = {field<&Settings::vm, &VmOptions::locks, Member>};

template <auto Member>
constexpr SwitchFlag kMemorySwitch = {field<&Settings::vm, &VmOptions::memory, Member>};

template <auto Member>
constexpr SwitchFlag kCompilerSwitch = {field<&Settings::compiler, Member>};

// More than the region holds is as good as all of it.
constexpr NumberFlag kCodeCacheSize = number<&Settings::compiler, &jit::CompilerOptions::code_cache_size>(0, INT64_MAX);

constexpr NumberFlag kSseLevel = {[](Settings& s) { return int64_t{s.compiler.uses_only_sse2 ? 2 : 4}; },
                                  [](Settings& s, int64_t level) { s.compiler.uses_only_sse2 = level <= 2; }};

constexpr NumberFlag kStackSizeInKilobytes = {
    [](Settings& s) { return static_cast<int64_t>(s.vm.memory.stack_size / kKilobyte); },
    [](Settings& s, int64_t size) {
        if (size > 0 && size < 136) throw UsageError("a thread's stack needs at least 136k");
        s.vm.memory.stack_size = size == 0 ? MemoryOptions().stack_size : size * kKilobyte;
    },
    0, kGigabyte / kKilobyte};

// HotSpot takes "pkg.Class::method", "pkg/Class.method" and "pkg/Class method", each with an optional signature.
std::string normalise_method_pattern(std::string_view pattern) {
    pattern = pattern.substr(0, pattern.find('('));
    while (pattern.ends_with(' ') || pattern.ends_with(',')) pattern.remove_suffix(1);
    if (pattern.empty()) throw UsageError("expected a method, as in print,Counter::increment");
    const size_t colons = pattern.find("::");
    const size_t end = colons != std::string_view::npos ? colons : pattern.find_last_of(". ,");
    std::string_view method = "*";
    if (end != std::string_view::npos) method = pattern.substr(end + (end == colons ? 2 : 1));
    return fmt::format("{}::{}", replace_all(pattern.substr(0, end), "/", "."), method);
}

void apply_compile_command(Settings& settings, std::string_view text) {
    const size_t end = text.find_first_of(", ");
    const std::string_view command = text.substr(0, end);
    const std::string_view pattern = end == std::string_view::npos ? "" : text.substr(end + 1);
    const size_t choice = parse_choice(command, "print|compileonly|exclude|inline|dontinline|quiet");
    if (command == "quiet") return;
    jit::CompilerOptions& compiler = settings.compiler;
    const std::array lists = {&settings.assembly.print_patterns, &compiler.only_compiled, &compiler.excluded,
                              &compiler.always_inlined, &compiler.never_inlined};
    lists[choice]->push_back(normalise_method_pattern(pattern));
    settings.assembly.only_patterns = compiler.only_compiled;
}

void disable_passes(Settings& settings, std::string_view names) {
    const std::string choices = join(jit::optional_pass_names(), "|");
    for (const std::string_view name : split(names, ',')) {
        parse_choice(name, choices);
        settings.compiler.disabled_passes.emplace_back(name);
    }
}

void set_number_property(Settings& settings, std::string_view name, std::string_view value) {
    settings.vm.properties.emplace_back(name, std::to_string(parse_scaled_number(value)));
}

constexpr std::string_view kOneCollector = "jmmvm has one collector, which is serial and generational";
constexpr std::string_view kOneLayout = "jmmvm has one object layout, HotSpot's default";

constexpr auto kFlags = std::to_array<FlagDefinition>({
    {"UseBiasedLocking", kLockSwitch<&LockOptions::use_biased_locking>, "on by default"},
    {"BiasedLockingStartupDelay", lock_number<&LockOptions::biased_locking_startup_delay_ms>(0, kMaxInt, 10),
     "milliseconds before new objects are biasable"},
    {"BiasedLockingBulkRebiasThreshold", lock_number<&LockOptions::bulk_rebias_threshold>(),
     "the revocation that starts a class's next epoch"},
    {"BiasedLockingBulkRevokeThreshold", lock_number<&LockOptions::bulk_revoke_threshold>(),
     "the revocation that ends biasing for a class"},
    {"BiasedLockingDecayTime", lock_number<&LockOptions::decay_time_ms>(500),
     "milliseconds after a bulk rebias until the count starts again"},
    {"PrintBiasedLockingStatistics", kLockSwitch<&LockOptions::statistics>, "the same as --stats=locks"},
    {"PreBlockSpin", lock_number<&LockOptions::pre_block_spin>(), "tries on a thin lock before inflating it"},
    {"GuaranteedAsyncDeflationInterval", lock_number<&LockOptions::guaranteed_deflation_interval_ms>(),
     "most milliseconds between deflations of idle monitors"},
    {"AsyncDeflationInterval", lock_number<&LockOptions::deflation_interval_ms>(),
     "least milliseconds between them when monitors are many"},
    {"MonitorUsedDeflationThreshold", lock_number<&LockOptions::monitor_used_deflation_threshold>(0, 100),
     "the percentage of the estimate that counts as many"},
    {"AvgMonitorsPerThreadEstimate", lock_number<&LockOptions::average_monitors_per_thread>(), "that estimate"},
    {"UseSpinning", FixedFlag{true}, "a monitor always spins before it parks"},

    {"MaxHeapSize", memory_number<&MemoryOptions::max_heap_size>(2 * kMegabyte, kMaxHeap), "the same as -Xmx"},
    {"InitialHeapSize", memory_number<&MemoryOptions::initial_heap_size>(0, kMaxHeap), "the same as -Xms"},
    {"NewSize", memory_number<&MemoryOptions::young_size>(0, kMaxHeap), "the same as -Xmn"},
    {"MaxNewSize", memory_number<&MemoryOptions::young_size>(0, kMaxHeap), "the same as -Xmn"},
    {"ThreadStackSize", kStackSizeInKilobytes, "the same as -Xss, in kilobytes"},
    {"MaxTenuringThreshold", memory_number<&MemoryOptions::max_tenuring_threshold>(0, 16),
     "the age at which an object is promoted"},
    {"MaxMetaspaceSize", memory_number<&MemoryOptions::max_metadata_size>(0, INT64_MAX),
     "the most memory for classes; never more than 512m"},
    {"ClassUnloading", kMemorySwitch<&MemoryOptions::unloads_classes>, "unload unused classes; on by default"},
    {"DisableExplicitGC", kMemorySwitch<&MemoryOptions::disable_explicit_gc>, "make System.gc() do nothing"},
    {"PrintGC", kMemorySwitch<&MemoryOptions::log_collections>, "the same as -verbose:gc"},
    {"PrintGCDetails", kMemorySwitch<&MemoryOptions::log_collections>, "the same as -verbose:gc"},
    {"MaxDirectMemorySize",
     TextFlag{"SIZE",
              [](Settings& s, std::string_view v) { set_number_property(s, "sun.nio.MaxDirectMemorySize", v); }},
     "the limit on direct buffers"},
    {"AutoBoxCacheMax",
     TextFlag{"N", [](Settings& s,
                      std::string_view v) { set_number_property(s, "java.lang.Integer.IntegerCache.high", v); }},
     "the largest cached Integer"},
    {"SurvivorRatio", FixedFlag{int64_t{8}}, "jmmvm always divides -Xmn into eden and survivors as 8:1:1"},
    {"UseSerialGC", FixedFlag{true}, kOneCollector},
    {"UseParallelGC", FixedFlag{false}, kOneCollector},
    {"UseG1GC", FixedFlag{false}, kOneCollector},
    {"UseZGC", FixedFlag{false}, kOneCollector},
    {"UseShenandoahGC", FixedFlag{false}, kOneCollector},
    {"UseEpsilonGC", FixedFlag{false}, kOneCollector},

    {"EnableContended", kMemorySwitch<&MemoryOptions::enable_contended>, "honour @Contended; on by default"},
    {"RestrictContended", kMemorySwitch<&MemoryOptions::restrict_contended>,
     "honour it in the JDK's classes only; on by default"},
    {"ContendedPaddingWidth", memory_number<&MemoryOptions::contended_padding_width>(0, 8192, 8),
     "bytes around a @Contended field"},
    {"UseCompressedOops", FixedFlag{true}, kOneLayout},
    {"UseCompressedClassPointers", FixedFlag{true}, kOneLayout},
    {"ObjectAlignmentInBytes", FixedFlag{int64_t{8}}, kOneLayout},
    {"UseEmptySlotsInSupers", FixedFlag{true}, kOneLayout},
    {"CompactStrings", FixedFlag{true}, "jmmvm always stores Latin-1 strings in one byte a character"},
    {"UseHeavyMonitors", FixedFlag{false}, "jmmvm always tries a thin lock first"},
    {"UseTLAB", FixedFlag{true}, "threads always allocate from buffers of their own"},
    {"HeapDumpOnOutOfMemoryError", FixedFlag{false}, "jmmvm writes no heap dumps"},
    {"ExitOnOutOfMemoryError", FixedFlag{false}, "jmmvm always throws the OutOfMemoryError"},

    {"UseCompiler", SwitchFlag{field<&Settings::uses_compiler>}, "on by default; off is the same as -Xint"},
    {"BackgroundCompilation", kCompilerSwitch<&jit::CompilerOptions::compiles_in_background>,
     "on by default; off is the same as -Xbatch"},
    {"CompileThreshold", number<&Settings::compiler, &jit::CompilerOptions::threshold>(),
     "calls before a method is compiled"},
    {"UseOnStackReplacement", kCompilerSwitch<&jit::CompilerOptions::replaces_on_stack>,
     "compile a loop while it runs; on by default"},
    {"ReservedCodeCacheSize", kCodeCacheSize, "the room for compiled code"},
    {"Inline", kCompilerSwitch<&jit::CompilerOptions::inlines>, "on by default"},
    {"DoEscapeAnalysis", kCompilerSwitch<&jit::CompilerOptions::analyses_escapes>,
     "remove objects that do not escape, and their locks; on by default"},
    {"EliminateAllocations", kCompilerSwitch<&jit::CompilerOptions::eliminates_allocations>, "the same"},
    {"EliminateLocks", kCompilerSwitch<&jit::CompilerOptions::eliminates_locks>,
     "eliminate and coarsen locks; on by default"},
    {"DisablePass", TextFlag{"NAMES", disable_passes}, "leave these passes of the compiler out"},
    {"UseSSE", kSseLevel, "2 keeps compiled code to SSE2"},
    {"PrintCompilation", SwitchFlag{field<&Settings::compiler_views, &views::CompilerViews::print_compilation>},
     "a line for each compilation"},
    {"PrintInlining", SwitchFlag{field<&Settings::compiler_views, &views::CompilerViews::print_inlining>},
     "and one for each call in it"},
    {"PrintIR",
     TextFlag{"CLASS::METHOD",
              [](Settings& s,
                 std::string_view v) { s.compiler_views.graph_patterns.push_back(normalise_method_pattern(v)); }},
     "print the method's graph after each pass"},
    {"VerifyIR", kCompilerSwitch<&jit::CompilerOptions::verifies_graphs>,
     "check each graph after each pass, to test the VM"},
    {"DeoptimizeALot", kCompilerSwitch<&jit::CompilerOptions::deoptimizes_a_lot>,
     "deoptimise as often as is practical, to test the VM"},
    {"PrintAssembly", SwitchFlag{field<&Settings::assembly, &views::AssemblyOptions::print_assembly>},
     "list the program's methods with the machine code that they ran"},
    {"CompileCommand", TextFlag{"COMMAND,CLASS::METHOD", apply_compile_command},
     "print, exclude, compileonly, inline or dontinline; '*' is a wildcard"},
    {"PrintInterpreter", SwitchFlag{field<&Settings::assembly, &views::AssemblyOptions::print_interpreter>},
     "list every template"},
    {"PrintAssemblyOptions",
     TextFlag{"att|intel",
              [](Settings& s, std::string_view v) { s.assembly.intel_syntax = parse_choice(v, "att|intel") == 1; }},
     "the same as --syntax"},

    {"ShowCodeDetailsInExceptionMessages", SwitchFlag{field<&Settings::vm, &VmOptions::helpful_null_messages>},
     "say what was null; on by default"},
    {"MaxJavaStackTraceDepth", number<&Settings::vm, &VmOptions::max_stack_trace_depth>(0, kMaxInt / 2),
     "most frames in a stack trace; 0 for all"},
    {"TraceClassLoading", SwitchFlag{field<&Settings::vm, &VmOptions::log_class_loading>},
     "the same as -verbose:class"},
    {"PrintFlagsFinal", SwitchFlag{field<&Settings::print_all_flags>}, "print every flag's value"},
    {"PrintCommandLineFlags", SwitchFlag{field<&Settings::print_command_line_flags>}, "print those that were set"},
    {"IgnoreUnrecognizedVMOptions", SwitchFlag{field<&Settings::ignore_unknown_flags>}, "skip unknown -XX flags"},
});

constexpr auto kHarmlessSwitches = std::to_array<std::string_view>({
    "UnlockDiagnosticVMOptions",
    "UnlockExperimentalVMOptions",
    "TieredCompilation",
    "UseInterpreter",
    "UseCounterDecay",
    "UseLoopCounter",
    "EliminateNestedLocks",
    "UseSuperWord",
    "UseCountedLoopSafepoints",
    "OptimizeStringConcat",
    "OmitStackTraceInFastThrow",
    "DebugNonSafepoints",
    "PreserveFramePointer",
    "SegmentedCodeCache",
    "UseCodeCacheFlushing",
    "StressLCM",
    "StressGCM",
    "StressIGVN",
    "UseCondCardMark",
    "UsePerfData",
    "PerfDisableSharedMem",
    "DisableAttachMechanism",
    "UseSharedSpaces",
    "AlwaysPreTouch",
    "UseLargePages",
    "UseTransparentHugePages",
    "UseNUMA",
    "UseContainerSupport",
    "UseAdaptiveSizePolicy",
    "UseGCOverheadLimit",
    "UseStringDeduplication",
    "ResizeTLAB",
    "PrintWarnings",
    "CreateCoredumpOnCrash",
});

constexpr auto kHarmlessSettings = std::to_array<std::string_view>({
    "TieredStopAtLevel",
    "CICompilerCount",
    "CompileThresholdScaling",
    "CompileOnly",
    "MaxInlineSize",
    "MaxInlineLevel",
    "FreqInlineSize",
    "InlineSmallCode",
    "LoopUnrollLimit",
    "UseAVX",
    "InitialCodeCacheSize",
    "MetaspaceSize",
    "CompressedClassSpaceSize",
    "ParallelGCThreads",
    "ConcGCThreads",
    "MaxGCPauseMillis",
    "GCTimeRatio",
    "MinHeapFreeRatio",
    "MaxHeapFreeRatio",
    "StringTableSize",
    "GuaranteedSafepointInterval",
    "SharedArchiveFile",
    "HeapDumpPath",
    "ErrorFile",
});

struct RefusedFlags {
    std::string_view names;
    std::string_view reason;
};

constexpr auto kRefusedFlags = std::to_array<RefusedFlags>({
    {"UseConcMarkSweepGC UseParNewGC UseParallelOldGC", kOneCollector},
    {"NewRatio TargetSurvivorRatio PretenureSizeThreshold InitialTenuringThreshold TLABSize",
     "jmmvm sizes its generations by -Xmx and -Xmn alone"},
    {"MaxRAM MaxRAMPercentage MinRAMPercentage InitialRAMPercentage", "give the heap's size with -Xmx and -Xms"},
    {"MaxPermSize PermSize", "since Java 8 that is -XX:MaxMetaspaceSize"},
    {"LogCompilation PrintOptoAssembly", "try --trace=compiler or -XX:+PrintAssembly"},
    {"TraceBiasedLocking TraceMonitorInflation", "jmmvm prints lock transitions with --trace=locks"},
    {"PrintFieldLayout", "`jmmvm layout CLASS` prints a class's fields"},
    {"PrintGCTimeStamps PrintGCDateStamps PrintHeapAtGC PrintTenuringDistribution", "-verbose:gc is the only GC log"},
    {"ActiveProcessorCount", "jmmvm reports the processors that it may run on; choose them with taskset"},
    {"hashCode", "jmmvm has one way to make identity hashes"},
    {"StartFlightRecording FlightRecorder NativeMemoryTracking", "jmmvm has no such recorder"},
});

}  // namespace

std::span<const FlagDefinition> flag_definitions() { return kFlags; }

bool is_harmless_switch(std::string_view name) { return std::ranges::count(kHarmlessSwitches, name) != 0; }

bool is_harmless_setting(std::string_view name) { return std::ranges::count(kHarmlessSettings, name) != 0; }

std::string_view why_flag_is_refused(std::string_view name) {
    for (const RefusedFlags& flags : kRefusedFlags) {
        if (std::ranges::count(split(flags.names, ' '), name) != 0) return flags.reason;
    }
    return "";
}

}  // namespace jmmvm::cli
