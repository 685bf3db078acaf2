/*
 * A short stochastic local search among normal forms, with the Metropolis rule at a fixed temperature. Each
 * move offers some neighbours of the current form, and the search takes the best if its energy is not much
 * higher. Runs share nothing that changes, and count work rather than time, so what one finds depends on its
 * plan alone.
 */
#ifndef MOP_SYMREG_HEURISTIC_LOCAL_SEARCH_H
#define MOP_SYMREG_HEURISTIC_LOCAL_SEARCH_H

#include "base/context.h"
#include "symreg/heuristic/archive.h"
#include "symreg/heuristic/backpropagate.h"
#include "symreg/heuristic/matching_pursuit.h"

enum { CACHE_SLOTS = 512 };

/* A sample under one measure of error, and the best that is known for it. */
struct island {
    struct observations data;
    double offset;         /* to add to a score, before comparing it with another island's */
    double constant_score; /* of the best constant */
    struct archive archive;
};

struct local_search_plan {
    const struct island *island;
    const struct library *expressions, *monomials;
    const struct normal_form *start; /* NULL for a constant */
    const struct normal_form *donor; /* for crossover */
    double effective_rows; /* how many rows the error counts for; with fewer, simple forms are preferred */
    double temperature, work;
    const struct context *context;
    bool full_scan; /* the first move scans whole libraries */
    uint64_t seed;
};

typedef VECTOR(struct candidate) candidate_list;

/* Working memory for one thread. */
struct local_search {
    const struct local_search_plan *plan;
    struct mdl_scorer *scorer;
    struct matching_pursuit pursuit;
    struct random random;
    struct candidate current, offered;
    double limit; /* the energy that an offer must beat */
    bool moved, full_scan;
    struct {
        uint64_t shape;
        double energy;
    } tried[CACHE_SLOTS];
    bool found[ARCHIVE_LEVELS];
    struct candidate results[ARCHIVE_LEVELS];
};

struct local_search *local_search_new(const struct grammar *grammar);
void local_search_free(struct local_search *search);

/* The score, as if the sample had `effective_rows` of its `rows`. */
double local_search_energy(const struct candidate *candidate, double effective_rows, size_t rows);

/* Appends what the island's archive would keep, and returns the work done. */
double local_search_run(struct local_search *search, const struct local_search_plan *plan,
                        candidate_list *results);

/* The rest is for the moves. Each is given a copy of the current form, which it may spoil. */
typedef void local_search_move(struct local_search *search, struct normal_form *form);
local_search_move move_terms, move_factors, move_sinusoid, move_mutate;

/*
 * Simplifies and fits a form, and rounds its constants. One whose shape has been tried is mostly skipped,
 * unless `afresh`.
 */
void local_search_offer(struct local_search *search, const struct normal_form *form, bool afresh);

/* Runs the scorer's tape on the probe rows. */
const struct normal_form_tape *local_search_probe(struct local_search *search,
                                                  const struct normal_form *form);

/* A random part, other than part 0, for which `suits` holds; or 0. */
uint32_t local_search_draw_part(struct local_search *search, const struct normal_form *form,
                                bool (*suits)(const struct part *));

/* How many columns of a library to scan. Each doubling of it gets about the same time. */
size_t local_search_draw_scan_size(struct local_search *search);

/* One of the allowed functions, mostly a common one; or OP_ADD if there is none. */
enum op local_search_draw_function(struct local_search *search);

static inline uint32_t draw_below(struct local_search *search, size_t count)
{
    return random_below(&search->random, (uint32_t)count);
}

static inline bool draw_chance(struct local_search *search, double chance)
{
    return random_unit(&search->random) < chance;
}

#endif
