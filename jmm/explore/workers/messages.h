// What a search and its workers send each other through pipes: plans one way, and reports the other.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>

#include "jmm/ending.h"
#include "jmm/explore/plan.h"

namespace jmmvm::jmm {

struct Order {
    Plan plan;
    bool may_reuse_vm = true;
    uint32_t attempt = 0;  // How often the search has started again.
    // The worker goes on by itself, depth first, with up to so many of the executions that branch off from this one.
    // Each has nearly all its steps in common with the one before, which suits the checkpoints. Not for DPOR, whose
    // branches depend on what other executions have tried.
    uint32_t most_sequels = 0;
};

struct Report {
    Status status = Status::kOk;
    int exit_status = 0;
    std::string output;  // The program's standard output, or a test's result.
    std::string errors;  // Its standard error.
    std::string exception;
    Findings findings;
    std::string site{};  // See Ending, also for the next.
    Status hang = Status::kOk;
    bool has_sequel = false;
};

// Each message starts with its length.
std::string to_message(const Order& order);
std::string to_message(const Report& report);

void send_message(int pipe, std::string_view message);

// Reads no further than the message, since another process may have to read the next. Returns its size, or none once
// the pipe is closed.
std::optional<size_t> receive_message(int pipe, std::span<char> buffer);
std::string order_bytes(const Order& order);  // Without the length.
Order parse_order(std::string_view bytes);

// Takes a report off the front of what has arrived, if it is all there.
std::optional<Report> take_report(std::string_view& arrived);

}  // namespace jmmvm::jmm
