#include "jmm/explore/workers/worker.h"

#include <fcntl.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <chrono>
#include <csignal>
#include <cstdio>

#include "jmm/explore/planned_schedule.h"
#include "jmm/explore/static_state.h"
#include "jmm/explore/workers/checkpoint.h"
#include "runtime/natives/builtins.h"
#include "runtime/values/strings.h"
#include "vm/support/check.h"

namespace jmmvm::jmm {
namespace {

constexpr size_t kMostOutput = kMegabyte;
constexpr uint32_t kMostExecutionsInVm = 10'000;  // The records of ended threads add up.
constexpr size_t kMostPendingBranches = 1 << 20;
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
    require_vm_started(report.errors);
    report.findings.cut = "the VM ended unexpectedly\n" + report.errors;
    return report;
}

// What outlasts a restore and a fork, in a shared mapping.
struct Mailbox {
    // Says which plans begin with the path that leads to a checkpoint.
    struct Label {
        uint32_t decision;
        size_t path;
    };

    std::array<Label, kMostCheckpoints> labels;
    // A branch that is left for a sequel.
    struct Pending {
        uint32_t decision;
        uint32_t choice;
        uint64_t path_hash;
    };

    std::array<Pending, kMostPendingBranches> pending;
    size_t pending_count = 0;
    bool has_mapped_states = false;
    size_t order_size = 0;  // 0 unless an order has been read and not yet begun.
    std::array<char, 64 * kMegabyte> order;
};

size_t hash_of_path(const Order& order, uint32_t decision) {
    Order start = order;
    start.most_sequels = 0;
    std::erase_if(start.plan.branches, [&](const Branch& branch) { return branch.decision >= decision; });
    return std::hash<std::string>()(to_message(start));
}

// All executions share the open files, and so their positions. Negative for a descriptor that has none.
using Offsets = std::array<off_t, 64>;

Offsets current_offsets() {
    Offsets offsets{};
    for (int file = 0; file < std::ssize(offsets); ++file) offsets[file] = lseek(file, 0, SEEK_CUR);
    return offsets;
}

void seek_to(const Offsets& offsets) {
    for (int file = 0; file < std::ssize(offsets); ++file) {
        if (offsets[file] >= 0) lseek(file, offsets[file], SEEK_SET);
    }
}

// The worker's side of the pipes.
class Service final : public SearchLink {
public:
    Service(int orders, int reports, StateTable& states) : orders_(orders), reports_(reports), states_(states) {
        void* memory =
            mmap(nullptr, sizeof(Mailbox), PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
        check(memory != MAP_FAILED, "a worker has room for its orders");
        mailbox_ = new (memory) Mailbox;
    }

    Schedule& schedule() { return schedule_; }

    [[noreturn]] void end(const Ending& ending) {
        Findings findings = schedule_.finish();
        send({ending.status,
              ending.exit_status,
              output(),
              {},
              ending.exception.value_or(""),
              std::move(findings),
              ending.site,
              ending.hang.value_or(Status::kOk)});
        rewind();
    }

    void end_test_execution(std::string result) {
        try_ending_multithreaded_phase(true);
        Findings findings = schedule_.finish();
        findings.has_changed_statics = findings.has_changed_statics || has_mutable_static_state();
        const bool can_go_on = order_.may_reuse_vm && execution.is_single_threaded && !findings.has_changed_statics &&
                               !execution.uncaught_exception;
        send({execution.uncaught_exception ? Status::kException : Status::kOk,
              0,
              std::move(result),
              {},
              execution.uncaught_exception.value_or(""),
              std::move(findings),
              execution.uncaught_exception_site});
        if (!can_go_on || ++executions_in_vm_ == kMostExecutionsInVm || !peek_order().may_reuse_vm) rewind();
    }

    Plan fetch_plan() override {
        if (!is_child_) {
            const Offsets offsets = current_offsets();
            fork_children();
            seek_to(offsets);
        }
        return take_order();
    }

    std::optional<Plan> offer_checkpoint(uint32_t decision) override {
        const size_t index = checkpoint_count();
        const auto worthwhile = kTimePerCopiedPage * std::max(written_page_count(), kFewestCopiedPages);
        if (executions_in_vm_ != 0 || index == kMostCheckpoints || Clock::now() - last_checkpoint_ < worthwhile)
            return std::nullopt;

        const Offsets offsets = current_offsets();
        mailbox_->labels[index] = {decision, hash_of_path(order_, decision)};
        if (!push_checkpoint()) {
            last_checkpoint_ = Clock::now();
            return std::nullopt;
        }
        seek_to(offsets);
        return take_order();
    }

    bool is_new_state(StateHash state) override { return states_.add(state); }
    std::string output() const override { return contents_of(STDOUT_FILENO, kMostOutput); }

private:
    using Clock = std::chrono::steady_clock;
    // A checkpoint is worth its copy once the steps since the last one have taken a few times as long.
    static constexpr std::chrono::nanoseconds kTimePerCopiedPage{700};
    static constexpr size_t kFewestCopiedPages = 200;

    // Leaves its order in the mailbox. SystematicPlanner::sequel makes the same choice.
    bool plan_sequel(const Findings& findings) {
        size_t& count = mailbox_->pending_count;
        bool may_go_on =
            order_.most_sequels != 0 && findings.newly_racy.empty() && !findings.has_diverged && !findings.is_too_long;
        for (const Alternative& each : may_go_on ? findings.alternatives : std::span<const Alternative>()) {
            each.for_each_other_choice([&](uint32_t choice) {
                may_go_on &= count < kMostPendingBranches;
                if (may_go_on) mailbox_->pending[count++] = {each.decision, choice, each.path_hash};
            });
        }
        if (!may_go_on) count = 0;
        if (count == 0) return false;

        const auto [decision, choice, path_hash] = mailbox_->pending[--count];
        Order sequel = order_;
        --sequel.most_sequels;
        std::erase_if(sequel.plan.branches, [&](const Branch& branch) { return branch.decision >= decision; });
        sequel.plan.branches.push_back({decision, choice, {}, path_hash});
        mailbox_->order_size = order_bytes(sequel).copy(mailbox_->order.data(), mailbox_->order.size());
        return true;
    }

    void send(Report report) {
        report.has_sequel = plan_sequel(report.findings);
        if (report.status != Status::kOk || report.exit_status != 0)
            report.errors = contents_of(STDERR_FILENO, kMostErrors);
        send_message(reports_, to_message(report));
    }

    Order peek_order() {
        if (mailbox_->order_size == 0) {
            const std::optional<size_t> size = receive_message(orders_, mailbox_->order);
            if (!size) _exit(1);
            mailbox_->order_size = *size;
        }
        return parse_order({mailbox_->order.data(), mailbox_->order_size});
    }

    Plan take_order() {
        order_ = peek_order();
        mailbox_->order_size = 0;
        if (order_.plan.strategy == Strategy::kStateful && !std::exchange(mailbox_->has_mapped_states, true))
            states_.populate();
        last_checkpoint_ = Clock::now();
        return order_.plan;
    }

    // Goes back to the latest checkpoint on the next plan's path. If it cannot, a new fork takes that plan.
    [[noreturn]] void rewind() {
        const Order next = peek_order();
        const auto is_on_path = [&](const Mailbox::Label& label) {
            const std::vector<Branch>& branches = next.plan.branches;
            return !branches.empty() && branches.back().decision >= label.decision &&
                   hash_of_path(next, label.decision) == label.path;
        };
        size_t index = checkpoint_count() - 1;
        while (index > 0 && !is_on_path(mailbox_->labels[index])) --index;
        restore_checkpoint(index);
        _exit(0);
    }

    // Returns in each child, and again after each restore of the first checkpoint.
    void fork_children() {
        is_child_ = true;
        if (save_first_checkpoint()) return;
        for (pid_t child = fork(); child != 0; child = fork()) {
            if (child < 0 || await_child(child) != 0) _exit(1);
        }
        prctl(PR_SET_PDEATHSIG, SIGKILL);
        prctl(PR_SET_THP_DISABLE, 1, 0, 0, 0);  // Or one write would give a restore two megabytes to look at.
        adopt_first_checkpoint();
    }

    int orders_;
    int reports_;
    StateTable& states_;
    Mailbox* mailbox_;
    PlannedSchedule schedule_{*this};
    Order order_;
    Clock::time_point last_checkpoint_;
    uint32_t executions_in_vm_ = 0;
    bool is_child_ = false;
};

Service* service = nullptr;  // Null unless this process is a worker.

// See java/jmmvm/explore/Executor.java.
bool report_result(JavaThread& /*thread*/, Object* result) {
    if (service != nullptr) service->end_test_execution(result != nullptr ? to_utf8(result) : "");
    return service != nullptr;
}

const Builtins kExecutorNatives{"jmmvm/explore/Executor", {builtin<report_result>("report")}};

}  // namespace

Worker::Worker(const Launcher& launch, const std::string& input_path, StateTable& states) {
    std::array<int, 2> orders{};
    std::array<int, 2> reports{};
    checked_for_child(pipe2(orders.data(), O_CLOEXEC));
    checked_for_child(pipe2(reports.data(), O_CLOEXEC));
    const MemoryFile output;
    process_ = start_child({input_path, output.descriptor(), errors_.descriptor()}, [&] {
        setpgid(0, 0);  // Ctrl-C is for the search.
        service = new Service(orders[0], reports[1], states);
        launch(service->schedule(), [](const Ending& ending) -> int { service->end(ending); });
    });
    close(orders[0]);
    close(reports[1]);
    orders_ = orders[1];
    fcntl(orders_, F_SETFL, O_NONBLOCK);
    reports_ = reports[0];
}

Worker::~Worker() {
    kill(process_, SIGKILL);
    await_child(process_);
    for (const int descriptor : {orders_, reports_}) close(descriptor);
}

void Worker::send_some() {
    const ssize_t count = write(orders_, unsent_.data(), unsent_.size());
    if (count > 0) unsent_.erase(0, count);
    if (count < 0 && errno == EPIPE) unsent_.clear();  // Reading will show that it has died.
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
