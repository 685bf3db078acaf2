#include "search/box/bound_combinatorial.h"

#include "base/tolerance.h"

void bounder_init(struct bounder *bounder, const struct kernel *kernel, struct box *box,
                  const struct tuning *tuning)
{
    const struct forest *forest = box->forest;
    *bounder = (struct bounder){box, tuning, .profiles = NEW(struct loss_profile, forest->dimensions.count),
                                .starts = NEW(uint32_t, forest->tree_count + 1),
                                .unreached = NEW(uint32_t, forest->box_size)};
    lanes_init(&bounder->lanes, kernel, box);
    for (size_t d = 0; d < forest->dimensions.count; d++) {
        bounder->profiles[d].losses = NEW(struct loss, forest->dimensions.items[d].cells);
        bounder->profiles[d].children = NEW(struct child_losses, forest->dimensions.items[d].cells);
    }
}

void bounder_free(struct bounder *bounder)
{
    for (size_t d = 0; d < bounder->box->forest->dimensions.count; d++) {
        free(bounder->profiles[d].losses);
        free(bounder->profiles[d].children);
    }
    free(bounder->profiles);
    free(bounder->starts);
    free(bounder->unreached);
    lanes_free(&bounder->lanes);
}

static size_t filter_subsets(const struct box *box, uint32_t *leaves, size_t count)
{
    size_t kept = 0;
    for (size_t i = 0; i < count; i++) {
        bool meets = true;
        EACH_SUBSET (subset, box->forest, leaves[i])
            meets = meets && box_meets_subset(box, subset, 0);
        leaves[kept] = leaves[i];
        kept += meets;
    }
    return kept;
}

size_t bounder_filter(struct bounder *bounder, const uint32_t *from, size_t count, uint32_t *to)
{
    lanes_load(&bounder->lanes);
    count = bounder->lanes.kernel->filter(&bounder->lanes, from, count, to);
    return bounder->box->forest->subsets.count ? filter_subsets(bounder->box, to, count) : count;
}

/* The sum of the best leaves; minus infinity if a tree has lost them all. Notes where each tree starts. */
static double sum_best(const struct forest *forest, const uint32_t *leaves, const struct live *live,
                       uint32_t *starts)
{
    uint32_t trees = 0, last = NONE;
    for (uint32_t i = 0; i < live->count; i++) {
        uint32_t tree = forest->trees.items[leaves[i]];
        starts[trees] = i;
        trees += tree != last;
        last = tree;
    }
    starts[trees] = (uint32_t)live->count;
    if (trees < live->trees)
        return -INFINITY;
    double sum = live->constant;
    for (uint32_t t = 0; t < trees; t++)
        sum += forest->values.items[leaves[starts[t]]];
    return sum;
}

static const uint32_t *find_set(const struct forest *forest, uint32_t leaf, uint32_t dimension)
{
    EACH_SUBSET (subset, forest, leaf)
        if (subset->dimension == dimension)
            return subset_words(forest, subset);
    return NULL;
}

/* Charges the unreached cells within `set`, or all if that is NULL. Returns whether any are left. */
static bool charge_cells(struct bounder *bounder, uint32_t d, const uint32_t *set, struct loss loss)
{
    uint32_t left = 0;
    for (uint32_t i = 0; i < bounder->box->forest->dimensions.items[d].word_count; i++) {
        uint32_t bits = set ? bounder->unreached[i] & set[i] : bounder->unreached[i];
        left |= bounder->unreached[i] ^= bits;
        for (; bits; bits &= bits - 1) {
            struct loss *cell = &bounder->profiles[d].losses[i * WORD_BITS + (uint32_t)__builtin_ctz(bits)];
            *cell = (struct loss){cell->whole + loss.whole, cell->share + loss.share};
        }
    }
    return left;
}

