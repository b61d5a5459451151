// An agent is whatever takes steps in a search: a thread or a store buffer. They are numbered from 0.
#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>
#include <vector>

namespace jmmvm::jmm {

using AgentId = uint32_t;

// A bit set that allocates nothing for the first 64 agents.
class AgentSet {
public:
    bool has(AgentId agent) const { return (word(agent / kBits) >> agent % kBits & 1) != 0; }
    void add(AgentId agent) { grown_word(agent / kBits) |= uint64_t{1} << agent % kBits; }
    void add(const AgentSet& other) {
        for (size_t index = 0; index <= other.rest_.size(); ++index) grown_word(index) |= other.word(index);
    }

    bool intersects(const AgentSet& other) const {
        for (size_t index = 0; index <= rest_.size(); ++index) {
            if ((word(index) & other.word(index)) != 0) return true;
        }
        return false;
    }

    // In ascending order.
    template <typename Action>
    void for_each(Action action) const {
        for (size_t index = 0; index <= rest_.size(); ++index) {
            for (uint64_t bits = word(index); bits != 0; bits &= bits - 1)
                action(static_cast<AgentId>(index * kBits + std::countr_zero(bits)));
        }
    }

    // See workers/wire.h.
    static void transfer(auto& wire, auto& set) {
        wire.number(set.first_);
        wire.list(set.rest_, [&](auto& bits) { wire.number(bits); });
    }

private:
    static constexpr size_t kBits = 64;

    uint64_t word(size_t index) const { return index == 0 ? first_ : index <= rest_.size() ? rest_[index - 1] : 0; }
    uint64_t& grown_word(size_t index) {
        rest_.resize(std::max(rest_.size(), index));
        return index == 0 ? first_ : rest_[index - 1];
    }

    uint64_t first_ = 0;
    std::vector<uint64_t> rest_;
};

}  // namespace jmmvm::jmm
