// A signal may interrupt anything, so its handler only counts it and wakes the dispatcher thread, which calls Java.
// The class library's own handlers for INT, TERM and HUP run the shutdown hooks and exit with 128 plus the number.
#include "runtime/signals/signals.h"

#include <array>
#include <cerrno>
#include <csignal>
#include <cstring>

#include "runtime/frames/calls.h"
#include "runtime/locks/thread_snapshot.h"
#include "runtime/management/attach_listener.h"
#include "runtime/model_hooks.h"
#include "runtime/natives/builtins.h"
#include "runtime/threads/lifecycle.h"
#include "runtime/threads/safepoint.h"
#include "runtime/values/exceptions.h"
#include "runtime/values/strings.h"

namespace jmmvm::inline runtime {
namespace {

const KnownMethod kDispatch{"jdk/internal/misc/Signal", "dispatch", "(I)V"};

// How Signal.handle0 spells a disposition. Any other value is the address of a C function.
constexpr int64_t kRefused = -1;
constexpr int64_t kIgnored = 1;
constexpr int64_t kJavaHandler = 2;

using SignalHandler = void (*)(int);

std::array<std::atomic<uint32_t>, NSIG> pending_counts{};
std::atomic<uint32_t> arrivals = 0;

void note_signal(int number) {
    const int saved_errno = errno;
    ++pending_counts[number];
    ++arrivals;
    if (model_hooks != nullptr) {
        model_hooks->signal_arrived(arrivals);
    } else {
        scheduler().wake_one(arrivals);
    }
    errno = saved_errno;
}

// Returns the old handler, or SIG_ERR.
SignalHandler set_handler(int number, SignalHandler handler) {
    struct sigaction action{};
    struct sigaction old{};
    action.sa_handler = handler;
    action.sa_flags = SA_RESTART;
    return sigaction(number, &action, &old) == 0 ? old.sa_handler : SIG_ERR;
}

bool is_ignored(int number) {
    struct sigaction current{};
    return sigaction(number, nullptr, &current) == 0 && current.sa_handler == SIG_IGN;
}

Result<> dispatch(JavaThread& thread, int32_t number) {
    if (number == SIGQUIT) {
        if (!start_attach_listener_if_asked(thread)) print_thread_dump(thread);
        return {};
    }
    // Most programs never get a signal, and so never pay for this Thread object.
    if (thread.thread_object == nullptr && !create_thread_object(thread, "Signal Dispatcher", {}, true)) return kThrown;
    return call(thread, kDispatch, number);
}

void run_dispatcher(JavaThread& thread) {
    while (true) {
        // Read first, so that a signal which comes during the scan makes the wait return at once.
        const uint32_t seen = arrivals;
        for (int number = 1; number < NSIG; ++number) {
            for (uint32_t count = pending_counts[number].exchange(0); count > 0; --count) {
                if (!dispatch(thread, number)) print_pending_exception(thread);
            }
        }
        const SafeRegion safe(thread);
        scheduler().wait(arrivals, seen, Deadline::never());
    }
}

int32_t find_signal(Object* name) {
    const std::string wanted = to_utf8(name);
    if (wanted == "IO") return SIGIO;  // The C library calls it POLL.
    for (int number = 1; number < NSIG; ++number) {
        const char* abbreviation = sigabbrev_np(number);
        if (abbreviation != nullptr && wanted == abbreviation) return number;
    }
    return -1;
}

int64_t handle_signal(int32_t number, int64_t disposition) {
    if (number == SIGSEGV || number == SIGILL || number == SIGFPE || number == SIGQUIT) return kRefused;
    // Whoever started the process with these ignored, as nohup does, wants it to survive them.
    if ((number == SIGHUP || number == SIGINT || number == SIGTERM) && is_ignored(number)) return kIgnored;
    const SignalHandler old =
        set_handler(number, disposition == kJavaHandler ? note_signal : reinterpret_cast<SignalHandler>(disposition));
    return old == note_signal ? kJavaHandler : reinterpret_cast<int64_t>(old);
}

void raise_signal(int32_t number) { std::raise(number); }

const Builtins kSignalNatives{
    "jdk/internal/misc/Signal",
    {builtin<find_signal>("findSignal0"), builtin<handle_signal>("handle0"), builtin<raise_signal>("raise0")}};

}  // namespace

void install_signal_handlers(JavaThread& thread) {
    if (start_service_thread(thread, run_dispatcher)) {
        set_handler(SIGQUIT, note_signal);
        return;
    }
    // With nobody to dispatch them, these would no longer end the process.
    for (const int number : {SIGHUP, SIGINT, SIGTERM}) handle_signal(number, reinterpret_cast<int64_t>(SIG_DFL));
}

}  // namespace jmmvm::inline runtime
