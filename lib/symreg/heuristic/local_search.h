/*
 * A walk is a short random descent among nests. Each move offers some changes of the current nest, and the
 * walk takes the best if it is not much worse. Walks share nothing that changes, and count work rather than
 * time, so what one finds depends on its plan alone.
 */
#ifndef MOP_SYMREG_HEURISTIC_LOCAL_SEARCH_H
#define MOP_SYMREG_HEURISTIC_LOCAL_SEARCH_H

#include "symreg/heuristic/backpropagate.h"
#include "symreg/heuristic/archive.h"
#include "symreg/heuristic/matching_pursuit.h"

enum { MEMORY_SLOTS = 512 };

/* A sample under one measure of error, and the best that is known for it. */
struct walk_ground {
    struct observations data;
    double offset; /* to add to a score, before comparing it with another ground's */
    double plain;  /* the score of a constant */
    struct archive archive;
};

struct walk_plan {
    const struct walk_ground *ground;
    const struct catalogue *expressions, *monomials;
    const struct nest *start; /* NULL for a constant */
    const struct nest *donor; /* to borrow parts from */
    double heed;              /* how many rows the error counts for; with fewer, simple nests are preferred */
    double temperature, work, deadline;
    bool bold; /* the first move looks through whole catalogues */
    uint64_t seed;
};

typedef VECTOR(struct candidate) candidate_list;

/* Working memory for one thread. */
struct walker {
    const struct walk_plan *plan;
    struct scorer *scorer;
    struct pursuit pursuit;
    struct random random;
    struct candidate current, offered;
    double limit; /* the energy that an offer must beat */
    bool moved, bold;
    struct {
        uint64_t shape;
        double energy;
    } tried[MEMORY_SLOTS];
    bool found[ARCHIVE_LEVELS];
    struct candidate finds[ARCHIVE_LEVELS];
};

struct walker *walker_new(const struct grammar *grammar);
void walker_free(struct walker *walker);

/* The score, as if the sample had `heed` of its `rows`. */
double walk_energy(const struct candidate *candidate, double heed, size_t rows);

/* Appends what the ground's archive would keep, and returns the work done. */
double walk_run(struct walker *walker, const struct walk_plan *plan, candidate_list *finds);

/* The rest is for the moves. Each is given a copy of the current nest, which it may spoil. */
typedef void walk_move(struct walker *walker, struct nest *nest);
walk_move move_terms, move_factors, move_wave, move_edit;

/* Tidies, fits and snaps a nest. One whose shape has been tried is mostly skipped, unless `afresh`. */
void walk_offer(struct walker *walker, const struct nest *nest, bool afresh);

/* Runs the scorer's tape on the probe rows. */
const struct nest_tape *walk_probe(struct walker *walker, const struct nest *nest);

/* A random part, other than part 0, for which `suits` holds; or 0. */
uint32_t walk_choose(struct walker *walker, const struct nest *nest, bool (*suits)(const struct part *));

/* How much of a shelf to look through. Each doubling of it gets about the same time. */
size_t walk_reach(struct walker *walker);

/* One of the allowed functions, mostly a common one; or OP_ADD if there is none. */
enum op walk_function(struct walker *walker);

static inline uint32_t walk_below(struct walker *walker, size_t count)
{
    return random_below(&walker->random, (uint32_t)count);
}

static inline bool walk_chance(struct walker *walker, double chance)
{
    return random_unit(&walker->random) < chance;
}

#endif
