#include "vm/support/child_process.h"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include <cerrno>
#include <csignal>
#include <cstdio>
#include <cstring>

#include "vm/support/errors.h"
#include "vm/support/process.h"

namespace jmmvm::inline vm {

pid_t start_child(const ChildStreams& streams, const std::function<void()>& body) {
    std::fflush(nullptr);  // Or the child would print the buffered text a second time.
    const pid_t child = checked_for_child(fork());
    if (child != 0) return child;

    prctl(PR_SET_PDEATHSIG, SIGKILL);
    const auto or_null_device = [](int file) {
        return file != ChildStreams::kDiscarded ? file : open("/dev/null", O_WRONLY | O_CLOEXEC);
    };
    dup2(open(streams.input_path.c_str(), O_RDONLY | O_CLOEXEC), STDIN_FILENO);
    dup2(or_null_device(streams.output), STDOUT_FILENO);
    dup2(or_null_device(streams.errors), STDERR_FILENO);
    try {
        body();
    } catch (const std::exception& error) {  // It must not unwind into the parent's code.
        refuse_to_start(error.what());
    }
    _exit(0);
}

int await_child(pid_t child) {
    int status = 0;
    while (waitpid(child, &status, 0) < 0 && errno == EINTR) continue;
    return status;
}

void require_vm_started(std::string_view errors) {
    if (!errors.starts_with(kStartFailure)) return;
    errors.remove_prefix(kStartFailure.size());
    throw CommandError(fmt::format("cannot start a VM: {}", errors.substr(0, errors.find_last_not_of('\n') + 1)));
}

int checked_for_child(int result) {
    if (result < 0) throw CommandError(fmt::format("cannot start a VM: {}", std::strerror(errno)));
    return result;
}

MemoryFile::MemoryFile() : descriptor_(checked_for_child(memfd_create("jmmvm", MFD_CLOEXEC))) {}
MemoryFile::~MemoryFile() { close(descriptor_); }
std::string MemoryFile::path() const { return fmt::format("/proc/self/fd/{}", descriptor_); }

}  // namespace jmmvm::inline vm
