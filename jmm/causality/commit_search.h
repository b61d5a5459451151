// Finds the outcomes in which a read sees a later write, by the procedure that JLS 17.4.8 comes down to.
//
// Run the program so that every plain read sees a write that happens-before it. Pick some of that execution's data
// races, and commit each: the write with its value, and the read that is to see it. Run again, with the committed reads
// returning those values. If every committed action comes about again, the execution is legal, and more of its races
// may be committed in turn. For example, with x and y at 0:
//
//     one:  a = x;  y = 1;          two:  b = y;  x = b;
//
//     committed                         a  b  writes           races
//     nothing                           0  0  y = 1, x = 0     `b = y` with `y = 1`, and `a = x` with `x = 0`
//     b sees y = 1                      0  1  y = 1, x = 1     `a = x` with `x = 1`
//     b sees y = 1, a sees x = 1        1  1  y = 1, x = 1     none left
//
// Had the first thread said `y = a`, no run would ever have written a 1 to commit. So nothing comes out of thin air.
#pragma once

#include <functional>
#include <vector>

#include "jmm/explore/search.h"
#include "jmm/explore/workers/worker_pool.h"

namespace jmmvm::jmm {

// Adds the outcomes that `result` lacks, each with its justification, and sets its `cut` if some may still be missing.
// `racy` are the locations known to race, and `attempt` is that of the last order so far. It returns early if
// `goes_on` says so, which is told of each new outcome, and is otherwise called with null.
void search_commits(WorkerPool& pool, std::vector<LocationHash> racy, uint32_t attempt, bool ignores_output,
                    const std::function<bool(const Outcome*)>& goes_on, SearchResult& result);

}  // namespace jmmvm::jmm
