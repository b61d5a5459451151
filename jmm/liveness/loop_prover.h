// Proves that a thread will never leave the loop that it is in, provided that its reads go on returning what they do.
//
// Watching a loop cannot tell "for ever" from "for long". So this runs the thread's bytecode abstractly, from its real
// frames. A value is either one constant or unknown; a counter is unknown after one round; a branch on an unknown value
// goes both ways. The proof fails if any path returns from the thread, may throw, or calls something that is not
// understood. It errs only by failing. For example, with `run` true for as long as anyone can tell:
//
//     while (run) n++;                        The branch on `run` goes one way, and n becomes unknown. A second round
//                                             changes no abstract value and no path has left the loop: it is endless.
//     while (run) if (++n == 1000) break;     The branch on the unknown n goes both ways, and one leaves: no proof.
//
// The proof lists the reads that it relied on, here `run`. endless_loop.h decides whether they may really stay so.
#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "jmm/ending.h"
#include "jmm/memory/variable.h"
#include "runtime/frames/backtrace.h"
#include "runtime/memory/memory_access.h"

namespace jmmvm::jmm {

struct LoopRead {
    Variable variable;
    AccessMode mode = AccessMode::kPlain;
    bool is_modelled = false;   // So it may see an old write.
    std::optional<Bits> value;  // What the proof assumes, if anything.
    CodeLocation where{};
    bool is_overwritten = false;  // By the loop itself.
    bool decides = false;         // Another value would have taken a branch the other way.
};

// Its references are raw.
struct LoopProof {
    CodeLocation where{};
    std::vector<LoopRead> reads;
    std::vector<Object*> monitors;     // Those that it enters and exits.
    std::vector<const void*> written;  // See location_of.
    bool prints = false;
    bool sleeps = false;
    bool waits = false;   // In Object.wait, with a timeout.
    bool counts = false;  // Code after the loop could tell how many rounds it made.
    // A round has a scheduling point. If not, a search cannot move it after the action that would end the loop.
    bool has_steps = true;
    bool leaves_count = false;  // It could by reading a variable, and not only by what the loop has printed.
    LibraryWait timed_wait{};   // See timeout_loop.h.
};

// Stands for a field of all objects, or all elements of the arrays of one class.
const void* location_of(Variable variable);

// The one value that the read will return for as long as nobody writes, if that is known.
using SteadyValue = std::function<std::optional<Bits>(const LoopRead&)>;

// The thread is the caller, or is stopped. Reaches no safepoint.
std::optional<LoopProof> prove_endless(const JavaThread& thread, const SteadyValue& steady_value);

}  // namespace jmmvm::jmm
