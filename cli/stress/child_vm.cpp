// Runs a Java program in a process of its own.
#include "cli/stress/child_vm.h"

#include <fcntl.h>
#include <fmt/core.h>
#include <poll.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <atomic>
#include <cerrno>
#include <chrono>
#include <csignal>
#include <cstdio>
#include <cstring>
#include <utility>

#include "cli/errors.h"
#include "cli/launch.h"

namespace jmmvm::cli {
namespace {

constexpr std::array kInterruptions = {SIGINT, SIGTERM};
constexpr double kSecondsToShutDown = 10;
constexpr size_t kMostOutput = kMegabyte;

std::atomic<bool> interrupted = false;

int checked(int result) {
    if (result < 0) throw CommandError(fmt::format("cannot start a VM: {}", std::strerror(errno)));
    return result;
}

// A pipe from the child.
class Capture {
public:
    Capture() {
        checked(pipe2(ends_.data(), O_CLOEXEC));
        fcntl(ends_[0], F_SETFL, O_NONBLOCK);
    }
    Capture(const Capture&) = delete;
    Capture& operator=(const Capture&) = delete;
    ~Capture() {
        for (const int end : ends_) close(end);
    }

    void become(int descriptor) const { dup2(ends_[1], descriptor); }
    void close_writing_end() { close(std::exchange(ends_[1], -1)); }
    bool is_open() const { return ends_[0] >= 0; }
    pollfd poll_request() const { return {ends_[0], POLLIN, 0}; }

    // One read takes all that the pipe can hold.
    void read_into(std::string& text) {
        std::array<char, 65536> buffer;
        const ssize_t count = read(ends_[0], buffer.data(), buffer.size());
        if (count == 0) close(std::exchange(ends_[0], -1));
        if (count > 0) text.append(buffer.data(), std::min<size_t>(count, kMostOutput - text.size()));
    }

private:
    std::array<int, 2> ends_{};
};

[[noreturn]] void become_vm(const Settings& settings, const Program& program, const std::string& input_path) {
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    for (const int number : kInterruptions) std::signal(number, SIG_DFL);
    dup2(checked(open(input_path.c_str(), O_RDONLY | O_CLOEXEC)), STDIN_FILENO);
    launch_vm(settings, [&](JavaThread& thread) { return run_main(thread, program); });
}

ChildRun watch(pid_t child, Capture& out, Capture& err, double deadline) {
    constexpr int kPollMillis = 20;
    ChildRun run;
    bool was_asked_to_end = false;
    for (bool has_ended = false; !has_ended;) {
        if (was_interrupted() && !std::exchange(was_asked_to_end, true)) {
            kill(child, SIGTERM);
            deadline = std::min(deadline, seconds_now() + kSecondsToShutDown);
        }
        std::array requests = {out.poll_request(), err.poll_request()};
        poll(requests.data(), requests.size(), out.is_open() || err.is_open() ? kPollMillis : 1);
        // The pipes do not tell: a process that the program has started may hold them open.
        has_ended = waitpid(child, &run.wait_status, WNOHANG) != 0;
        if (!has_ended && seconds_now() > deadline) {
            kill(child, SIGKILL);
            run.timed_out = true;
        }
        out.read_into(run.out);
        err.read_into(run.err);
    }
    return run;
}

}  // namespace

MemoryFile::MemoryFile() : descriptor_(checked(memfd_create("jmmvm", MFD_CLOEXEC))) {}

MemoryFile::~MemoryFile() { close(descriptor_); }

std::string MemoryFile::path() const { return fmt::format("/proc/self/fd/{}", descriptor_); }

ObservedOutcome ChildRun::ending() const {
    ObservedOutcome outcome;
    outcome.count = 1;
    outcome.detail = err;
    if (timed_out) {
        outcome.status = RunStatus::kTimeout;
    } else if (WIFSIGNALED(wait_status)) {
        outcome.status = RunStatus::kCrash;
        outcome.cause = strsignal(WTERMSIG(wait_status));
    } else if (WEXITSTATUS(wait_status) != 0) {
        outcome.status = RunStatus::kExit;
        outcome.cause = std::to_string(WEXITSTATUS(wait_status));
    }
    return outcome;
}

ChildRun run_child_vm(const Settings& settings, const Program& program, const std::string& input_path,
                      double timeout_seconds) {
    Capture out;
    Capture err;
    std::fflush(nullptr);  // Or the child would write it again.
    const pid_t child = checked(fork());
    if (child == 0) {
        out.become(STDOUT_FILENO);
        err.become(STDERR_FILENO);
        become_vm(settings, program, input_path);
    }
    out.close_writing_end();
    err.close_writing_end();
    return watch(child, out, err, seconds_now() + timeout_seconds);
}

std::string read_redirected_input() {
    constexpr int kPauseMillis = 200;
    constexpr size_t kMostInput = 64 * kMegabyte;
    std::string input;
    pollfd request = {STDIN_FILENO, POLLIN, 0};
    std::array<char, 65536> buffer;
    while (isatty(STDIN_FILENO) == 0 && input.size() < kMostInput && poll(&request, 1, kPauseMillis) > 0) {
        const ssize_t count = read(STDIN_FILENO, buffer.data(), buffer.size());
        if (count <= 0) break;
        input.append(buffer.data(), count);
    }
    return input;
}

void require_started(const std::string& errors) {
    for (const std::string_view complaint : {"Error: Could not find or load main class ", "Error: Main method ",
                                             "Error: Unable to initialize main class "}) {
        if (errors.starts_with(complaint)) throw CommandError(errors.substr(0, errors.find_last_not_of('\n') + 1));
    }
}

void catch_interruptions() {
    for (const int number : kInterruptions) std::signal(number, [](int) { interrupted = true; });
}

bool was_interrupted() { return interrupted; }

double seconds_now() {
    return std::chrono::duration<double>(std::chrono::steady_clock::now().time_since_epoch()).count();
}

}  // namespace jmmvm::cli
