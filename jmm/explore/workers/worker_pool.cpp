#include "jmm/explore/workers/worker_pool.h"

#include <poll.h>
#include <unistd.h>

#include <algorithm>

namespace jmmvm::jmm {
namespace {

constexpr int kPollMillis = 50;
// Waking this process for each report would cost a worker as much as a short execution does.
constexpr size_t kManyOrders = 12;
constexpr size_t kMostNapOrders = 100;
constexpr useconds_t kNapMicrosPerOrder = 20;

}  // namespace

WorkerPool::WorkerPool(Launcher launch, std::string input_path, uint32_t jobs)
    : launch_(std::move(launch)), input_path_(std::move(input_path)), workers_(jobs) {}

std::vector<std::vector<Report>> WorkerPool::run(std::span<const Order> orders, const std::function<bool()>& goes_on) {
    // Each worker gets neighbouring orders, whose plans have the most in common.
    struct Share {
        size_t next;
        size_t end;
    };
    const size_t size = (orders.size() + workers_.size() - 1) / workers_.size();
    std::vector<Share> shares;
    for (size_t first = 0; first < orders.size(); first += size) {
        std::unique_ptr<Worker>& worker = workers_[shares.size()];
        if (worker == nullptr) worker = std::make_unique<Worker>(launch_, input_path_, states_);
        shares.push_back({first, std::min(first + size, orders.size())});
        for (size_t index = first; index < shares.back().end; ++index) worker->add_order(orders[index]);
    }

    std::vector<std::vector<Report>> reports(orders.size());
    std::vector<pollfd> requests(2 * shares.size());
    for (size_t missing = orders.size(); missing != 0 && failure_.empty() && goes_on();) {
        for (size_t job = 0; job < shares.size(); ++job) {
            Worker& worker = *workers_[job];
            if (worker.has_unsent_orders()) worker.send_some();
            requests[2 * job] = {worker.reports_pipe(), POLLIN, 0};
            requests[2 * job + 1] = {worker.has_unsent_orders() ? worker.orders_pipe() : -1, POLLOUT, 0};
        }
        const size_t first = std::min(shares.front().next, orders.size() - 1);
        const size_t sequels = reports[first].empty() ? 0 : orders[first].most_sequels + 1 - reports[first].size();
        if (const size_t each = missing / shares.size() + sequels; each >= kManyOrders)
            usleep(std::min(each, kMostNapOrders) * kNapMicrosPerOrder);
        if (poll(requests.data(), requests.size(), kPollMillis) <= 0) continue;
        for (size_t job = 0; job < shares.size(); ++job) {
            if (requests[2 * job].revents == 0) continue;
            for (Report& report : workers_[job]->receive()) {
                if (workers_[job]->has_died()) {
                    failure_ = std::move(report.findings.cut);
                } else {
                    const bool is_last = !report.has_sequel;
                    reports[shares[job].next].push_back(std::move(report));
                    shares[job].next += is_last ? 1 : 0;
                    missing -= is_last ? 1 : 0;
                }
            }
        }
    }
    for (size_t job = 0; job < shares.size(); ++job) {
        if (shares[job].next != shares[job].end) workers_[job] = nullptr;
    }
    return reports;
}

}  // namespace jmmvm::jmm