static void profile_subset(struct bounder *bounder, const struct tree_view *tree, const struct subset *subset,
                           unsigned open)
{
    const struct forest *forest = bounder->box->forest;
    const struct dimension *dimension = &forest->dimensions.items[subset->dimension];
    const uint32_t *own = subset_words(forest, subset);
    for (uint32_t i = 0; i < dimension->word_count; i++)
        bounder->unreached[i] = bounder->box->words[dimension->first_word + i] & ~own[i];

    double best = forest->values.items[tree->leaves[0]], whole = 0;
    bool left = true;
    for (size_t i = 1; left; i++) {
        bool live = i < tree->count;
        whole = live ? best - forest->values.items[tree->leaves[i]] : tree->dead_loss;
        const uint32_t *set = live ? find_set(forest, tree->leaves[i], subset->dimension) : NULL;
        left = charge_cells(bounder, subset->dimension, set, (struct loss){whole, whole / open});
    }
    struct loss_profile *profile = &bounder->profiles[subset->dimension];
    if (whole > profile->set_loss && whole < bounder->gap)
        profile->set = own, profile->set_loss = whole;
}

/* Returns whether the tree varies within the box. */
static bool profile_tree(struct bounder *bounder, struct tree_view *tree)
{
    const struct box *box = bounder->box;
    const struct kernel *kernel = bounder->lanes.kernel;
    if (!box->forest->subsets.count)
        return kernel->profile(&bounder->lanes, tree);
    EACH_SUBSET (subset, box->forest, tree->leaves[0])
        tree->open_sets += box_meets_subset(box, subset, 1);
    unsigned open = kernel->profile(&bounder->lanes, tree) + tree->open_sets;
    EACH_SUBSET (subset, box->forest, tree->leaves[0])
        if (box_meets_subset(box, subset, 1))
            profile_subset(bounder, tree, subset, open);
    return open;
}

/* Profiles each tree, and drops the dead leaves and the constant trees. */
static void profile_trees(struct bounder *bounder, uint32_t *leaves, struct live *live)
{
    const double *values = bounder->box->forest->values.items;
    uint32_t trees = live->trees;
    live->count = live->trees = 0;
    for (uint32_t t = 0; t < trees; t++) {
        uint32_t start = bounder->starts[t], end = bounder->starts[t + 1];
        double best = values[leaves[start]];
        while (best - values[leaves[end - 1]] >= bounder->gap)
            end--;
        struct tree_view tree = {leaves + start, end - start, 0, 2 * bounder->gap};
        if (!profile_tree(bounder, &tree)) {
            live->constant += best;
            continue;
        }
        if (live->count < start)
            memmove(leaves + live->count, tree.leaves, tree.count * sizeof *leaves);
        live->count += tree.count;
        live->trees++;
    }
}

static void add_step(struct loss *sum, struct loss *step)
{
    *sum = (struct loss){sum->whole + step->whole, sum->share + step->share};
    *step = (struct loss){0, 0};
}

/* Turns the steps of an ordered dimension into losses, and clears them. */
static void sum_steps(struct bounder *bounder, size_t d)
{
    struct run run = box_run(bounder->box, d);
    uint32_t top = bounder->box->forest->dimensions.items[d].cells - 1;
    struct loss_profile *profile = &bounder->profiles[d];
    struct loss *up = bounder->lanes.steps[2 * d], *down = bounder->lanes.steps[2 * d + 1], sum = {0, 0};
    for (uint32_t cell = run.last + 1; cell-- > run.first;) {
        profile->losses[cell] = sum;
        add_step(&sum, &up[cell]);
    }
    sum = (struct loss){0, 0};
    for (uint32_t cell = run.first; cell <= run.last; cell++) {
        struct loss *loss = &profile->losses[cell];
        profile->children[cell] = (struct child_losses){loss->whole, sum.whole};
        *loss = (struct loss){loss->whole + sum.whole, loss->share + sum.share};
        add_step(&sum, &down[top - cell]);
    }
}

/* A cell cost depends on one dimension, so all of it is that dimension's share. */
static void add_cell_cost(struct bounder *bounder, size_t d, const double *cell_cost)
{
    struct loss_profile *profile = &bounder->profiles[d];
    double least = box_least(bounder->box, d, cell_cost);
    bool past_least = false;
    EACH_BOX_CELL (cell, bounder->box, d) {
        double cost = MIN(cell_cost[cell] - least, 2 * bounder->gap);
        past_least = past_least || cost == 0;
        profile->losses[cell].whole += cost;
        profile->losses[cell].share += cost;
        *(past_least ? &profile->children[cell].above : &profile->children[cell].below) += cost;
    }
}

static struct loss least_loss(const struct bounder *bounder, size_t d)
{
    const struct loss *losses = bounder->profiles[d].losses;
    struct loss least = {INFINITY, INFINITY};
    EACH_BOX_CELL (cell, bounder->box, d)
        least = (struct loss){MIN(least.whole, losses[cell].whole), MIN(least.share, losses[cell].share)};
    return least;
}

