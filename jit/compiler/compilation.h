// What all stages of one compilation share.
#pragma once

#include <string>
#include <unordered_map>

#include "jit/compiler/ir/graph.h"
#include "jit/compiler/pipeline.h"
#include "jit/tiering/profile.h"
#include "jit/x64/cpu_features.h"

namespace jmmvm::jit {

// Thrown to give a compilation up. No generated code lies between the throw and its catch.
struct Bailout {
    std::string reason;
};

class Compilation {
public:
    Compilation(JavaThread& compiling_thread, const CompileTask& what, const CompilerOptions& how,
                CompilerObserver::Details wanted, CompileResult& result)
        : thread(compiling_thread),
          task(what),
          options(how),
          details(wanted),
          compiled(*result.compiled),
          event(result.event) {}

    JavaThread& thread;  // It is safe, so the heap may be read only inside a RunningRegion.
    const CompileTask& task;
    const CompilerOptions& options;
    const CompilerObserver::Details details;
    CompiledMethod& compiled;
    CompilationEvent& event;
    const CpuFeatures cpu = cpu_features(options.uses_only_sse2);
    Graph graph;

    // Whether every entry and exit that the source has must go through the runtime, to be traced or counted.
    bool reports_locks() const;

    const MethodProfile& profile(const Method& method);
    bool has_trapped(Origin origin, Trap trap) {
        return profile(*origin.scope->method).bytecodes[origin.bci].has_trapped(trap);
    }

    // Ask details.remarks first, since the texts take time to make.
    void remark(Remark::Kind kind, Origin where, std::string subject, std::string reason, Origin other = {});

private:
    std::unordered_map<const Method*, MethodProfile> profiles_;
};

InlinedLocation location_of(Origin origin);

}  // namespace jmmvm::jit
