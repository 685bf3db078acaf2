#include "symreg/heuristic/local_search.h"

#include "symreg/heuristic/rewrite_rules.h"
#include "symreg/heuristic/round_constants.h"
#include "symreg/least_squares/simd.h"
#include "symreg/normal_form/simplify.h"

enum { FIT_STEPS = 25 };

/* About the most that rounding one number lowers the energy. */
static const double ROUNDING_GAIN = 5;

struct local_search *local_search_new(const struct grammar *grammar)
{
    struct local_search *search = NEW(struct local_search, 1);
    search->scorer = mdl_scorer_new(grammar);
    return search;
}

void local_search_free(struct local_search *search)
{
    if (search) {
        mdl_scorer_free(search->scorer);
        free(search->pursuit.directions.items);
    }
    free(search);
}

double local_search_energy(const struct candidate *candidate, double effective_rows, size_t rows)
{
    return candidate->complexity + effective_rows / (double)rows * (candidate->score - candidate->complexity);
}

static double energy_of(const struct local_search *search, const struct candidate *candidate)
{
    return local_search_energy(candidate, search->plan->effective_rows, search->scorer->data->rows);
}

static void record(struct local_search *search, const struct candidate *candidate)
{
    size_t level = archive_level(candidate);
    if ((!search->found[level] || candidate->score < search->results[level].score) &&
        archive_wants(&search->plan->island->archive, candidate)) {
        candidate_copy(&search->results[level], candidate);
        search->found[level] = true;
    }
}

/*
 * The energy of a simplified form once it is fitted and its constants are rounded; infinite if it is sure to
 * be over the limit.
 */
static double assess(struct local_search *search, struct candidate *trial)
{
    struct mdl_scorer *scorer = search->scorer;
    const struct candidate *current = &search->current;
    double possible_gain = ROUNDING_GAIN * normal_form_free_count(&trial->form, 0);
    double room = search->limit - energy_of(search, current) + current->complexity -
                  candidate_complexity(scorer->grammar, &trial->form) + possible_gain;
    double goal = (current->squares + ROUNDOFF * ROUNDOFF * (double)scorer->data->rows) *
                  exp(2 * room / search->plan->effective_rows);
    if (!mdl_scorer_fit(scorer, trial, FIT_STEPS, isfinite(goal) ? fmax(goal, 1e-300) : 0) ||
        energy_of(search, trial) - possible_gain > search->limit || !round_constants(scorer, trial))
        return INFINITY;
    record(search, trial);
    return energy_of(search, trial);
}

void local_search_offer(struct local_search *search, const struct normal_form *form, bool afresh)
{
    struct candidate trial;
    normal_form_copy(&trial.form, form);
    search->scorer->work += 100.0 * form->count;
    if (!simplify_form(&trial.form, search->scorer->grammar))
        return;
    uint64_t shape = normal_form_hash(&trial.form, 0, false);
    size_t slot = shape % CACHE_SLOTS;
    if (!afresh && search->tried[slot].shape == shape && search->tried[slot].energy >= search->limit)
        return;
    double energy = assess(search, &trial);
    bool stays = energy < INFINITY && trial.shape == search->current.shape &&
                 energy > energy_of(search, &search->current) - 0.01;
    search->tried[slot].shape = shape;
    search->tried[slot].energy = stays ? INFINITY : energy;
    if (energy < search->limit && !stays) {
        candidate_copy(&search->offered, &trial);
        search->limit = energy;
        search->moved = true;
    }
}

const struct normal_form_tape *local_search_probe(struct local_search *search, const struct normal_form *form)
{
    struct mdl_scorer *scorer = search->scorer;
    size_t rows = simd_padded(search->plan->expressions->rows);
    normal_form_tape_load(scorer->tape, form, scorer->data->x);
    normal_form_tape_forward(scorer->tape, 0, rows);
    scorer->work += (double)(form->count + 20) * (20 + (double)rows);
    return scorer->tape;
}

