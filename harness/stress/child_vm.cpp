// Runs a Java program in a process of its own.
#include "harness/stress/child_vm.h"

#include <fcntl.h>
#include <poll.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <csignal>
#include <cstdio>
#include <cstring>
#include <utility>

#include "harness/repetition.h"
#include "vm/address_space.h"
#include "vm/support/child_process.h"

namespace jmmvm::harness {
namespace {

constexpr double kSecondsToShutDown = 10;
constexpr size_t kMostOutput = kMegabyte;

// A pipe from the child.
class Capture {
public:
    Capture() {
        checked_for_child(pipe2(ends_.data(), O_CLOEXEC));
        fcntl(ends_[0], F_SETFL, O_NONBLOCK);
    }
    Capture(const Capture&) = delete;
    Capture& operator=(const Capture&) = delete;
    ~Capture() {
        for (const int end : ends_) close(end);
    }

    int writing_end() const { return ends_[1]; }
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
        // The end of the pipes is no sign of the child's end: a process that it has started may hold them open.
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

ChildRun run_child_vm(const ProgramLauncher& launch, const Program& program, const std::string& input_path,
                      double timeout_seconds) {
    Capture out;
    Capture err;
    const pid_t child = start_child({input_path, out.writing_end(), err.writing_end()}, [&] {
        stop_catching_interruptions();
        launch(program);
    });
    out.close_writing_end();
    err.close_writing_end();
    return watch(child, out, err, seconds_now() + timeout_seconds);
}

}  // namespace jmmvm::harness
