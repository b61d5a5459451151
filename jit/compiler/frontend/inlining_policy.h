// Which calls to inline. Saving the call is the least of it: the passes see only one graph, so an object can be removed
// only if every method that it is handed to is inlined. The price is the time to compile, and room in the processor's
// caches.
#pragma once

#include "jit/compiler/frontend/parser.h"

namespace jmmvm::jit {

struct InliningDecision {
    bool inlines;
    std::string_view reason;
};

class InliningPolicy {
public:
    explicit InliningPolicy(const Parser& caller) : caller_(caller) {}

    // `frequency` is how often the call is made for each call of the compiled method.
    InliningDecision decide(const Method& callee, const Arguments& arguments, double frequency) const;

private:
    std::string_view obstacle(const Method& callee) const;
    InliningDecision weigh(const Method& callee, const Arguments& arguments, double frequency) const;

    const Parser& caller_;
};

// "java.lang.String::length"
std::string name_for_remarks(const Method& method);

}  // namespace jmmvm::jit