uint32_t local_search_draw_part(struct local_search *search, const struct normal_form *form,
                                bool (*suits)(const struct part *))
{
    uint32_t chosen = 0, count = 0;
    for (uint32_t k = 1; k < form->count; k++)
        if (suits(&form->parts[k]) && !draw_below(search, ++count))
            chosen = k;
    return chosen;
}

size_t local_search_draw_scan_size(struct local_search *search)
{
    size_t reach = 64;
    while (reach < 1 << 15 && draw_chance(search, 0.55))
        reach *= 2;
    return search->full_scan ? SIZE_MAX : reach;
}

enum op local_search_draw_function(struct local_search *search)
{
    enum op chosen = OP_ADD;
    unsigned total = 0;
    for (enum op op = OP_EXP; op < OP_COUNT; op++) {
        unsigned share = op == OP_EXP ? 8 : op <= OP_COS ? 3 : 1;
        if (grammar_has(search->scorer->grammar, op) && draw_below(search, total += share) < share)
            chosen = op;
    }
    return chosen;
}

static local_search_move *choose_move(struct local_search *search)
{
    bool periodic = search->scorer->grammar->ops & (OP_BIT(OP_SIN) | OP_BIT(OP_COS));
    double draw = random_unit(&search->random) * (search->full_scan ? 0.55 : 1);
    return draw < 0.3               ? move_terms
           : draw < 0.55            ? move_factors
           : draw < 0.6 && periodic ? move_sinusoid
                                    : move_mutate;
}

/* A constant is a start even where units forbid it, but then any allowed form is better. */
static void begin(struct local_search *search)
{
    struct candidate *current = &search->current;
    if (search->plan->start) {
        normal_form_copy(&current->form, search->plan->start);
        if (mdl_scorer_fit(search->scorer, current, FIT_STEPS, 0)) {
            if (grammar_allows(search->scorer->grammar, &current->form))
                record(search, current);
            return;
        }
    }
    normal_form_start(&current->form, 1, true);
    if (mdl_scorer_fit(search->scorer, current, FIT_STEPS, 0) &&
        grammar_allows(search->scorer->grammar, &current->form))
        record(search, current);
    else
        current->squares = current->score = INFINITY, current->complexity = 0, current->shape = 0;
    if (!isnormal(current->form.parts[1].number))
        current->form.parts[1].number = 1;
}

double local_search_run(struct local_search *search, const struct local_search_plan *plan,
                        candidate_list *results)
{
    struct mdl_scorer *scorer = search->scorer;
    struct normal_form form;
    search->plan = plan;
    search->random.state = plan->seed;
    scorer->data = &plan->island->data;
    scorer->work = search->pursuit.work = 0;
    memset(search->found, 0, sizeof search->found);
    memset(search->tried, 0, sizeof search->tried);
    begin(search);
    double work = plan->work;
    for (search->full_scan = plan->full_scan;
         scorer->work + search->pursuit.work < work && !context_expired(plan->context);
         search->full_scan = false) {
        search->moved = false;
        search->limit =
            energy_of(search, &search->current) - plan->temperature * log1p(-random_unit(&search->random));
        normal_form_copy(&form, &search->current.form);
        choose_move(search)(search, &form);
        scorer->work += 200;
        work += search->full_scan ? search->pursuit.work : 0;
        if (search->moved)
            candidate_copy(&search->current, &search->offered);
    }
    const struct candidate *best = archive_best(&plan->island->archive);
    for (size_t level = 0; level < ARCHIVE_LEVELS; level++) {
        struct candidate *result = &search->results[level];
        if (!search->found[level])
            continue;
        if (!best || (energy_of(search, result) < energy_of(search, best) + 10 && result->complexity < 80))
            rewrite_rules_shorten(scorer, result);
        RESERVE(*results, results->count + 1);
        candidate_copy(&results->items[results->count++], result);
    }
    return scorer->work + search->pursuit.work;
}
