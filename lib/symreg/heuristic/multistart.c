#include "symreg/heuristic/multistart.h"

#include "symreg/heuristic/round_constants.h"
#include "symreg/heuristic/subsample.h"

/* The work of one local search, at first and at most. */
static const double SHORTEST_RUN = 1e5, LONGEST_RUN = 3e6;

/* About the work of making one atom, or of looking for pairs among atoms, for each. */
static const double ATOM_WORK = 1500, PAIR_WORK = 150;

/* Relative errors must be clearly likelier to be chosen. */
static const double RELATIVE_PENALTY = 1;

static struct local_search *local_search_at(struct multistart *multistart, size_t worker)
{
    if (!multistart->searches[worker])
        multistart->searches[worker] = local_search_new(multistart->grammar);
    return multistart->searches[worker];
}

struct mdl_scorer *multistart_scorer(struct multistart *multistart, size_t worker)
{
    return local_search_at(multistart, worker)->scorer;
}

static bool has_zero(const struct observations *data)
{
    for (size_t i = 0; data && i < data->rows; i++)
        if (!isfinite(1 / data->y[i]))
            return true;
    return false;
}

static void add_island(struct multistart *multistart, size_t rows, bool relative)
{
    const struct regression *regression = multistart->regression;
    struct island *island = &multistart->islands[multistart->island_count++];
    island->data = subsample_draw(regression->data, rows, (uint64_t)regression->context->seed);
    island->offset =
        subsample_set_scales(&island->data, relative, observations_target_rms(regression->data, relative)) +
        (relative ? RELATIVE_PENALTY : 0);
}

/* Returns the score of the form there. */
static double migrate(struct multistart *multistart, struct island *island, const struct normal_form *form)
{
    struct mdl_scorer *scorer = multistart_scorer(multistart, 0);
    struct candidate copy;
    scorer->data = &island->data;
    normal_form_copy(&copy.form, form);
    if (!mdl_scorer_fit(scorer, &copy, 30, 0))
        return INFINITY;
    if (round_constants(scorer, &copy))
        archive_offer(&island->archive, &copy);
    return copy.score;
}

static void open_libraries(struct multistart *multistart, size_t which, const bool *used)
{
    struct library *both[] = {&multistart->expressions[which], &multistart->monomials[which]};
    for (size_t k = 0; k < COUNT_OF(both); k++) {
        library_free(both[k]);
        *both[k] = (struct library){multistart->grammar, multistart->islands[0].data.x,
                                    multistart->probe_rows, .monomials = k == 1};
        for (uint32_t j = 0; j < multistart->grammar->inputs; j++)
            if (!used || used[j])
                PUSH(both[k]->used_inputs, j);
    }
}

struct multistart *multistart_new(const struct regression *regression, const struct grammar *grammar,
                                  size_t rows, size_t probe_rows, const struct multistart *earlier)
{
    struct multistart *multistart = NEW(struct multistart, 1);
    struct normal_form constant;
    multistart->regression = regression, multistart->grammar = grammar;
    multistart->context = *regression->context;
    multistart->random.state = (uint64_t)regression->context->seed + (rows << 32) +
                               ((uint64_t)regression->options->sharding.shard.number << 44);
    multistart->probe_rows = MIN(probe_rows, regression->data->rows);
    add_island(multistart, rows, regression->data->relative);
    if (regression->options->table.measure == MEASURE_AUTO && !has_zero(regression->data) &&
        !has_zero(regression->validation))
        add_island(multistart, rows, true);
    open_libraries(multistart, 0, NULL);
    normal_form_start(&constant, 1, true);
    for (size_t g = 0; g < multistart->island_count; g++) {
        multistart->islands[g].constant_score = migrate(multistart, &multistart->islands[g], &constant);
        if (earlier)
            EACH_ARCHIVED (candidate, &earlier->islands[g].archive)
                migrate(multistart, &multistart->islands[g], &candidate->form);
    }
    return multistart;
}

void multistart_free(struct multistart *multistart)
{
    if (!multistart)
        return;
    for (size_t k = 0; k < 2; k++) {
        observations_free(&multistart->islands[k].data);
        library_free(&multistart->expressions[k]);
        library_free(&multistart->monomials[k]);
    }
    for (size_t k = 0; k < MOST_THREADS; k++)
        local_search_free(multistart->searches[k]);
    for (size_t k = 0; k < MOST_RUNS; k++)
        free(multistart->results[k].items);
    free(multistart);
}

const struct island *multistart_best_island(const struct multistart *multistart)
{
    const struct island *first = &multistart->islands[0], *second = &multistart->islands[1];
    const struct candidate *a = archive_best(&first->archive), *b = archive_best(&second->archive);
    return b && (!a || b->score + second->offset < a->score + first->offset) ? second : first;
}

