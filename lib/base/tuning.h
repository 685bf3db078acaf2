/*
 * The tuning constants of the engines. They change how long a search takes, and which of several optima it
 * finds, but never what a status promises: that rests on tolerance.h.
 *
 * A context points to their values. The tools read them from the environment variable MOP_TUNE.
 */
#ifndef MOP_BASE_TUNING_H
#define MOP_BASE_TUNING_H

#include "base/error.h"

/* Type, name, default, least, greatest and meaning. */
#define TUNING_TABLE(X)                                                                                      \
    /* The choice of an engine. */                                                                           \
    X(size_t, auto_loose_integers, 10, 0, 1e9, "more integers than this, in no tree, go to the MIP engine")  \
    X(double, auto_scattered, 1.3, 0, 1e9,                                                                   \
      "trees are scattered if all components are this much larger than one")                                 \
    X(size_t, auto_price_columns, 4096, 0, 1e9,                                                              \
      "one group with more free columns is not for branch and price")                                        \
    X(size_t, auto_polynomial_values, 1 << 21, 1, 1e9, "without trees, the most entries times variables")    \
    X(size_t, auto_mip_faces, 4096, 0, 1e9, "the MIP engine gets a spare thread for no more faces")          \
    X(double, auto_profile_cells, 1e6, 0, 1e15, "with more, the box search does not join branch and price")  \
    X(size_t, auto_first_turn, 1 << 21, 1, 1e15, "the work of an engine's first turn")                       \
    X(size_t, auto_least_share, 16, 1, 1e6, "an engine whose bound lags gets one part in so many")           \
    X(size_t, auto_rival_work, 1 << 24, 0, 1e15, "the work before an engine that cannot be paused")          \
    X(double, auto_gap_shrinkage, 0.7, 0, 1,                                                                 \
      "on one thread it waits while each turn leaves less of the gap")                                       \
    X(size_t, auto_brief_work, 1 << 23, 1, 1e15, "the work of a brief box search before another engine")     \
    X(double, auto_narrow_entries, 1e5, 0, 1e15, "tables this small go to dynamic programming at once")      \
    X(double, auto_entries_per_face, 100, 0, 1e15, "the entries that each face adds to that size")           \
    X(double, decomposed_entries, 12, 0, 1e15, "the most entries for each face, in a model to decompose")    \
    X(size_t, decomposed_box_work, 1 << 25, 1, 1e15,                                                         \
      "the box search's work on its trees, before the MIP engine")                                           \
    X(double, dp_entries, 0x1p27, 1, 1e15, "the most entries in all tables; about a second, and 300 MB")     \
    X(double, dp_table_entries, 0x1p23, 1, 1e10, "the most entries in one table")                            \
    X(size_t, shard_nodes, 32, 1, 1e6, "the open nodes for each shard, before they are dealt")               \
    /* Sums of copies of a model. */                                                                         \
    X(double, copies_growth, 32, 0, 1e6, "the most leaves in the sum of two trees, for each of theirs")      \
    X(double, copies_leaves, 2e6, 0, 1e15, "the most leaves that all such sums may add")                     \
    /* The box search. Work counts looks at a leaf. A pass is the work of bounding the root once. */         \
    X(size_t, box_queue_bytes, 64 << 20, 0, 1e15, "with this much waiting, the search stays depth-first")    \
    X(size_t, box_clock_work, 1 << 16, 0, 1e9, "the work between two looks at the clock")                    \
    X(size_t, box_shortest_dive, 1000, 0, 1e9, "the passes in a dive, at the start")                         \
    X(size_t, box_longest_dive, 4000, 0, 1e9, "the most passes in a dive")                                   \
    X(size_t, box_shard_passes, 100, 0, 1e9, "the passes of search before the split among shards")           \
    X(size_t, box_rebound_changes, 4, 1, 1e9, "a box that loses so many ends is bounded again")              \
    X(double, box_row_weight, 0.3, 0, 1e6, "the least that a row's forest counts in branching")              \
    X(size_t, box_propagation_rounds, 4, 0, 1e6, "the most rounds over the linear rows at a node")           \
    X(size_t, box_longest_row, 128, 2, 1e9, "longer rows are not propagated, and are left to LPs")           \
    X(size_t, box_priced_rows, 12, 0, 1e6, "the most rows without trees that get a multiplier")              \
    X(size_t, box_fewest_rules, 16, 1, 1e9, "from so many on, rules are propagated")                         \
    X(size_t, box_fewest_linear_rules, 100, 1, 1e9, "the same for rules with linear terms")                  \
    X(size_t, box_rule_conflicts, 100, 0, 1e9, "a set with a conflict in so many nodes is split first")      \
    X(size_t, box_rule_leaves, 256, 1, 1e6, "the most leaves in the product of a rule")                      \
    X(size_t, knapsack_steps, 6, 0, 1e6, "the most steps of Kelley's method for one price")                  \
    X(size_t, lagrangian_dimensions, 6, 0, 1e6, "the dimensions' worth of gap that the bound must close")    \
    X(size_t, lagrangian_trial, 100, 1, 1e9, "the passes without that bound, before it is considered")       \
    X(size_t, lagrangian_trial_spread, 10000, 0, 1e9, "further passes, to be divided by the dimensions")     \
    X(size_t, lagrangian_root_rounds, 12, 1, 1e6, "the most rounds that improve the root's multipliers")     \
    X(size_t, lagrangian_sweeps, 50, 1, 1e6, "the most sweeps over the dimensions at a node")                \
    X(double, lagrangian_progress, 0.03, 0, 1, "sweeps go on while one closes this share of the gap")        \
    X(double, lp_bound_credit, 50, 0, 1e9, "how many LPs may fail to close a box, at the start")             \
    X(double, lp_bound_most_credit, 100, 0, 1e9, "the greatest such credit")                                 \
    X(double, lp_bound_node_credit, 0.02, 0, 1e9, "the credit for each node")                                \
    X(double, lp_bound_reward, 10, 0, 1e9, "the credit for each box that an LP closes")                      \
    X(size_t, lp_bound_work, 5000, 0, 1e9, "the work that an LP counts for, besides its size")               \
    /* The box search's heuristics. */                                                                       \
    X(size_t, heuristic_late_share, 32, 1, 1e9, "a heuristic always gets one part in so many of the work")   \
    X(size_t, heuristic_early_share, 3, 1, 1e9, "it gets one in so many more while the incumbent improves")  \
    X(size_t, heuristic_early_passes, 300, 0, 1e9, "the passes at the start that count as such a time")      \
    X(size_t, ascent_first_work, 2, 0, 1e6, "the work before the first dive, for each side of a leaf")       \
    X(size_t, ascent_top_share, 32, 1, 1e6, "a restart takes a leaf from the best such part of a tree")      \
    X(size_t, ascent_tournaments, 8, 1, 1e6, "the most tournaments that choose that leaf")                   \
    X(size_t, ascent_sample, 16, 1, 1e6, "the trees that a tournament tries each leaf with")                 \
    X(size_t, lns_dive, 10, 1, 1e9, "the passes in a dive into a neighbourhood")                             \
    X(double, lns_dimensions, 4, 1, 1e9, "the free dimensions of the first neighbourhood")                   \
    X(double, lns_growth, 1.1, 1, 10, "the factor on their number after a dive that finishes")               \
    X(double, lns_shrinkage, 0.8, 0, 1, "the factor after a dive that does not")                             \
    /* The integers that are left once all leaves are fixed. */                                              \
    X(size_t, leaf_mip_nodes, 500, 1, 1e9, "after so many nodes, the box is postponed")                      \
    X(size_t, leaf_mip_growth, 8, 2, 1000, "the factor on that limit whenever boxes are taken up again")     \
    X(size_t, leaf_mip_vertex_nodes, 100, 0, 1e9,                                                            \
      "after so many nodes, vertices are tried for a whole point")                                           \
    X(size_t, leaf_mip_vertices, 8, 0, 1e6, "the most vertices that are tried")                              \
    X(double, leaf_mip_wide_range, 1000, 0, 1e15, "the least range of an integer that is worth that")        \
    /* The search on a radius. */                                                                            \
    X(size_t, radius_first_work, 1 << 21, 1, 1e15, "the work of the box search for one step, at the start")  \
    X(size_t, radius_growth, 8, 2, 1000, "the factor on that work, when the very next radius needs more")    \
    /* Sifting, for LPs over the convex hull of many points. */                                              \
    X(size_t, sifting_columns, 200, 1, 1e9, "from so many weights on, they are priced in")                   \
    X(size_t, sifting_batch, 24, 1, 1e6, "the most weights that one pass over them brings in")               \
    X(size_t, sifting_kept, 200, 0, 1e9, "with more weights than this in an LP, the idle ones go")           \
    X(size_t, sifting_rays, 256, 0, 1e6, "the most Farkas rays that are kept for later LPs")                 \
    /* The spatial search. 16,000 units of its work take about a millisecond. */                             \
    X(size_t, spatial_dives, 8, 1, 256, "the dives in a round, and so the most threads")                     \
    X(size_t, spatial_dive_work, 1 << 15, 1, 1e9, "the work of a dive")                                      \
    X(size_t, spatial_queue_bytes, 1 << 27, 1, 1e15,                                                         \
      "each time that this much more waits, dives get longer")                                               \
    X(size_t, spatial_propagation_rounds, 8, 1, 1e6, "the most rounds of propagation before a relaxation")   \
    X(size_t, spatial_repeats, 4, 0, 1e6, "the most relaxations at a node that reduced costs follow")        \
    X(double, spatial_least_tightening, 0.75, 0, 0.99,                                                       \
      "reduced costs must leave less than this share of a range")                                            \
    X(double, spatial_broken_dual, 0.3, 0, 1e6, "the least dual that a broken row has in branching")         \
    X(double, spatial_branch_weight, 0.5, 0, 0.9, "the weight of the LP's solution in a branching point")    \
    X(size_t, rlt_rounds, 100, 1, 1e6, "the most rounds of separation in a relaxation")                      \
    X(double, rlt_progress, 0.02, 0, 1, "tangents stop once a round closes less of the gap")                 \
    X(size_t, sqp_starts, 12, 0, 1e6, "the random starts before the search")                                 \
    X(size_t, sqp_share, 8, 1, 1e6, "the method gets one part in so many of the work")                       \
    X(size_t, sqp_variables, 300, 0, 1e4, "the most variables; a step takes the cube of their number")       \
    X(size_t, sqp_rows, 2000, 0, 1e6, "the most rows")                                                       \
    X(size_t, sqp_evaluations, 150, 1, 1e6, "the most evaluations from one start")                           \
    X(size_t, piecewise_idle_rounds, 8, 1, 1e6, "how many refinements may leave the bound where it is")      \
    /* Branch and price. A unit of its work is a look at one entry of a table. */                            \
    X(size_t, price_entries, 1 << 23, 1, 1e9, "the most entries in all tables; about 500 MB")                \
    X(size_t, price_group_entries, 1 << 20, 1, 1e9, "a group with more pieces is priced by the box search")  \
    X(size_t, price_wide_groups, 10000, 0, 1e9, "the most groups that are priced so")                        \
    X(size_t, price_rows, 1000, 0, 1e5, "the most linking rows; a pivot takes the square of their number")   \
    X(size_t, price_vertex_variables, 4, 0, 6, "the most real variables in the local rows of a group")       \
    X(size_t, price_queue_bytes, 256 << 20, 0, 1e15, "with this much waiting, the search stays depth-first") \
    X(size_t, price_pivots, 50, 1, 1e6, "the most pivots in an LP, for each row")                            \
    X(size_t, price_refactor, 100, 1, 1e6, "the pivots after which the basis is inverted afresh")            \
    X(size_t, price_reliability, 4, 0, 1e6, "the observations that make a pseudocost reliable")              \
    X(size_t, price_probes, 8, 0, 1e6, "the most candidates that strong branching tries at a node")          \
    X(size_t, price_probe_pivots, 20, 1, 1e6, "the most pivots in such a trial")                             \
    X(double, price_plunge, 0.3, 0, 1, "a plunge goes on while its bound keeps this share of the gap")       \
    X(size_t, price_rounds, 200, 1, 1e6, "the most rounds of column generation at a node")                   \
    X(double, price_branch_weight, 0.5, 0, 1,                                                                \
      "the weight of the LP's solution in the choice of a threshold")                                        \
    X(size_t, price_rounding_share, 8, 1, 1e9, "rounding gets one part in so many of the work")              \
    X(size_t, price_search_work, 1 << 20, 1, 1e15, "the first limit on the work of pricing a wide group")    \
    X(size_t, price_pool_entries, 1 << 13, 1, 1e9, "the most entries that a wide group keeps")               \
    X(double, price_convergence, 0.1, 0, 1e6, "the share of the gap that column generation may leave")       \
    X(size_t, price_knapsack_work, 1 << 26, 0, 1e15, "the most work of the dynamic program for one row")     \
    X(size_t, price_shard_work, 1 << 24, 0, 1e15, "the work before the split among shards")                  \
    X(size_t, price_exact_work, 1 << 26, 0, 1e15, "the least work that is spent on closing the default gap") \
    /* The rational simplex method. A unit of its work takes about 50 ns. */                                 \
    X(size_t, rational_bound_work, 1 << 19, 0, 1e15,                                                         \
      "the most work for a bound, which a search can do without")                                            \
    X(size_t, rational_digits_work, 1 << 23, 0, 1e15, "the most work for the last digits of a point")        \
    X(size_t, rational_verdict_work, 1 << 28, 0, 1e15, "the most work for a status")                         \
    X(size_t, rational_columns, 6, 0, 1e9, "with no more basic columns, rationals come before refinement")   \
    /* Presolve. */                                                                                          \
    X(size_t, presolve_rounds, 20, 0, 1e6, "the most rounds of all the reductions; 0 turns them off")        \
    X(size_t, presolve_sweeps, 8, 1, 1e6, "the most sweeps of bound propagation in a round")                 \
    X(size_t, presolve_row_terms, 16, 0, 1e9, "the most terms of an equation that is put into other rows")   \
    X(size_t, presolve_rule_leaves, 64, 0, 1e6, "the most leaves in a rule that is propagated")              \
    X(size_t, presolve_rule_cells, 256, 0, 1e6, "the most combinations of cells in such a rule")             \
    X(double, presolve_group_growth, 8, 0, 1e6, "the most faces of a merged group, for each of its leaves")  \
    X(size_t, presolve_group_faces, 20000, 0, 1e9, "the most faces of a merged group")                       \
    /* The answer. */                                                                                        \
    X(size_t, polish_variables, 200, 0, 1e9, "the most variables that get short values, at two LPs each")    \
    X(size_t, shorten_variables, 200, 0, 1e9, "the same for variables in products")                          \
    X(size_t, shorten_work, 1 << 22, 0, 1e15, "the most terms that are evaluated for those")                 \
    X(size_t, iis_constraints, 200, 0, 1e9, "with more constraints, an infeasible model is not explained")   \
    X(size_t, iis_work, 1 << 26, 1, 1e15, "the work of all the searches for an explanation")

#define TUNING_MEMBER(type, name, ...) type name;

struct tuning {
    TUNING_TABLE(TUNING_MEMBER)
};

extern const struct tuning DEFAULT_TUNING;

/* A line of the table. */
struct tuning_constant {
    const char *name, *meaning;
    double least, greatest;
    bool whole;
    size_t offset;
};

/* It ends with a zeroed one. */
extern const struct tuning_constant TUNING_CONSTANTS[];

double tuning_get(const struct tuning *tuning, const struct tuning_constant *constant);

/* Sets constants from a list of NAME=VALUE, with commas between. Fails with FAULT_USAGE. */
MUST_CHECK bool tuning_set(struct tuning *tuning, const char *settings, struct error *error);

#endif
