// A tool connects to the socket /tmp/.java_pidPID and sends five strings, each ended by a zero: the protocol's version,
// a command and three arguments. The answer is a status on a line of its own, and then text.
#include "runtime/management/attach_listener.h"

#include <fmt/format.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/un.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdio>
#include <optional>
#include <string>
#include <utility>

#include "runtime/launcher.h"
#include "runtime/locks/thread_snapshot.h"
#include "runtime/threads/lifecycle.h"
#include "runtime/threads/safepoint.h"
#include "runtime/vm_options.h"

namespace jmmvm::inline runtime {
namespace {

constexpr size_t kMaxRequestPart = 1024;
constexpr timeval kPatience{.tv_sec = 10, .tv_usec = 0};  // A tool that stalls must not keep the others out.

using Request = std::array<std::string, 5>;

int listener = -1;

std::string socket_path() { return fmt::format("/tmp/.java_pid{}", getpid()); }

bool is_trusted(uid_t user) { return user == geteuid() || user == 0; }

bool is_asked() {
    return std::ranges::any_of(std::array{".", "/tmp"}, [](const char* folder) {
        struct stat file{};
        return stat(fmt::format("{}/.attach_pid{}", folder, getpid()).c_str(), &file) == 0 && is_trusted(file.st_uid);
    });
}

// The flag's table lists it as harmless, so only the arguments as typed show it.
bool is_disabled() { return std::ranges::count(vm_options().vm_arguments, "-XX:+DisableAttachMechanism") != 0; }

// The socket gets its real name last, because a tool connects as soon as it sees that.
bool open_listener() {
    sockaddr_un address{.sun_family = AF_UNIX, .sun_path = {}};
    (socket_path() + ".tmp").copy(address.sun_path, sizeof address.sun_path - 1);
    unlink(address.sun_path);
    listener = socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0);
    if (bind(listener, reinterpret_cast<const sockaddr*>(&address), sizeof address) == 0 &&
        chmod(address.sun_path, S_IRUSR | S_IWUSR) == 0 && listen(listener, SOMAXCONN) == 0 &&
        std::rename(address.sun_path, socket_path().c_str()) == 0) {
        return true;
    }
    unlink(address.sun_path);
    close(std::exchange(listener, -1));
    return false;
}

std::optional<Request> read_request(int tool) {
    ucred peer{};
    socklen_t size = sizeof peer;
    if (getsockopt(tool, SOL_SOCKET, SO_PEERCRED, &peer, &size) != 0 || !is_trusted(peer.uid)) return std::nullopt;
    for (const int limit : {SO_RCVTIMEO, SO_SNDTIMEO})
        setsockopt(tool, SOL_SOCKET, limit, &kPatience, sizeof kPatience);
    Request request;
    for (std::string& part : request) {
        while (true) {
            char next = 0;
            if (read(tool, &next, 1) != 1 || part.size() == kMaxRequestPart) return std::nullopt;
            if (next == '\0') break;
            part += next;
        }
    }
    return request;
}

std::string answer(JavaThread& thread, const Request& request) {
    const std::string& command = request[1];
    if (command == "threaddump" || (command == "jcmd" && request[2].starts_with("Thread.print"))) {
        const RunningRegion running(thread);
        return "0\n" + describe_all_threads(thread);
    }
    if (command == "load") return "1\njmmvm loads no agents\n";
    return "1\njmmvm answers only jstack and jcmd Thread.print\n";
}

void send_all(int tool, std::string_view text) {
    while (!text.empty()) {
        const ssize_t sent = send(tool, text.data(), text.size(), MSG_NOSIGNAL);
        if (sent <= 0) return;
        text.remove_prefix(static_cast<size_t>(sent));
    }
}

void run_listener(JavaThread& thread) {
    const SafeRegion safe(thread);
    while (true) {
        const int tool = accept4(listener, nullptr, nullptr, SOCK_CLOEXEC);
        if (tool < 0 && errno != EINTR && errno != ECONNABORTED) return;
        if (tool < 0) continue;
        if (const std::optional<Request> request = read_request(tool)) send_all(tool, answer(thread, *request));
        close(tool);
    }
}

}  // namespace

bool start_attach_listener_if_asked(JavaThread& thread) {
    // The listener blocks in the kernel, which under a memory model would stop every thread.
    if (&scheduler() != &hardware_scheduler() || is_disabled() || !is_asked()) return false;
    if (listener >= 0) return true;  // An impatient tool sends the signal again.
    if (!open_listener()) return false;
    at_vm_exit([] { unlink(socket_path().c_str()); });
    return start_service_thread(thread, run_listener);
}

}  // namespace jmmvm::inline runtime
