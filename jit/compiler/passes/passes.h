// The optimisation passes, a file each. pipeline.cpp has their order.
//
// A pass finds the control flow analysed, and leaves it so. It may leave dead nodes behind, for clean_up.
#pragma once

#include "jit/compiler/compilation.h"

namespace jmmvm::jit {

void clean_up(Compilation& compilation);
void number_values(Compilation& compilation);
void eliminate_loads(Compilation& compilation);
void remove_allocations(Compilation& compilation);
void hoist_loop_invariants(Compilation& compilation);
void eliminate_range_checks(Compilation& compilation);
void vectorize_loops(Compilation& compilation);
void unroll_loops(Compilation& compilation);
void coarsen_locks(Compilation& compilation);
void remove_barriers(Compilation& compilation);
void convert_branches_to_selects(Compilation& compilation);
void reduce_strength(Compilation& compilation);
void remove_loop_entries(Compilation& compilation);
void remove_polls(Compilation& compilation);
void remove_card_marks(Compilation& compilation);

// Whether lock coarsening may move the node from between two critical sections into one.
bool may_move_into_lock(const Node& node);

// Part of clean_up, for passes that make phis freely.
void remove_redundant_phis(Graph& graph);

}  // namespace jmmvm::jit
