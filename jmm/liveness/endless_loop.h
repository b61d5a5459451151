// A loop that a thread cannot leave unless a read returns something new, and the test of whether one ever has to.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "jmm/core/kept_object.h"
#include "jmm/liveness/loop_prover.h"

namespace jmmvm::jmm {

struct ModelThread;

// A LoopProof that stays right across collections.
class EndlessLoop {
public:
    EndlessLoop(ModelThread& thread, LoopProof proof);

    ModelThread& thread() const { return *thread_; }
    const LoopProof& proof();

private:
    ModelThread* thread_;
    LoopProof proof_;
    std::vector<KeptObject> references_;
};

// What a read would return if nothing more happened; none if that is a matter of choice. Buffers must be empty.
std::optional<Bits> steady_value(const ModelThread& thread, const LoopRead& read);

// Whether all these loops can go on for ever if no other thread does anything more: none writes what another assumes,
// and no acquire in them makes a write visible that hides the value of a read.
bool can_all_go_on(std::span<EndlessLoop* const> loops);

}  // namespace jmmvm::jmm
