// The program's static fields and the objects that they lead to when an execution begins. A jcstress test makes a new
// state for each execution, but whatever it changes here is still changed in the next.
#pragma once

#include <unordered_set>

#include "jmm/memory/variable.h"

namespace jmmvm::jmm {

class StaticState {
public:
    void find();
    // Objects have moved. Until the next find(), every shared object counts.
    void forget() { is_known_ = false; }

    bool contains(Variable variable) const;

private:
    std::unordered_set<const Object*> objects_;
    bool is_known_ = false;
};

}  // namespace jmmvm::jmm
