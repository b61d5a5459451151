#include "jmm/library/jni_methods.h"

#include <fcntl.h>
#include <fmt/format.h>
#include <poll.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <climits>
#include <functional>
#include <vector>

#include "jmm/core/execution.h"
#include "jmm/library/file_natives.h"
#include "jmm/library/native_effects.h"
#include "jmm/liveness/time_limit.h"
#include "jmm/memory/bulk_copy.h"
#include "jmm/scheduling/schedule.h"
#include "runtime/jdk/release.h"
#include "runtime/memory/allocation.h"
#include "runtime/threads/safepoint.h"

namespace jmmvm::jmm {
namespace {

constexpr int kSliceMillis = 1;
// Input that a shell pipes in is about to come. Waiting for it keeps the run the same from one time to the next.
constexpr int kInputGraceMillis = 200;
constexpr int64_t kForEver = -1;

using Wrapper = Result<Slot> (*)(JavaThread& thread, Slot* arguments, NativeFunction original);
// Whether the call would return at once. It may really wait for that many milliseconds first.
using Readiness = std::function<bool(int millis)>;

Readiness events_on(int descriptor, int16_t events) {
    return [=](int millis) {
        pollfd request{descriptor, events, 0};
        return descriptor < 0 || poll(&request, 1, millis) > 0;
    };
}

bool is_any_other_runnable() {
    return std::ranges::any_of(execution.threads, [](const ModelThread* thread) {
        return thread != execution.running && !thread->is_blocked() && thread->pending == nullptr;
    });
}

// While nothing else can run, virtual time keeps pace with real time, or other threads' timeouts would expire before
// the outside world had a chance.
void await(JavaThread& thread, const Readiness& is_ready, int64_t timeout_millis = kForEver) {
    if (is_ready(0)) return;
    const Deadline end = timeout_millis < 0 ? Deadline::never() : Deadline::after_millis(timeout_millis);
    if (!execution.is_single_threaded) execution.schedule->cannot_prove("a thread waits for something outside the VM");
    while (!end.has_passed() && !is_ready(is_any_other_runnable() ? 0 : kSliceMillis)) {
        check_time_limit();
        // With nobody to make way for, an endless wait takes no virtual time, so that the run repeats itself.
        if (execution.is_single_threaded && end.is_never() && !is_any_other_runnable()) {
            wake_signal_dispatcher();
            continue;
        }
        std::atomic<uint32_t> never_woken = 0;
        const SafeRegion safe(thread);
        scheduler().wait(never_woken, 0, Deadline::after_millis(kSliceMillis));
    }
}

void await_descriptor(JavaThread& thread, int descriptor, int16_t events) {
    const Readiness is_ready = events_on(descriptor, events);
    if (is_ready(0) || (fcntl(descriptor, F_GETFL) & O_NONBLOCK) != 0) return;
    if (descriptor != STDIN_FILENO || !is_ready(kInputGraceMillis)) await(thread, is_ready);
}

// A pipe or a socket that has room takes PIPE_BUF bytes without blocking, but perhaps no more.
bool may_fill_up(int descriptor) {
    struct stat status{};
    return descriptor > STDERR_FILENO && fstat(descriptor, &status) == 0 &&
           (S_ISFIFO(status.st_mode) || S_ISSOCK(status.st_mode)) && (fcntl(descriptor, F_GETFL) & O_NONBLOCK) == 0;
}

Result<Slot> read_stream(JavaThread& thread, Slot* arguments, NativeFunction original) {
    const bool reads_nothing = thread.top_frame->method->argument_slots > 1 && arguments[3].as<int32_t>() <= 0;
    if (!reads_nothing) await_descriptor(thread, number_of(descriptor_of(*thread.top_frame)), POLLIN);
    return original(thread, arguments);
}

Result<Slot> write_stream_byte(JavaThread& thread, Slot* arguments, NativeFunction original) {
    const int descriptor = number_of(descriptor_of(*thread.top_frame));
    if (may_fill_up(descriptor)) await_descriptor(thread, descriptor, POLLOUT);
    return original(thread, arguments);
}

// The arguments are the stream, the array, the offset and the length.
Result<Slot> write_stream(JavaThread& thread, Slot* arguments, NativeFunction original) {
    const int descriptor = number_of(descriptor_of(*thread.top_frame));
    const auto* array = static_cast<const Array*>(arguments[1].reference());
    auto offset = arguments[2].as<int32_t>();
    auto left = arguments[3].as<int32_t>();
    if (!may_fill_up(descriptor) || array == nullptr || offset < 0 || left <= 0 || left > array->length() - offset) {
        return original(thread, arguments);
    }
    for (; left > 0; offset += PIPE_BUF, left -= PIPE_BUF) {
        await_descriptor(thread, descriptor, POLLOUT);
        arguments[2] = Slot::of(offset);
        arguments[3] = Slot::of(std::min(left, PIPE_BUF));
        if (!original(thread, arguments)) return kThrown;
    }
    return Slot{};
}

// The first argument is a FileDescriptor.
template <int16_t kEvents>
Result<Slot> use_descriptor(JavaThread& thread, Slot* arguments, NativeFunction original) {
    await_descriptor(thread, number_of(arguments[0].reference()), kEvents);
    return original(thread, arguments);
}

// The arguments are a FileDescriptor, an address and a length.
Result<Slot> read_channel(JavaThread& thread, Slot* arguments, NativeFunction original) {
    const Result<Slot> count = use_descriptor<POLLIN>(thread, arguments, original);
    if (count) model_native_bytes(arguments[1].as<uintptr_t>(), std::max(count->as<int32_t>(), 0), true);
    return count;
}

Result<Slot> write_channel(JavaThread& thread, Slot* arguments, NativeFunction original) {
    const auto address = arguments[1].as<uintptr_t>();
    const auto length = arguments[3].as<int32_t>();
    model_native_bytes(address, std::max(length, 0), false);
    const int descriptor = number_of(arguments[0].reference());
    if (!may_fill_up(descriptor) || length <= 0) return original(thread, arguments);
    int32_t written = 0;
    while (written < length) {
        await_descriptor(thread, descriptor, POLLOUT);
        arguments[1] = Slot::of(address + written);
        arguments[3] = Slot::of(std::min(length - written, PIPE_BUF));
        const Result<Slot> count = original(thread, arguments);
        if (!count || (count->as<int32_t>() <= 0 && written == 0)) return count;
        if (count->as<int32_t>() <= 0) break;
        written += count->as<int32_t>();
    }
    return Slot::of(written);
}

// The arguments are a FileDescriptor, the events and the timeout.
Result<Slot> poll_socket(JavaThread& thread, Slot* arguments, NativeFunction original) {
    const auto timeout = std::exchange(arguments[2], Slot::of(int64_t{0})).as<int64_t>();
    await(thread, events_on(number_of(arguments[0].reference()), arguments[1].as<int16_t>()), timeout);
    return original(thread, arguments);
}

// The arguments are the epoll descriptor, an address, a count and the timeout.
Result<Slot> wait_in_selector(JavaThread& thread, Slot* arguments, NativeFunction original) {
    const auto timeout = std::exchange(arguments[4], Slot::of(0)).as<int32_t>();
    await(thread, events_on(arguments[0].as<int32_t>(), POLLIN), timeout);
    return original(thread, arguments);
}

// The arguments are two descriptors.
Result<Slot> watch_files(JavaThread& thread, Slot* arguments, NativeFunction original) {
    std::array<pollfd, 2> requests = {
        {{arguments[0].as<int32_t>(), POLLIN, 0}, {arguments[1].as<int32_t>(), POLLIN, 0}}};
    await(thread, [&](int millis) { return poll(requests.data(), requests.size(), millis) > 0; });
    return original(thread, arguments);
}

Result<Slot> wait_for_process(JavaThread& thread, Slot* arguments, NativeFunction original) {
    await(thread, [process = arguments[0].as<id_t>()](int millis) {
        poll(nullptr, 0, millis);
        siginfo_t info{};
        return waitid(P_PID, process, &info, WEXITED | WNOHANG | WNOWAIT) != 0 || info.si_pid != 0;
    });
    return original(thread, arguments);
}

Result<Slot> change_mappings(JavaThread& thread, Slot* arguments, NativeFunction original) {
    execution.shadows.native_mappings_changed();
    return original(thread, arguments);
}

// The arguments are the checksum so far, an array, an offset and a length.
Result<Slot> update_checksum(JavaThread& thread, Slot* arguments, NativeFunction original) {
    std::vector<int8_t> bytes(std::max(arguments[3].as<int32_t>(), 0));
    const Handle<Array> array(&arguments[1].reference());
    if (array.is_null() || !read_region(array, arguments[2].as<int32_t>(), std::ssize(bytes), bytes.data()))
        return original(thread, arguments);
    const Result<Array*> copy = allocate_primitive_array(thread, BasicType::kByte, std::ssize(bytes));
    if (!copy) return kThrown;
    std::ranges::copy(bytes, copy->elements<int8_t>().begin());
    arguments[1].reference() = *copy;
    arguments[2] = Slot::of(0);
    return original(thread, arguments);
}

// tests/cli/library_tables_test.py checks each against the JDK.
struct Row {
    std::string_view class_name;
    std::string_view method;
    Wrapper wrapper;
};

constexpr auto kRows = std::to_array<Row>({
    {"java/io/FileInputStream", "read0", read_stream},
    {"java/io/FileInputStream", "readBytes", read_stream},
    {"java/io/FileOutputStream", "write", write_stream_byte},
    {"java/io/FileOutputStream", "writeBytes", write_stream},
    {"java/lang/ProcessHandleImpl", "waitForProcessExit0", wait_for_process},
    {"java/util/zip/Adler32", "updateBytes", update_checksum},
    {"java/util/zip/CRC32", "updateBytes0", update_checksum},
    {"sun/nio/ch/DatagramChannelImpl", "receive0", read_channel},
    {"sun/nio/ch/DatagramDispatcher", "read0", read_channel},
    {"sun/nio/ch/DatagramDispatcher", "readv0", use_descriptor<POLLIN>},
    {"sun/nio/ch/EPoll", "wait", wait_in_selector},
    {"sun/nio/ch/FileChannelImpl", "map0", change_mappings},
    {"sun/nio/ch/FileChannelImpl", "unmap0", change_mappings},
    {"sun/nio/ch/FileDispatcherImpl", "pread0", read_channel},
    {"sun/nio/ch/FileDispatcherImpl", "pwrite0", write_channel},
    {"sun/nio/ch/FileDispatcherImpl", "read0", read_channel},
    {"sun/nio/ch/FileDispatcherImpl", "readv0", use_descriptor<POLLIN>},
    {"sun/nio/ch/FileDispatcherImpl", "write0", write_channel},
    {"sun/nio/ch/FileDispatcherImpl", "writev0", use_descriptor<POLLOUT>},
    {"sun/nio/ch/Net", "accept", use_descriptor<POLLIN>},
    {"sun/nio/ch/Net", "poll", poll_socket},
    {"sun/nio/ch/SocketDispatcher", "read0", read_channel},
    {"sun/nio/ch/SocketDispatcher", "readv0", use_descriptor<POLLIN>},
    {"sun/nio/ch/SocketDispatcher", "write0", write_channel},
    {"sun/nio/ch/SocketDispatcher", "writev0", use_descriptor<POLLOUT>},
    {"sun/nio/ch/UnixDomainSockets", "accept0", use_descriptor<POLLIN>},
    {"sun/nio/fs/LinuxWatchService", "poll", watch_files},
});

}  // namespace

Result<Slot> run_jni_method(JavaThread& thread, Slot* arguments, NativeFunction original) {
    const Method& method = *thread.top_frame->method;
    const bool has_version1_rules = execution.options.has_version1_rules();
    if (has_version1_rules || !has_no_effect(method)) execution.schedule->had_outside_effect();
    notice_output(*execution.running);
    if (has_version1_rules || !execution.has_booted) return original(thread, arguments);
    if (kind_of(*method.holder) == CodeKind::kProgram && !execution.is_single_threaded) {
        execution.schedule->cannot_prove(fmt::format("nothing is known of the native method {}", method.name()));
    }
    const JdkMember member = jdk_release().name_in_jdk17(method);
    const auto* row = std::ranges::find_if(
        kRows, [&](const Row& other) { return other.method == member.name && other.class_name == member.class_name; });
    return row == kRows.end() ? original(thread, arguments) : row->wrapper(thread, arguments, original);
}

void note_raw_array(const Array* array) {
    if (is_programs_shared_data(array)) execution.schedule->cannot_prove("native code works on a shared array");
}

}  // namespace jmmvm::jmm