/* Idle inputs crowd a library, so a second pair is kept without those that the best form leaves out. */
static void restrict_libraries(struct multistart *multistart)
{
    const struct candidate *best = archive_best(&multistart_best_island(multistart)->archive);
    const index_list *columns = &multistart->expressions[1].used_inputs;
    bool *used = NEW(bool, multistart->grammar->inputs);
    size_t count = 0, shared = 0;
    for (uint32_t k = 0; best && k < best->form.count; k++)
        if (best->form.parts[k].op == OP_VARIABLE && !used[best->form.parts[k].column])
            used[best->form.parts[k].column] = true, count++;
    EACH (column, *columns)
        shared += used[*column];
    if (count && count < multistart->grammar->inputs && (shared < count || shared < columns->count))
        open_libraries(multistart, 1, used);
    free(used);
}

static void grow_library(void *data, size_t index, size_t worker)
{
    struct multistart *multistart = data;
    struct library *library =
        index % 2 ? &multistart->monomials[index / 2] : &multistart->expressions[index / 2];
    (void)worker;
    if (library->used_inputs.count)
        library_grow(library, 200 + (size_t)(multistart->work / 8 /
                                             (ATOM_WORK + 20 * (double)multistart->probe_rows)));
}

/* Of low energy, by a random margin, and the less likely the more it has been tried. */
static struct candidate *choose_start(struct multistart *multistart, struct island *island,
                                      double effective_rows)
{
    struct candidate *chosen = NULL;
    double least = INFINITY;
    EACH_ARCHIVED (candidate, &island->archive) {
        double noise = log(-log1p(-random_unit(&multistart->random)));
        double rank = local_search_energy(candidate, effective_rows, island->data.rows) +
                      2 * (log1p(candidate->visits) + noise);
        if (rank < least)
            least = rank, chosen = candidate;
    }
    return chosen;
}

static double log_uniform(struct random *random, double low, double high)
{
    return low * pow(high / low, random_unit(random));
}

static struct local_search_plan plan_run(struct multistart *multistart, double work)
{
    struct random *random = &multistart->random;
    size_t leader = (size_t)(multistart_best_island(multistart) - multistart->islands),
           restricted = multistart->expressions[1].used_inputs.count && !random_below(random, 3);
    struct island *island =
        &multistart->islands[random_below(random, 3) ? leader : multistart->island_count - 1 - leader];
    double rows = (double)island->data.rows,
           effective_rows = fmin(log_uniform(random, 4, 20 + rows / 2), rows);
    struct candidate *start =
        random_below(random, 3) ? choose_start(multistart, island, effective_rows) : NULL;
    const struct candidate *donor = choose_start(multistart, island, effective_rows);
    if (start)
        start->visits++;
    double full_scan_chance =
        0.4 * work / (PAIR_WORK * (double)multistart->expressions[restricted].atoms.count);
    struct local_search_plan plan = {island,
                                     &multistart->expressions[restricted],
                                     &multistart->monomials[restricted],
                                     start ? &start->form : NULL,
                                     donor ? &donor->form : NULL,
                                     effective_rows,
                                     .work = work,
                                     .context = &multistart->context};
    plan.temperature = log_uniform(random, 0.5, 4);
    plan.full_scan = random_unit(random) < fmin(full_scan_chance, 0.5);
    plan.seed = random_next(random);
    return plan;
}

static void execute_run(void *data, size_t index, size_t worker)
{
    struct multistart *multistart = data;
    multistart->results[index].count = 0;
    multistart->spent[index] = local_search_run(local_search_at(multistart, worker),
                                                &multistart->plans[index], &multistart->results[index]);
}

void multistart_round(struct multistart *multistart)
{
    long threads = multistart->context.threads;
    double work = fmin(SHORTEST_RUN + multistart->work / 200, LONGEST_RUN) *
                  (1 + (double)multistart->islands[0].data.rows / 200),
           before = multistart->work;
    size_t count = (size_t)fmin(16 + multistart->work / 2e7, MOST_RUNS);
    threads_each(threads, 4, grow_library, multistart);
    for (size_t k = 0; k < count; k++)
        multistart->plans[k] = plan_run(multistart, work);
    threads_each(threads, count, execute_run, multistart);
    for (size_t k = 0; k < count; k++) {
        multistart->work += multistart->spent[k];
        EACH (result, multistart->results[k])
            archive_offer(&multistart->islands[multistart->plans[k].island - multistart->islands].archive,
                          result);
    }
    for (size_t g = 0; multistart->island_count == 2 && g < 2; g++) {
        const struct candidate *best = archive_best(&multistart->islands[g].archive);
        if (best)
            migrate(multistart, &multistart->islands[1 - g], &best->form);
    }
    if (ilogb(multistart->work) > ilogb(before + 1))
        restrict_libraries(multistart);
}
