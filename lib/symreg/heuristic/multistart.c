#include "symreg/heuristic/multistart.h"

#include "symreg/heuristic/subsample.h"
#include "symreg/heuristic/round_constants.h"

/* The work of a walk, at first and at most. */
static const double SHORTEST_WALK = 1e5, LONGEST_WALK = 3e6;

/* About the work of making one atom, or of looking for pairs among atoms, for each. */
static const double ATOM_WORK = 1500, PAIR_WORK = 150;

/* Relative errors must be clearly likelier to be chosen. */
static const double RELATIVE_HANDICAP = 1;

static struct walker *walker_at(struct stage *stage, size_t worker)
{
    if (!stage->walkers[worker])
        stage->walkers[worker] = walker_new(stage->grammar);
    return stage->walkers[worker];
}

struct scorer *stage_scorer(struct stage *stage, size_t worker)
{
    return walker_at(stage, worker)->scorer;
}

static bool has_zero(const struct observations *data)
{
    for (size_t i = 0; data && i < data->rows; i++)
        if (!isfinite(1 / data->y[i]))
            return true;
    return false;
}

static void add_ground(struct stage *stage, size_t rows, bool relative)
{
    const struct regression *regression = stage->regression;
    struct walk_ground *ground = &stage->grounds[stage->ground_count++];
    ground->data = padded_sample(regression->data, rows, (uint64_t)regression->options->seed);
    ground->offset = padded_measure(&ground->data, relative, padded_unit(regression->data, relative)) +
                     (relative ? RELATIVE_HANDICAP : 0);
}

/* Returns the score of the nest there. */
static double adopt(struct stage *stage, struct walk_ground *ground, const struct nest *nest)
{
    struct scorer *scorer = stage_scorer(stage, 0);
    struct candidate copy;
    scorer->data = &ground->data;
    nest_copy(&copy.nest, nest);
    if (!scorer_fit(scorer, &copy, 30, 0))
        return INFINITY;
    if (snap_numbers(scorer, &copy))
        archive_offer(&ground->archive, &copy);
    return copy.score;
}

static void open_catalogues(struct stage *stage, size_t which, const bool *used)
{
    struct catalogue *both[] = {&stage->expressions[which], &stage->monomials[which]};
    for (size_t k = 0; k < COUNT_OF(both); k++) {
        catalogue_free(both[k]);
        *both[k] = (struct catalogue){stage->grammar, stage->grounds[0].data.x, stage->probe_rows,
                                      .monomials = k == 1};
        for (uint32_t j = 0; j < stage->grammar->inputs; j++)
            if (!used || used[j])
                PUSH(both[k]->columns, j);
    }
}

struct stage *stage_new(const struct regression *regression, const struct grammar *grammar, size_t rows,
                        size_t probe_rows, const struct stage *earlier)
{
    struct stage *stage = NEW(struct stage, 1);
    struct nest constant;
    stage->regression = regression, stage->grammar = grammar;
    stage->random.state = (uint64_t)regression->options->seed + (rows << 32) +
                          ((uint64_t)regression->options->sharding.shard.number << 44);
    stage->probe_rows = MIN(probe_rows, regression->data->rows);
    add_ground(stage, rows, regression->data->relative);
    if (regression->options->table.measure == MEASURE_AUTO && !has_zero(regression->data) &&
        !has_zero(regression->validation))
        add_ground(stage, rows, true);
    open_catalogues(stage, 0, NULL);
    nest_start(&constant, 1, true);
    for (size_t g = 0; g < stage->ground_count; g++) {
        stage->grounds[g].plain = adopt(stage, &stage->grounds[g], &constant);
        if (earlier)
            EACH_ARCHIVED (candidate, &earlier->grounds[g].archive)
                adopt(stage, &stage->grounds[g], &candidate->nest);
    }
    return stage;
}

void stage_free(struct stage *stage)
{
    if (!stage)
        return;
    for (size_t k = 0; k < 2; k++) {
        observations_free(&stage->grounds[k].data);
        catalogue_free(&stage->expressions[k]);
        catalogue_free(&stage->monomials[k]);
    }
    for (size_t k = 0; k < MOST_THREADS; k++)
        walker_free(stage->walkers[k]);
    for (size_t k = 0; k < MOST_WALKS; k++)
        free(stage->finds[k].items);
    free(stage);
}

const struct walk_ground *stage_leader(const struct stage *stage)
{
    const struct walk_ground *first = &stage->grounds[0], *second = &stage->grounds[1];
    const struct candidate *a = archive_best(&first->archive), *b = archive_best(&second->archive);
    return b && (!a || b->score + second->offset < a->score + first->offset) ? second : first;
}

