#include "vm/support/process.h"

#include <dlfcn.h>
#include <fcntl.h>
#include <fmt/format.h>
#include <malloc.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <csignal>
#include <cstring>
#include <exception>
#include <new>
#include <system_error>
#include <vector>

#include "vm/address_space.h"
#include "vm/support/errors.h"
#include "vm/support/resource_limits.h"

namespace jmmvm::inline vm {
namespace {

struct Output {
    std::FILE* stream;
    std::string name;
};

std::vector<Output>& outputs() {
    static auto& watched = *new std::vector<Output>{{stdout, "standard output"}};
    return watched;
}

void reset_signals() {
    // nohup and a shell's background jobs ignore these on purpose.
    constexpr std::array kLeftAlone{SIGHUP, SIGINT, SIGTERM, SIGQUIT, SIGTSTP, SIGTTIN, SIGTTOU};
    for (int number = 1; number < NSIG; ++number) {
        struct sigaction inherited{};
        if (sigaction(number, nullptr, &inherited) != 0 || inherited.sa_handler != SIG_IGN) continue;
        if (std::ranges::count(kLeftAlone, number) == 0) std::signal(number, SIG_DFL);
    }
    // A write to a closed pipe, or past the file size limit, must fail and not end the process. Unlike SIG_IGN, a
    // handler is not passed on to other programs.
    for (const int number : {SIGPIPE, SIGXFSZ}) std::signal(number, [](int) {});
    sigset_t none;
    sigemptyset(&none);
    sigprocmask(SIG_SETMASK, &none, nullptr);
}

// Otherwise the next file to be opened would take a closed one's number, and get its output. Using these fails.
void fill_closed_descriptors() {
    for (const int descriptor : {STDIN_FILENO, STDOUT_FILENO, STDERR_FILENO}) {
        if (fcntl(descriptor, F_GETFD) < 0) open("/dev/null", descriptor == STDIN_FILENO ? O_WRONLY : O_RDONLY);
    }
}

// malloc's break grows towards the VM's regions, which a harness maps only in its children. The break cannot pass a
// mapping, so one page keeps them all free, and malloc goes on elsewhere.
void fence_off_regions() { static_cast<void>(map_region({kCardTableRegion.start - kPageSize, kPageSize})); }

// A view that prints from one of the VM's threads has no main function above it to catch its failure.
[[noreturn]] void report_uncaught_exception() {
    try {
        if (const std::exception_ptr exception = std::current_exception()) std::rethrow_exception(exception);
    } catch (const std::system_error& error) {
        if (finish_outputs(0) == 0) print_notice(error.what());
        _exit(CommandError::kExitStatus);
    } catch (const CommandError& error) {
        print_notice(error.what());
        _exit(CommandError::kExitStatus);
    } catch (const std::exception& error) {
        print_notice(fmt::format("internal error: {}", error.what()));
    }
    std::abort();
}

// The executable has its own copy of libstdc++. fmt throws through the shared one when a write fails, and that copy has
// its own handler for exceptions that nobody catches.
void catch_failed_writes_of_shared_libraries() {
    using Setter = std::terminate_handler (*)(std::terminate_handler);
    const auto set_terminate = reinterpret_cast<Setter>(dlsym(RTLD_NEXT, "_ZSt13set_terminatePFvvE"));
    if (set_terminate == nullptr) return;
    static const std::terminate_handler usual = set_terminate([] {
        if (finish_outputs(0) != 0 || std::ferror(stderr) != 0) _exit(CommandError::kExitStatus);
        usual();
    });
}

// 0 if all was written.
int write_error_of(std::FILE* stream) {
    if (std::fflush(stream) != 0) return errno;
    if (std::ferror(stream) == 0) return 0;
    // The stream does not remember why an earlier write failed, but another most likely fails alike.
    return write(fileno(stream), "\n", 1) < 0 ? errno : EIO;
}

}  // namespace

void prepare_process() {
    fence_off_regions();
    fill_closed_descriptors();
    reset_signals();
    std::set_terminate(report_uncaught_exception);
    catch_failed_writes_of_shared_libraries();
    std::set_new_handler(run_out_of_native_memory);
    // Each further arena would take 64 MB of what little there is.
    if (address_space_left()) mallopt(M_ARENA_MAX, 1);
}

void refuse_to_start(std::string_view reason) {
    std::fputs(fmt::format("{}{}\n", kStartFailure, reason).c_str(), stderr);
    _exit(CommandError::kExitStatus);
}

void refuse_to_start_without_memory(std::string_view for_what) {
    if (!address_space_left()) refuse_to_start(fmt::format("The system refuses memory for {}", for_what));
    refuse_to_start(fmt::format(
        "Too little address space for {}: jmmvm needs about 1 GB beside the heap, so raise `ulimit -v` and `ulimit -d`",
        for_what));
}

void run_out_of_native_memory() {
    std::fputs("jmmvm: the system has no more memory for the VM itself; lower -Xmx, or raise `ulimit -v` and `-d`\n",
               stderr);
    _exit(CommandError::kExitStatus);
}

void watch_output(std::FILE* stream, std::string name) {
    if (std::ranges::count(outputs(), stream, &Output::stream) == 0) outputs().push_back({stream, std::move(name)});
}

int finish_outputs(int status) {
    for (const auto& [stream, name] : outputs()) {
        if (const int error = write_error_of(stream)) {
            print_notice(fmt::format("cannot write {}: {}", name, std::strerror(error)));
            status = CommandError::kExitStatus;
        }
    }
    std::fflush(nullptr);
    return status;
}

}  // namespace jmmvm::inline vm
