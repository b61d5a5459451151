// A process that runs executions for a search. It boots a VM and runs the program until that starts a thread. Every
// execution goes on from there, in a child that restores a checkpoint before each, or else in a new fork. A jcstress
// test makes a new state each time, so it needs neither for as long as it leaves nothing behind.
#pragma once

#include <sys/types.h>

#include <functional>
#include <string>
#include <vector>

#include "jmm/explore/states/state_table.h"
#include "jmm/explore/workers/messages.h"
#include "jmm/run.h"
#include "vm/support/child_process.h"

namespace jmmvm::jmm {

// Calls run_modelled with these, and so never returns.
using Launcher = std::function<void(Schedule&, EndingHandler)>;

class Worker {
public:
    // Every execution reads the file at `input_path` as its standard input. Throws a CommandError.
    Worker(const Launcher& launch, const std::string& input_path, StateTable& states);
    Worker(const Worker&) = delete;
    Worker& operator=(const Worker&) = delete;
    ~Worker();

    void add_order(const Order& order) { unsent_ += to_message(order); }
    bool has_unsent_orders() const { return !unsent_.empty(); }
    // As much as the pipe takes. Waiting for room could deadlock, since the worker may be waiting to send a report.
    void send_some();
    int orders_pipe() const { return orders_; }

    // For poll(). When it is readable, receive() does not block.
    int reports_pipe() const { return reports_; }
    // In the order of the orders. If the process has died, the last says why.
    std::vector<Report> receive();
    bool has_died() const { return has_died_; }

private:
    pid_t process_;
    int orders_;
    int reports_;
    MemoryFile errors_;  // Its standard error.
    std::string unsent_;
    std::string arrived_;
    bool has_died_ = false;
};

}  // namespace jmmvm::jmm
