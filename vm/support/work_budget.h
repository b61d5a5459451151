// Bounds the time and memory of an analysis whose cost a contrived method could make quadratic or worse.
#pragma once

#include <cstddef>
#include <exception>

namespace jmmvm::inline vm {

class WorkBudget {
public:
    // Whoever starts the analysis catches it.
    struct Exhausted : std::exception {};

    explicit WorkBudget(size_t steps) : left_(steps) {}

    void spend(size_t steps) {
        if (steps > left_) [[unlikely]] {
            throw Exhausted();
        }
        left_ -= steps;
    }

private:
    size_t left_;
};

}  // namespace jmmvm::inline vm
