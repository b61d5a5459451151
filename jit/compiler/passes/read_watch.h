// What jmmvm adds to a loop whose reads are hoisted, so that a racy program is explained and ends. HotSpot has neither.
//
// The loop's polls keep each hoisted value and its address. So jit/tiering/stale_loops.cpp can tell when memory has
// come to hold another, and ends the loop a second later.
//
// That is too late for a flag that is set and soon cleared. So where a hoisted value decides a test, the loop also
// watches the variable, and the test stays one write behind it: as a value is overwritten, the loop catches up with it.
//
//     v1 = load v0.stop
//   B1: loop                          memory   false  true   true   false  false
//     v2 = phi v1, v5                 v5       false  false  false  true   true
//     v3 = phi v1, v4
//     poll
//     v4 = watch v0.stop
//     v5 = catch_up v2, v3, v4        v4 == v3 ? v2 : v3
//     if v5 != 0 B2 B1
//
// Java allows it. Each value has been read by this thread since the hoisted read, so it is only hoisted less far.
// --stale-loops=hang leaves the watch out.
#pragma once

#include <functional>

#include "jit/compiler/passes/loops.h"

namespace jmmvm::jit {

class ReadWatch {
public:
    // Before anything has left the loop. `may_leave` says which of its loads could.
    ReadWatch(Compilation& compilation, const Loop& loop, Preheader& preheader,
              const std::function<bool(const Node&)>& may_leave);

    bool decides_exit(const Node& read) const { return decides_exit_[read.id]; }

    // Puts the read in front of the loop. If it is to be watched, a copy goes there, and `finish` replaces the read.
    // Returns whether the node itself has moved.
    bool hoist(Node& read);
    void finish();

private:
    using NodeSet = std::vector<bool>;  // By node id.

    void find_steady_values(const std::function<bool(const Node&)>& may_leave);
    bool is_steady(const Node* value) const { return loop_.is_invariant(value) || is_steady_[value->id]; }
    bool has_steady_inputs(const Node& node) const;
    NodeSet backward_slice(const std::function<bool(const Node&)>& is_root) const;
    bool is_sure_to_end() const;
    void choose_reads_to_watch();
    bool needs_watch(const Node& read) const;
    void add_watch(Node& read, WatchedRead& watched);

    Compilation& compilation_;
    Graph& graph_;
    const Loop& loop_;
    Preheader& preheader_;

    NodeSet is_steady_;  // The same in each round, once the reads are hoisted.
    NodeSet decides_exit_;
    NodeSet may_watch_;
    std::optional<CountedLoop> counted_;
    bool ends_soon_ = false;
    bool is_endless_ = true;   // Every way out is steady, so a second round is the start of a hang.
    bool walks_data_ = false;  // A way out depends on a load that stays, as at the end of a list.

    std::vector<WatchedRead> hoisted_;
    std::vector<Node*> watches_;
};

}  // namespace jmmvm::jit
