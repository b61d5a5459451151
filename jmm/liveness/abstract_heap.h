// The loop prover's view of memory and of the library: what a loop reads, writes, locks and prints.
#pragma once

#include <map>
#include <optional>
#include <set>
#include <span>

#include "jmm/liveness/abstract_value.h"
#include "jmm/liveness/loop_prover.h"
#include "vm/objects/class.h"

namespace jmmvm::jmm {

// An instruction that the prover has reached.
struct AbstractPlace {
    CodeLocation shown;  // The innermost in the program's own code.
    bool is_modelled;    // Whether the model looks at its plain accesses.
};

// The functions that return an optional or a bool fail where the instruction may throw or is not understood.
class AbstractHeap {
public:
    AbstractHeap(const JavaThread& thread, const SteadyValue& steady_value)
        : thread_(thread), steady_value_(steady_value) {}

    // `base` is the object, or for a static field ignored.
    std::optional<AbstractValue> get_field(const Field& field, const AbstractValue& base, AbstractPlace place);
    bool put_field(const Field& field, const AbstractValue& base, const AbstractValue& value);
    // The operands are the array, the index and for a store the value.
    std::optional<AbstractValue> access_element(std::span<const AbstractValue> operands, AbstractPlace place);
    bool use_monitor(const AbstractValue& object);
    void note_decision(const AbstractValue& condition);

    // The methods whose effect is known without looking at their code.
    static bool is_summarised(const Method& method);
    std::optional<AbstractValue> call(const Method& method, std::span<const AbstractValue> arguments,
                                      AbstractPlace place);

    // Whether each ReentrantLock is both taken and given up. Otherwise the loop would end by an exception.
    bool are_locks_paired() const { return locked_ == unlocked_; }

    // Whether a store has made earlier reads too precise, so that the analysis must run again.
    bool take_has_widened() { return std::exchange(has_widened_, false); }
    LoopProof& proof() { return proof_; }

private:
    AbstractValue read(Variable variable, BasicType type, AccessMode mode, AbstractPlace place);
    void write(const void* location, const AbstractValue& value);
    std::optional<AbstractValue> call_unsafe(const Method& method, std::span<const AbstractValue> arguments,
                                             AbstractPlace place);
    bool call_lock(const Method& method, const AbstractValue& lock, AbstractPlace place);
    bool is_never_interrupted(AbstractPlace place);
    bool pause(const AbstractValue& duration, AbstractPlace place);

    const JavaThread& thread_;
    const SteadyValue& steady_value_;
    LoopProof proof_;
    std::map<const void*, AbstractValue> stored_;  // All that the loop may write to each location.
    std::set<const Object*> locked_;
    std::set<const Object*> unlocked_;
    bool has_widened_ = false;
};

}  // namespace jmmvm::jmm