static double total_loss(const struct bounder *bounder, const struct loss_profile *profile, struct loss loss)
{
    return MAX(loss.whole, loss.share - profile->least_share + bounder->shares);
}

double bound_after(const struct bounder *bounder, const struct loss_profile *profile, struct loss loss)
{
    return bounder->best - MAX(total_loss(bounder, profile, loss) - LOSS_ROUNDING * bounder->gap, 0);
}

static bool is_dead(const struct bounder *bounder, size_t d, uint32_t cell)
{
    return total_loss(bounder, &bounder->profiles[d], bounder->profiles[d].losses[cell]) >= bounder->gap;
}

static bool trim_run(struct bounder *bounder, uint32_t d)
{
    struct run run = box_run(bounder->box, d);
    while (run.first <= run.last && is_dead(bounder, d, run.first))
        run.first++;
    if (run.first > run.last)
        return false;
    while (is_dead(bounder, d, run.last))
        run.last--;
    box_set_run(bounder->box, d, run);
    return true;
}

static bool trim_set(struct bounder *bounder, uint32_t d)
{
    const struct dimension *dimension = &bounder->box->forest->dimensions.items[d];
    uint32_t left = 0;
    for (uint32_t i = 0; i < dimension->word_count; i++) {
        uint32_t word = bounder->box->words[dimension->first_word + i];
        for (uint32_t bits = word; bits; bits &= bits - 1)
            if (is_dead(bounder, d, i * WORD_BITS + (uint32_t)__builtin_ctz(bits)))
                word ^= bits & -bits;
        box_set_word(bounder->box, dimension->first_word + i, word);
        left |= word;
    }
    return left;
}

bool bounder_trim(struct bounder *bounder)
{
    const struct forest *forest = bounder->box->forest;
    double loss = 0;
    bounder->shares = -bounder->credit;
    for (size_t d = 0; d < forest->dimensions.count; d++) {
        struct loss least = least_loss(bounder, d);
        bounder->profiles[d].least_share = least.share;
        bounder->shares += least.share;
        loss = MAX(loss, least.whole);
    }
    loss = MAX(loss, bounder->shares);
    bounder->bound = bounder->best - MAX(loss - LOSS_ROUNDING * bounder->gap, 0);
    bool alive = loss < bounder->gap;
    for (uint32_t d = 0; alive && d < forest->dimensions.count; d++)
        alive = d < forest->ordered ? trim_run(bounder, d) : trim_set(bounder, d);
    return alive;
}

/* Leaves are numbered tree by tree and best first, and all here relies on that order. */
static bool is_in_order(const uint32_t *leaves, size_t count)
{
    for (size_t i = 1; i < count; i++)
        if (leaves[i - 1] >= leaves[i])
            return false;
    return true;
}

bool bound_combinatorial(struct bounder *bounder, uint32_t *stack, struct live *live, size_t start,
                         struct target target)
{
    const struct forest *forest = bounder->box->forest;
    uint32_t *leaves = stack + start;
    live->count = bounder_filter(bounder, stack + live->start, live->count, leaves);
    live->start = start;
    INVARIANT(is_in_order(leaves, live->count));

    live->best = sum_best(forest, leaves, live, bounder->starts);
    bounder->best = live->best + target.most;
    bounder->gap = (live->best - target.cutoff) * (1 + LOSS_ROUNDING);
    bounder->credit = 0;
    if (!(bounder->gap > 0))
        return false;
    for (size_t d = forest->ordered; d < forest->dimensions.count; d++) {
        struct loss_profile *profile = &bounder->profiles[d];
        memset(profile->losses, 0, forest->dimensions.items[d].cells * sizeof *profile->losses);
        memset(profile->children, 0, forest->dimensions.items[d].cells * sizeof *profile->children);
        profile->set = NULL, profile->set_loss = 0;
    }
    profile_trees(bounder, leaves, live);
    for (size_t d = 0; d < forest->dimensions.count; d++) {
        if (d < forest->ordered)
            sum_steps(bounder, d);
        if (target.cell_cost && target.cell_cost[d])
            add_cell_cost(bounder, d, target.cell_cost[d]);
    }
    return bounder_trim(bounder);
}
