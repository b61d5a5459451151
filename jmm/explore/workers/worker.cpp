#include "jmm/explore/workers/worker.h"

#include <fcntl.h>
#include <sys/prctl.h>
#include <unistd.h>

#include <array>
#include <csignal>
#include <cstdio>

#include "jmm/explore/planned_schedule.h"
#include "jmm/explore/workers/checkpoint.h"
#include "runtime/natives/builtins.h"
#include "runtime/values/strings.h"

namespace jmmvm::jmm {
namespace {

constexpr size_t kMostOutput = kMegabyte;
constexpr uint32_t kMostExecutionsInVm = 10'000;  // The records of ended threads add up.
constexpr size_t kMostErrors = 16 * kKilobyte;

std::string contents_of(int file, size_t limit) {
    std::string text(std::min<size_t>(lseek(file, 0, SEEK_CUR), limit), '\0');
    if (!text.empty()) text.resize(std::max<ssize_t>(pread(file, text.data(), text.size(), 0), 0));
    return text;
}

Report crash_report(int errors) {
    Report report;
    report.status = Status::kAbandoned;
    report.errors = contents_of(errors, kMostErrors);
    report.findings.cut = "the VM ended unexpectedly\n" + report.errors;
    return report;
}

// The worker's side of the pipes.
class Service {
public:
    Service(int orders, int reports) : orders_(orders), reports_(reports), schedule_([this] { return next_plan(); }) {}

    Schedule& schedule() { return schedule_; }

    [[noreturn]] void end(const Ending& ending) {
        Findings findings = schedule_.finish();
        send({ending.status,
              ending.exit_status,
              contents_of(STDOUT_FILENO, kMostOutput),
              {},
              ending.exception.value_or(""),
              std::move(findings),
              ending.site,
              ending.hang.value_or(Status::kOk)});
        start_afresh();
    }

    void end_test_execution(std::string result) {
        try_ending_multithreaded_phase(true);
        Findings findings = schedule_.finish();
        const bool can_go_on = may_reuse_vm_ && execution.is_single_threaded && !findings.has_changed_statics &&
                               !execution.uncaught_exception;
        send({execution.uncaught_exception ? Status::kException : Status::kOk,
              0,
              std::move(result),
              {},
              execution.uncaught_exception.value_or(""),
              std::move(findings),
              execution.uncaught_exception_site});
        if (!can_go_on || ++executions_in_vm_ == kMostExecutionsInVm) start_afresh();
    }

private:
    void send(Report report) const {
        if (report.status != Status::kOk || report.exit_status != 0)
            report.errors = contents_of(STDERR_FILENO, kMostErrors);
        send_message(reports_, to_message(report));
    }

    [[noreturn]] static void start_afresh() {
        restore_checkpoint();
        _exit(0);
    }

    Plan next_plan() {
        if (!is_child_) {
            fork_children();
            // The offsets are shared with the executions before this one.
            for (int file = STDIN_FILENO; file <= STDERR_FILENO; ++file) lseek(file, offsets_[file], SEEK_SET);
        }
        std::optional<Order> order = receive_order(orders_);
        if (!order) _exit(1);
        may_reuse_vm_ = order->may_reuse_vm;
        return std::move(order->plan);
    }

    // Returns in each child, and again after each restore.
    void fork_children() {
        for (int file = STDIN_FILENO; file <= STDERR_FILENO; ++file) offsets_[file] = lseek(file, 0, SEEK_CUR);
        is_child_ = true;
        if (save_checkpoint()) return;
        for (pid_t child = fork(); child != 0; child = fork()) {
            if (child < 0 || await_child(child) != 0) _exit(1);
        }
        prctl(PR_SET_PDEATHSIG, SIGKILL);
        prctl(PR_SET_THP_DISABLE, 1, 0, 0, 0);  // Or one write would give a restore two megabytes to look at.
    }

    int orders_;
    int reports_;
    PlannedSchedule schedule_;
    std::array<off_t, 3> offsets_{};
    uint32_t executions_in_vm_ = 0;
    bool is_child_ = false;
    bool may_reuse_vm_ = true;
};

Service* service = nullptr;  // Null unless this process is a worker.

// See java/jmmvm/explore/Executor.java.
bool report_result(JavaThread& /*thread*/, Object* result) {
    if (service != nullptr) service->end_test_execution(result != nullptr ? to_utf8(result) : "");
    return service != nullptr;
}

const Builtins kExecutorNatives{"jmmvm/explore/Executor", {builtin<report_result>("report")}};

}  // namespace

Worker::Worker(const Launcher& launch, const std::string& input_path) {
    std::array<int, 2> orders{};
    std::array<int, 2> reports{};
    checked_for_child(pipe2(orders.data(), O_CLOEXEC));
    checked_for_child(pipe2(reports.data(), O_CLOEXEC));
    const MemoryFile output;
    process_ = start_child({input_path, output.descriptor(), errors_.descriptor()}, [&] {
        setpgid(0, 0);  // Ctrl-C is for the search.
        service = new Service(orders[0], reports[1]);
        launch(service->schedule(), [](const Ending& ending) -> int { service->end(ending); });
    });
    close(orders[0]);
    close(reports[1]);
    orders_ = orders[1];
    reports_ = reports[0];
}

Worker::~Worker() {
    kill(process_, SIGKILL);
    await_child(process_);
    for (const int descriptor : {orders_, reports_}) close(descriptor);
}

std::vector<Report> Worker::receive() {
    std::array<char, 64 * kKilobyte> buffer;
    const ssize_t count = read(reports_, buffer.data(), buffer.size());
    has_died_ = count == 0;
    if (has_died_) return {crash_report(errors_.descriptor())};
    if (count > 0) arrived_.append(buffer.data(), count);

    std::vector<Report> received;
    std::string_view rest = arrived_;
    while (std::optional<Report> report = take_report(rest)) received.push_back(std::move(*report));
    arrived_.erase(0, arrived_.size() - rest.size());
    return received;
}

}  // namespace jmmvm::jmm
