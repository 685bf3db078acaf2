#include "symreg/heuristic/local_search.h"

#include "base/deadline.h"
#include "symreg/least_squares/simd.h"
#include "symreg/heuristic/rewrite_rules.h"
#include "symreg/heuristic/round_constants.h"
#include "symreg/normal_form/simplify.h"

enum { FIT_STEPS = 25 };

/* About the most that snapping one number lowers the energy. */
static const double SNAP_GAIN = 5;

struct walker *walker_new(const struct grammar *grammar)
{
    struct walker *walker = NEW(struct walker, 1);
    walker->scorer = scorer_new(grammar);
    return walker;
}

void walker_free(struct walker *walker)
{
    if (walker) {
        scorer_free(walker->scorer);
        free(walker->pursuit.directions.items);
    }
    free(walker);
}

double walk_energy(const struct candidate *candidate, double heed, size_t rows)
{
    return candidate->complexity + heed / (double)rows * (candidate->score - candidate->complexity);
}

static double energy_of(const struct walker *walker, const struct candidate *candidate)
{
    return walk_energy(candidate, walker->plan->heed, walker->scorer->data->rows);
}

static void record(struct walker *walker, const struct candidate *candidate)
{
    size_t level = archive_level(candidate);
    if ((!walker->found[level] || candidate->score < walker->finds[level].score) &&
        archive_wants(&walker->plan->ground->archive, candidate)) {
        candidate_copy(&walker->finds[level], candidate);
        walker->found[level] = true;
    }
}

/* The energy of a tidy nest once it is fitted and snapped; infinite if it is sure to be over the limit. */
static double assess(struct walker *walker, struct candidate *trial)
{
    struct scorer *scorer = walker->scorer;
    const struct candidate *current = &walker->current;
    double hope = SNAP_GAIN * nest_free_count(&trial->nest, 0);
    double room = walker->limit - energy_of(walker, current) + current->complexity -
                  candidate_complexity(scorer->grammar, &trial->nest) + hope;
    double goal = (current->squares + ROUNDING * ROUNDING * (double)scorer->data->rows) *
                  exp(2 * room / walker->plan->heed);
    if (!scorer_fit(scorer, trial, FIT_STEPS, isfinite(goal) ? fmax(goal, 1e-300) : 0) ||
        energy_of(walker, trial) - hope > walker->limit || !snap_numbers(scorer, trial))
        return INFINITY;
    record(walker, trial);
    return energy_of(walker, trial);
}

void walk_offer(struct walker *walker, const struct nest *nest, bool afresh)
{
    struct candidate trial;
    nest_copy(&trial.nest, nest);
    walker->scorer->work += 100.0 * nest->count;
    if (!tidy_nest(&trial.nest, walker->scorer->grammar))
        return;
    uint64_t shape = nest_hash(&trial.nest, 0, false);
    size_t slot = shape % MEMORY_SLOTS;
    if (!afresh && walker->tried[slot].shape == shape && walker->tried[slot].energy >= walker->limit)
        return;
    double energy = assess(walker, &trial);
    bool stays = energy < INFINITY && trial.shape == walker->current.shape &&
                 energy > energy_of(walker, &walker->current) - 0.01;
    walker->tried[slot].shape = shape;
    walker->tried[slot].energy = stays ? INFINITY : energy;
    if (energy < walker->limit && !stays) {
        candidate_copy(&walker->offered, &trial);
        walker->limit = energy;
        walker->moved = true;
    }
}

const struct nest_tape *walk_probe(struct walker *walker, const struct nest *nest)
{
    struct scorer *scorer = walker->scorer;
    size_t rows = lanes_padded(walker->plan->expressions->rows);
    nest_tape_load(scorer->tape, nest, scorer->data->x);
    nest_tape_forward(scorer->tape, 0, rows);
    scorer->work += (double)(nest->count + 20) * (20 + (double)rows);
    return scorer->tape;
}

