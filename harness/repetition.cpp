#include "harness/repetition.h"

#include <poll.h>
#include <unistd.h>

#include <array>
#include <atomic>
#include <chrono>
#include <csignal>

#include "vm/address_space.h"
#include "vm/support/child_process.h"
#include "vm/support/errors.h"

namespace jmmvm::harness {
namespace {

constexpr std::array kInterruptions = {SIGINT, SIGTERM};

std::atomic<bool> interrupted = false;

}  // namespace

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
    require_vm_started(errors);
    for (const std::string_view complaint : {"Error: Could not find or load main class ", "Error: Main method ",
                                             "Error: Unable to initialize main class "}) {
        if (errors.starts_with(complaint)) throw CommandError(errors.substr(0, errors.find_last_not_of('\n') + 1));
    }
}

void catch_interruptions() {
    for (const int number : kInterruptions) std::signal(number, [](int) { interrupted = true; });
}

bool was_interrupted() { return interrupted; }

void stop_catching_interruptions() {
    for (const int number : kInterruptions) std::signal(number, SIG_DFL);
}

double seconds_now() {
    return std::chrono::duration<double>(std::chrono::steady_clock::now().time_since_epoch()).count();
}

}  // namespace jmmvm::harness
