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
//     v5 = catch_up v2, v3, v3, v4    v3 == v4 ? v2 : v3
//     if v5 != 0 B2 B1
//
// A loop's variables all catch up when any of them changes, so that it sees them as they were together. A loop that
// would read a variable again, and find the value gone, does not stay behind at all: it takes v4.
//
// Java allows it. Each value has been read by this thread since the hoisted read, so it is only hoisted less far.
// --stale-loops=hang leaves the watch out.
#pragma once

#include <functional>
#include <unordered_map>

#include "jit/compiler/passes/loops.h"

namespace jmmvm::jit {

class ReadWatch {
public:
    // What a loop needs to know of a read that has come out of a loop inside it.
    struct InnerRead {
        bool is_sure_to_run;  // Whenever that loop is entered.
        bool is_guarded;      // Its test has come along as a guard. If that fails, the interpreter reads again.
    };
    using InnerReads = std::unordered_map<const Node*, InnerRead>;

    // Before anything has left the loop. `may_leave` says which of its loads could.
    ReadWatch(Compilation& compilation, const Loop& loop, Preheader& preheader, InnerReads& inner_reads,
              const std::function<bool(const Node&)>& may_leave);

    bool decides_exit(const Node& read) const { return decides_exit_[read.id]; }

    // Puts the read in front of the loop. If it is to be watched, a copy goes there, and `finish` replaces the read.
    // Returns whether the node itself has moved.
    bool hoist(Node& read);
    void finish();

private:
    using NodeSet = std::vector<bool>;  // By node id.

    struct Watch {
        Node* last;
        Node* watch;
        Node* catch_up;
    };
    struct MovedRead {
        const Node* read;  // In the preheader.
        const Block* from;
        bool is_worth_a_guard;
        InnerRead facts;
    };

    void find_steady_values(const std::function<bool(const Node&)>& may_leave);
    bool is_steady(const Node* value) const { return loop_.is_invariant(value) || is_steady_[value->id]; }
    bool has_steady_inputs(const Node& node) const;
    NodeSet backward_slice(const std::function<bool(const Node&)>& is_root) const;
    bool is_sure_to_end() const;
    void choose_reads_to_watch();
    bool is_read_again(const Node& read) const;
    bool needs_watch(const Node& read) const;
    Node* add_watch(Node& read, WatchedRead& watched);
    void insert_watches();
    void excuse_in_inner_loops(const Node& read);
    InnerRead past_of(const Node& read) const;

    Compilation& compilation_;
    Graph& graph_;
    const Loop& loop_;
    Preheader& preheader_;
    InnerReads& inner_reads_;

    std::vector<Node*> nodes_;  // All of the loop's, as it was.
    NodeSet is_steady_;         // The same in each round, once the reads are hoisted.
    NodeSet decides_exit_;
    NodeSet is_guarded_;  // It decides a test that is steady, and that has only gone one way.
    NodeSet may_watch_;
    std::optional<CountedLoop> counted_;
    bool ends_soon_ = false;
    bool is_endless_ = true;   // Every way out is steady, so a second round is the start of a hang.
    bool walks_data_ = false;  // A way out depends on a load that stays, as at the end of a list.
    bool stays_behind_ = true;

    std::vector<WatchedRead> hoisted_;
    std::vector<MovedRead> moved_;
    std::vector<Watch> watches_;
};

}  // namespace jmmvm::jit