uint32_t walk_choose(struct walker *walker, const struct nest *nest, bool (*suits)(const struct part *))
{
    uint32_t chosen = 0, count = 0;
    for (uint32_t k = 1; k < nest->count; k++)
        if (suits(&nest->parts[k]) && !walk_below(walker, ++count))
            chosen = k;
    return chosen;
}

size_t walk_reach(struct walker *walker)
{
    size_t reach = 64;
    while (reach < 1 << 15 && walk_chance(walker, 0.55))
        reach *= 2;
    return walker->bold ? SIZE_MAX : reach;
}

enum op walk_function(struct walker *walker)
{
    enum op chosen = OP_ADD;
    unsigned total = 0;
    for (enum op op = OP_EXP; op < OP_COUNT; op++) {
        unsigned share = op == OP_EXP ? 8 : op <= OP_COS ? 3 : 1;
        if (grammar_has(walker->scorer->grammar, op) && walk_below(walker, total += share) < share)
            chosen = op;
    }
    return chosen;
}

static walk_move *choose_move(struct walker *walker)
{
    bool waves = walker->scorer->grammar->ops & (OP_BIT(OP_SIN) | OP_BIT(OP_COS));
    double draw = random_unit(&walker->random) * (walker->bold ? 0.55 : 1);
    return draw < 0.3 ? move_terms : draw < 0.55 ? move_factors : draw < 0.6 && waves ? move_wave : move_edit;
}

/* A constant is a start even where units forbid it, but then any allowed nest is better. */
static void begin(struct walker *walker)
{
    struct candidate *current = &walker->current;
    if (walker->plan->start) {
        nest_copy(&current->nest, walker->plan->start);
        if (scorer_fit(walker->scorer, current, FIT_STEPS, 0)) {
            if (grammar_allows(walker->scorer->grammar, &current->nest))
                record(walker, current);
            return;
        }
    }
    nest_start(&current->nest, 1, true);
    if (scorer_fit(walker->scorer, current, FIT_STEPS, 0) &&
        grammar_allows(walker->scorer->grammar, &current->nest))
        record(walker, current);
    else
        current->squares = current->score = INFINITY, current->complexity = 0, current->shape = 0;
    if (!isnormal(current->nest.parts[1].number))
        current->nest.parts[1].number = 1;
}

double walk_run(struct walker *walker, const struct walk_plan *plan, candidate_list *finds)
{
    struct scorer *scorer = walker->scorer;
    struct nest nest;
    walker->plan = plan;
    walker->random.state = plan->seed;
    scorer->data = &plan->ground->data;
    scorer->work = walker->pursuit.work = 0;
    memset(walker->found, 0, sizeof walker->found);
    memset(walker->tried, 0, sizeof walker->tried);
    begin(walker);
    double work = plan->work;
    for (walker->bold = plan->bold;
         scorer->work + walker->pursuit.work < work && !deadline_passed(plan->deadline);
         walker->bold = false) {
        walker->moved = false;
        walker->limit =
            energy_of(walker, &walker->current) - plan->temperature * log1p(-random_unit(&walker->random));
        nest_copy(&nest, &walker->current.nest);
        choose_move(walker)(walker, &nest);
        scorer->work += 200;
        work += walker->bold ? walker->pursuit.work : 0;
        if (walker->moved)
            candidate_copy(&walker->current, &walker->offered);
    }
    const struct candidate *best = archive_best(&plan->ground->archive);
    for (size_t level = 0; level < ARCHIVE_LEVELS; level++) {
        struct candidate *find = &walker->finds[level];
        if (!walker->found[level])
            continue;
        if (!best || (energy_of(walker, find) < energy_of(walker, best) + 10 && find->complexity < 80))
            rewrite_simplify(scorer, find);
        RESERVE(*finds, finds->count + 1);
        candidate_copy(&finds->items[finds->count++], find);
    }
    return scorer->work + walker->pursuit.work;
}
