// The process is lost by the time this runs, so it takes risks that a signal handler otherwise must not: it allocates,
// and it trusts the Java stack. Each line is written at once, in case the next one faults.
#include "runtime/signals/crash_report.h"

#include <dlfcn.h>
#include <fmt/format.h>
#include <ucontext.h>
#include <unistd.h>

#include <csignal>
#include <cstring>

#include "runtime/engine.h"
#include "runtime/frames/stack_walk.h"
#include "runtime/frames/virtual_frames.h"
#include "runtime/threads/scheduler.h"
#include "runtime/threads/thread_object.h"
#include "vm/address_space.h"

namespace jmmvm::inline runtime {
namespace {

constexpr int kMaxReportedFrames = 100;
constexpr unsigned kReportTimeoutSeconds = 10;

void write_line(std::string line) {
    line += '\n';
    [[maybe_unused]] const ssize_t written = write(STDERR_FILENO, line.data(), line.size());
}

bool is_generated_code(const void* pc) {
    const auto address = reinterpret_cast<uintptr_t>(pc);
    return kCodeRegion.contains(address) || kCodeCacheRegion.contains(address);
}

std::string describe_pc(const void* pc) {
    if (is_generated_code(pc)) return "generated code: " + engine().describe_code(pc);
    Dl_info info{};
    if (dladdr(pc, &info) == 0) return "unknown code";
    if (info.dli_sname != nullptr) return fmt::format("{} ({})", info.dli_fname, info.dli_sname);
    return info.dli_fname;
}

void report_fault(int number, const siginfo_t& info, const void* pc) {
    std::string cause = fmt::format("SIG{} ({})", sigabbrev_np(number), sigdescr_np(number));
    const bool is_from_processor = info.si_code > 0;
    if (is_from_processor && (number == SIGSEGV || number == SIGBUS))
        cause += fmt::format(" at address {}", info.si_addr);
    write_line("jmmvm: crashed with " + cause);
    if (is_from_processor) write_line(fmt::format("The instruction at {} is in {}", pc, describe_pc(pc)));
}

void report_java_stack(const JavaThread& thread, const void* pc, std::span<const long long> registers) {
    write_line(thread.thread_object == nullptr ? "Java stack:"
                                               : fmt::format("Java stack of thread \"{}\":", thread_name(thread)));
    Frame* top = engine().frame_at_fault(pc, registers);
    int count = 0;
    for (const VirtualFrame& frame : VirtualFrames(VirtualFrame(top != nullptr ? top : thread.top_frame))) {
        if (++count > kMaxReportedFrames) return write_line("\t...");
        write_line("\tat " + describe_location(frame.method(), frame.bytecode_index()));
    }
}

void report_crash(int number, siginfo_t* info, void* context) {
    static std::atomic<pid_t> reporter = 0;
    pid_t earlier = 0;
    if (reporter.compare_exchange_strong(earlier, gettid())) {
        alarm(kReportTimeoutSeconds);  // The crash may have left malloc locked.
        const greg_t* registers = static_cast<ucontext_t*>(context)->uc_mcontext.gregs;
        const auto* pc = reinterpret_cast<const void*>(registers[REG_RIP]);
        report_fault(number, *info, pc);
        if (const JavaThread* thread = scheduler().current_thread()) report_java_stack(*thread, pc, {registers, NGREG});
    } else if (earlier != gettid()) {
        while (true) pause();  // The other thread ends the process when its report is complete.
    }
    std::signal(number, SIG_DFL);
    std::raise(number);  // Delivered as this handler returns.
}

}  // namespace

// NOLINTNEXTLINE(cppcoreguidelines-pro-type-member-init): clearing the memory would commit it.
CrashStack::CrashStack() {
    const stack_t stack{.ss_sp = memory_.data(), .ss_flags = 0, .ss_size = memory_.size()};
    sigaltstack(&stack, nullptr);
}

void install_crash_handler() {
    struct sigaction action{};
    action.sa_sigaction = report_crash;
    action.sa_flags = SA_SIGINFO | SA_ONSTACK;
    for (const int number : {SIGSEGV, SIGBUS, SIGILL, SIGFPE, SIGABRT}) sigaction(number, &action, nullptr);
}

}  // namespace jmmvm::inline runtime
