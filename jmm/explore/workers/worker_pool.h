// Runs batches of orders on several workers at once.
#pragma once

#include <functional>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "jmm/explore/workers/worker.h"

namespace jmmvm::jmm {

class WorkerPool {
public:
    WorkerPool(Launcher launch, std::string input_path, uint32_t jobs);

    // Returns the reports of each order and its sequels, so that a search does not depend on which worker is faster.
    // While it waits it calls `goes_on` some times a second. If that returns false, or a worker dies, some are missing.
    std::vector<std::vector<Report>> run(std::span<const Order> orders, const std::function<bool()>& goes_on);

    // Empty unless a worker has died.
    const std::string& failure() const { return failure_; }
    StateTable& states() { return states_; }

private:
    Launcher launch_;
    std::string input_path_;
    StateTable states_;
    std::vector<std::unique_ptr<Worker>> workers_;  // Null until needed, and after a batch that was given up.
    std::string failure_;
};

}  // namespace jmmvm::jmm
