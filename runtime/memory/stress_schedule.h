// When --gc-stress collects. A stale reference shows only if a collection falls on the very allocation that follows
// it, so the more often the better; but a program that allocates gigabytes must end too. So it starts at every chance
// and eases off as the work adds up. --gc-stress-every=N collects at every Nth allocation, however slowly.
#pragma once

#include <atomic>
#include <cstddef>
#include <cstdint>

namespace jmmvm::inline runtime {

class StressSchedule {
public:
    // Without a fixed interval, a chance comes each time a TLAB of this size is used up.
    static constexpr size_t kTlabSize = 256;

    void start(uint32_t fixed_interval) {
        fixed_interval_ = fixed_interval;
        is_on_.store(true, std::memory_order_release);
    }
    bool is_on() const { return is_on_.load(std::memory_order_acquire); }
    bool allows_tlabs() const { return fixed_interval_ == 0; }

    // Counts a chance. Any thread may call it.
    bool is_collection_due() { return chances_left_.fetch_sub(1, std::memory_order_relaxed) <= 1; }

    // The rest is called while the world is stopped.
    bool is_full_collection_due() const { return collections_ % kFullEvery == kFullEvery - 1; }

    void collected(size_t work) {
        ++collections_;
        total_work_ += work;
        const uint64_t easing = total_work_ / kWorkPerEasing;
        // The intervals vary, so that they do not fall in step with a loop.
        random_ = random_ * 6364136223846793005U + 1442695040888963407U;
        const uint64_t interval = fixed_interval_ != 0 ? fixed_interval_ : 1 + (random_ >> 32) % (1 + easing * easing);
        chances_left_.store(static_cast<int64_t>(interval), std::memory_order_relaxed);
    }

private:
    static constexpr uint64_t kFullEvery = 100;
    static constexpr uint64_t kWorkPerEasing = 100'000'000;

    std::atomic<bool> is_on_ = false;
    uint32_t fixed_interval_ = 0;
    std::atomic<int64_t> chances_left_ = 0;
    uint64_t collections_ = 0;
    uint64_t total_work_ = 0;
    uint64_t random_ = 0;
};

}  // namespace jmmvm::inline runtime