/* Idle inputs crowd a catalogue, so a second pair is kept without those that the best nest leaves out. */
static void refocus(struct stage *stage)
{
    const struct candidate *best = archive_best(&stage_leader(stage)->archive);
    const index_list *columns = &stage->expressions[1].columns;
    bool *used = NEW(bool, stage->grammar->inputs);
    size_t count = 0, shared = 0;
    for (uint32_t k = 0; best && k < best->nest.count; k++)
        if (best->nest.parts[k].op == OP_VARIABLE && !used[best->nest.parts[k].column])
            used[best->nest.parts[k].column] = true, count++;
    EACH (column, *columns)
        shared += used[*column];
    if (count && count < stage->grammar->inputs && (shared < count || shared < columns->count))
        open_catalogues(stage, 1, used);
    free(used);
}

static void grow_catalogue(void *context, size_t index, size_t worker)
{
    struct stage *stage = context;
    struct catalogue *catalogue = index % 2 ? &stage->monomials[index / 2] : &stage->expressions[index / 2];
    (void)worker;
    if (catalogue->columns.count)
        catalogue_grow(catalogue,
                       200 + (size_t)(stage->work / 8 / (ATOM_WORK + 20 * (double)stage->probe_rows)));
}

/* Of low energy, by a random margin, and the less likely the more it has been tried. */
static struct candidate *choose_start(struct stage *stage, struct walk_ground *ground, double heed)
{
    struct candidate *chosen = NULL;
    double least = INFINITY;
    EACH_ARCHIVED (candidate, &ground->archive) {
        double luck = log(-log1p(-random_unit(&stage->random)));
        double rank = walk_energy(candidate, heed, ground->data.rows) + 2 * (log1p(candidate->visits) + luck);
        if (rank < least)
            least = rank, chosen = candidate;
    }
    return chosen;
}

static double log_uniform(struct random *random, double low, double high)
{
    return low * pow(high / low, random_unit(random));
}

static struct walk_plan plan_walk(struct stage *stage, double work)
{
    struct random *random = &stage->random;
    size_t leader = (size_t)(stage_leader(stage) - stage->grounds),
           focus = stage->expressions[1].columns.count && !random_below(random, 3);
    struct walk_ground *ground =
        &stage->grounds[random_below(random, 3) ? leader : stage->ground_count - 1 - leader];
    double rows = (double)ground->data.rows, heed = fmin(log_uniform(random, 4, 20 + rows / 2), rows);
    struct candidate *start = random_below(random, 3) ? choose_start(stage, ground, heed) : NULL;
    const struct candidate *donor = choose_start(stage, ground, heed);
    if (start)
        start->visits++;
    double boldness = 0.4 * work / (PAIR_WORK * (double)stage->expressions[focus].atoms.count);
    struct walk_plan plan = {ground,
                             &stage->expressions[focus],
                             &stage->monomials[focus],
                             start ? &start->nest : NULL,
                             donor ? &donor->nest : NULL,
                             heed,
                             .work = work,
                             .deadline = stage->deadline};
    plan.temperature = log_uniform(random, 0.5, 4);
    plan.bold = random_unit(random) < fmin(boldness, 0.5);
    plan.seed = random_next(random);
    return plan;
}

static void run_walk(void *context, size_t index, size_t worker)
{
    struct stage *stage = context;
    stage->finds[index].count = 0;
    stage->spent[index] = walk_run(walker_at(stage, worker), &stage->plans[index], &stage->finds[index]);
}

void stage_round(struct stage *stage)
{
    long threads = stage->regression->options->threads;
    double work = fmin(SHORTEST_WALK + stage->work / 200, LONGEST_WALK) *
                  (1 + (double)stage->grounds[0].data.rows / 200),
           before = stage->work;
    size_t count = (size_t)fmin(16 + stage->work / 2e7, MOST_WALKS);
    threads_each(threads, 4, grow_catalogue, stage);
    for (size_t k = 0; k < count; k++)
        stage->plans[k] = plan_walk(stage, work);
    threads_each(threads, count, run_walk, stage);
    for (size_t k = 0; k < count; k++) {
        stage->work += stage->spent[k];
        EACH (find, stage->finds[k])
            archive_offer(&stage->grounds[stage->plans[k].ground - stage->grounds].archive, find);
    }
    for (size_t g = 0; stage->ground_count == 2 && g < 2; g++) {
        const struct candidate *best = archive_best(&stage->grounds[g].archive);
        if (best)
            adopt(stage, &stage->grounds[1 - g], &best->nest);
    }
    if (ilogb(stage->work) > ilogb(before + 1))
        refocus(stage);
}
