// The VM as a process: standard streams, clocks, processors, arguments and halting.
#include "runtime/jdk/members.h"
#include "runtime/launcher.h"
#include "runtime/natives/builtins.h"
#include "runtime/threads/scheduler.h"
#include "runtime/values/new_objects.h"
#include "runtime/values/strings.h"
#include "runtime/vm_options.h"

namespace jmmvm::inline runtime {
namespace {

// These are final to Java code, which is why only the VM can set them (JLS 17.5.4).
const KnownField<Object*> kIn{"java/lang/System", "in"};
const KnownField<Object*> kOut{"java/lang/System", "out"};

void set_in(Object* stream) { kIn.set_static(stream); }
void set_out(Object* stream) { kOut.set_static(stream); }
void set_err(Object* stream) { jdk::kSystemErr.set_static(stream); }

int64_t current_time_millis() { return scheduler().wall_clock_nanos() / kNanosPerMilli; }
int64_t nano_time() { return scheduler().monotonic_nanos(); }

// Nanoseconds since a moment that is given in seconds since 1970, or -1 if they could overflow.
int64_t nano_time_adjustment(int64_t origin_seconds) {
    constexpr int64_t kMaxSeconds = int64_t{1} << 32;
    const int64_t now = scheduler().wall_clock_nanos();
    const int64_t now_seconds = now / kNanosPerSecond;
    if (origin_seconds <= now_seconds - kMaxSeconds || origin_seconds >= now_seconds + kMaxSeconds) return -1;
    return (now_seconds - origin_seconds) * kNanosPerSecond + now % kNanosPerSecond;
}

int32_t available_processors() { return static_cast<int32_t>(scheduler().processor_count()); }

// Takes the thread so that it is no leaf: the actions at exit may walk this stack.
void halt(JavaThread& /*thread*/, int32_t status) { halt_vm(status); }

Result<Array*> runtime_arguments(JavaThread& thread) { return new_string_array(thread, vm_options().vm_arguments); }

Result<Object*> temporary_directory(JavaThread& thread) { return new_string(thread, std::string_view("/tmp")); }

// No agent can attach, so there is nothing to add for one.
Object* init_agent_properties(Object* properties) { return properties; }

const Builtins kSystemNatives{"java/lang/System",
                              {
                                  builtin<nothing_to_do>("registerNatives"),
                                  builtin<set_in>("setIn0"),
                                  builtin<set_out>("setOut0"),
                                  builtin<set_err>("setErr0"),
                                  builtin<current_time_millis>("currentTimeMillis"),
                                  builtin<nano_time>("nanoTime"),
                              }};

const Builtins kRuntimeNatives{"java/lang/Runtime", {builtin<available_processors>("availableProcessors")}};

const Builtins kShutdownNatives{"java/lang/Shutdown", {builtin<nothing_to_do>("beforeHalt"), builtin<halt>("halt0")}};

const Builtins kVmNatives{"jdk/internal/misc/VM",
                          {
                              builtin<nothing_to_do>("initialize"),
                              builtin<nano_time_adjustment>("getNanoTimeAdjustment"),
                              builtin<runtime_arguments>("getRuntimeArguments"),
                          }};

const Builtins kVmSupportNatives{"jdk/internal/vm/VMSupport",
                                 {
                                     builtin<init_agent_properties>("initAgentProperties"),
                                     builtin<temporary_directory>("getVMTemporaryDirectory"),
                                 }};

}  // namespace
}  // namespace jmmvm::inline runtime
