// Everything that the command line can set about a running VM.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <utility>
#include <variant>
#include <vector>

#include "vm/support/bytes.h"

namespace jmmvm::inline runtime {

// A size of 0 leaves the choice to the heap.
struct MemoryOptions {
    size_t max_heap_size = 0;                // -Xmx
    size_t initial_heap_size = 0;            // -Xms
    size_t young_size = 0;                   // -Xmn
    size_t max_metadata_size = 0;            // -XX:MaxMetaspaceSize
    bool unloads_classes = true;             // -XX:+ClassUnloading
    size_t stack_size = kMegabyte;           // -Xss
    uint32_t max_tenuring_threshold = 15;    // -XX:MaxTenuringThreshold
    bool gc_stress = false;                  // --gc-stress
    uint32_t gc_stress_interval = 0;         // --gc-stress=N
    bool log_collections = false;            // -verbose:gc
    bool disable_explicit_gc = false;        // -XX:+DisableExplicitGC
    bool enable_contended = true;            // -XX:+EnableContended
    bool restrict_contended = true;          // -XX:+RestrictContended
    uint32_t contended_padding_width = 128;  // -XX:ContendedPaddingWidth
};

struct LockOptions {
    bool use_biased_locking = true;                      // -XX:+UseBiasedLocking
    uint32_t biased_locking_startup_delay_ms = 0;        // -XX:BiasedLockingStartupDelay
    uint32_t bulk_rebias_threshold = 20;                 // -XX:BiasedLockingBulkRebiasThreshold
    uint32_t bulk_revoke_threshold = 40;                 // -XX:BiasedLockingBulkRevokeThreshold
    uint32_t decay_time_ms = 25'000;                     // -XX:BiasedLockingDecayTime
    uint32_t pre_block_spin = 0;                         // -XX:PreBlockSpin
    uint32_t guaranteed_deflation_interval_ms = 60'000;  // -XX:GuaranteedAsyncDeflationInterval
    uint32_t deflation_interval_ms = 250;                // -XX:AsyncDeflationInterval
    uint32_t monitor_used_deflation_threshold = 90;      // -XX:MonitorUsedDeflationThreshold
    uint32_t average_monitors_per_thread = 1024;         // -XX:AvgMonitorsPerThreadEstimate
    bool trace = false;                                  // --trace=locks
    bool statistics = false;                             // --stats=locks
};

// One -ea or -da argument. Later rules win.
struct AssertionRule {
    std::string name;  // A class, or a package without its "...".
    bool is_package = false;
    bool enabled = false;
};

struct AssertionOptions {
    bool in_user_classes = false;    // -ea
    bool in_system_classes = false;  // -esa
    std::vector<AssertionRule> rules;
};

// A -XX flag as HotSpotDiagnosticMXBean.getVMOption reports it.
struct VmFlag {
    std::string name;
    std::variant<bool, int64_t> value;
    bool set_on_command_line = false;
};

struct VmOptions {
    std::string java_home;
    // In command-line order, so that later ones win: -D, and what other options stand for (java.class.path,
    // sun.java.command, jdk.module.main, jdk.module.addopens.0, ...).
    std::vector<std::pair<std::string, std::string>> properties;
    std::vector<std::string> boot_class_path;  // Folders that the boot loader searches after the JDK's modules.
    std::vector<std::string> vm_arguments;     // As typed, for RuntimeMXBean.getInputArguments.
    std::vector<VmFlag> flags;
    MemoryOptions memory;
    LockOptions locks;
    AssertionOptions assertions;
    std::vector<std::string> trace_filter;  // --trace-filter
    std::string trace_file;                 // --trace-file; empty for stderr
    bool log_class_loading = false;         // -verbose:class
    bool helpful_null_messages = true;      // -XX:+ShowCodeDetailsInExceptionMessages
    uint32_t max_stack_trace_depth = 1024;  // -XX:MaxJavaStackTraceDepth
};

// The options of the VM in this process. They are set once, before it boots.
const VmOptions& vm_options();
void set_vm_options(VmOptions options);

}  // namespace jmmvm::inline runtime
