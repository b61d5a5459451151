// The natives behind RuntimeMXBean and ClassLoadingMXBean, and the list of optional features that the VM has.
#include <fmt/format.h>
#include <unistd.h>

#include "runtime/classes/class_loader.h"
#include "runtime/classes/unloading.h"
#include "runtime/management/uptime.h"
#include "runtime/natives/builtins.h"
#include "runtime/threads/scheduler.h"
#include "runtime/values/exceptions.h"
#include "runtime/values/new_objects.h"
#include "runtime/vm_options.h"

namespace jmmvm::inline runtime {
namespace {

constexpr std::string_view kVmManagement = "sun/management/VMManagementImpl";

// The others stay false: compilation time and diagnostic commands.
void declare_optional_features(JavaThread& /*thread*/) {
    const auto declare = [](std::string_view field, bool value) {
        KnownField<bool>(kVmManagement, field).set_static(value);
    };
    declare("threadContentionMonitoringSupport", true);
    declare("threadAllocatedMemorySupport", true);
    declare("objectMonitorUsageSupport", true);
    declare("synchronizerUsageSupport", true);
    // Under a memory model all Java threads share one OS thread, and its clock.
    const bool has_cpu_clocks = &scheduler() == &hardware_scheduler();
    declare("currentThreadCpuTimeSupport", has_cpu_clocks);
    declare("otherThreadCpuTimeSupport", has_cpu_clocks);
}

int32_t process_id() { return getpid(); }
Result<Array*> input_arguments(JavaThread& thread) { return new_string_array(thread, vm_options().vm_arguments); }

int64_t unloaded_classes() { return static_cast<int64_t>(unloaded_class_count()); }

int64_t loaded_class_count() {
    int64_t count = unloaded_classes();
    for (const Class* klass = newest_class(); klass != nullptr; klass = klass->previously_loaded) {
        if (!klass->is_primitive()) ++count;
    }
    return count;
}

bool logs_classes() { return vm_options().log_class_loading; }
bool logs_collections() { return vm_options().memory.log_collections; }

// The VM's options do not change once it runs.
Result<> refuse_change(JavaThread& thread, bool is_changed, std::string_view option) {
    if (!is_changed) return {};
    return throw_new(thread, kUnsupportedOperationException,
                     fmt::format("jmmvm takes {} from its command line only", option));
}
Result<> set_class_logging(JavaThread& thread, bool wanted) {
    return refuse_change(thread, wanted != logs_classes(), "-verbose:class");
}
Result<> set_collection_logging(JavaThread& thread, Object* /*self*/, bool wanted) {
    return refuse_change(thread, wanted != logs_collections(), "-verbose:gc");
}

const Builtins kRuntimeNatives{kVmManagement,
                               {
                                   builtin<declare_optional_features>("initOptionalSupportFields"),
                                   builtin<process_id>("getProcessId"),
                                   builtin<input_arguments>("getVmArguments0"),
                                   builtin<start_time_millis>("getStartupTime"),
                                   builtin<uptime_millis>("getUptime0"),
                                   builtin<loaded_class_count>("getTotalClassCount"),
                                   builtin<unloaded_classes>("getUnloadedClassCount"),
                                   builtin<logs_classes>("getVerboseClass"),
                                   builtin<logs_collections>("getVerboseGC"),
                               }};
const Builtins kClassLoadingNatives{"sun/management/ClassLoadingImpl", {builtin<set_class_logging>("setVerboseClass")}};
const Builtins kMemoryNatives{"sun/management/MemoryImpl", {builtin<set_collection_logging>("setVerboseGC")}};

}  // namespace
}  // namespace jmmvm::inline runtime
