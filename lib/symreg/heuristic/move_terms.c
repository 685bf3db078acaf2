/* Gives one sum of a nest, or a new one, the terms that suit it best: from a catalogue, or a wave. */
#include "base/interval.h"
#include "symreg/least_squares/simd.h"
#include "symreg/heuristic/local_search.h"

/* A sum that is being rebuilt. The columns are weighted, and the first are those of the terms that stay. */
struct site {
    struct nest *nest;
    uint32_t sum;
    size_t rows, count;
    struct aim aim;
    double target[PROBE_ROWS], columns[MOST_FREE * PROBE_ROWS];
};

enum { MOST_KEPT = MOST_FREE - 4, LONGEST_SERIES = 10 };

/* A function that levels off can be undone only if the term reaches beyond its aim, so scale it to. */
static void scale_to_envelope(struct walker *walker, struct nest *nest, uint32_t term)
{
    const struct nest_tape *tape = walk_probe(walker, nest);
    struct aim aim;
    double most = 0;
    aim_at(&aim, tape, walker->scorer->data, term);
    for (size_t i = 0; i < tape->rows; i++) {
        double ratio = aim.wanted[i] / tape->columns[term].value[i];
        most = isfinite(ratio) && fabs(ratio) > fabs(most) ? ratio : most;
    }
    nest->parts[term].number = most * (1 + pow(1e-3, random_unit(&walker->random)));
    nest->parts[term].free = true;
}

/* Multiplies a term by s^p, f(s) or (1 +- f(s))^+-1, where the sum s is a constant for now; and returns s. */
static uint32_t open_factor(struct walker *walker, struct nest *nest, uint32_t term)
{
    static const double EXPONENTS[] = {1, 1, -1, -1, -1, -1, 0.5, 0.5, -0.5, -0.5, 2, -2};
    enum op op = walk_chance(walker, 0.4) ? walk_function(walker) : OP_ADD;
    double exponent = op == OP_ADD ? EXPONENTS[walk_below(walker, COUNT_OF(EXPONENTS))] : 1;
    double start = op == OP_ADD ? 1 : op == OP_LOG ? M_E : op == OP_EXP || op == OP_COS ? 0.1 : 0.8;
    bool shifted = op != OP_ADD && op != OP_LOG && walk_chance(walker, 0.4);
    if ((shifted || op > OP_LOG) && !nest->broken)
        scale_to_envelope(walker, nest, term);
    if (shifted) {
        double sign = walk_chance(walker, 0.5) ? 1 : -1;
        uint32_t bracket = nest_add(nest, term, part_factor(OP_ADD, -sign));
        nest_add(nest, bracket, part_term(1, false));
        term = nest_add(nest, bracket, part_term(sign, false));
    }
    uint32_t factor = nest_add(nest, term, part_factor(op, exponent));
    nest_add(nest, factor, part_term(start, true));

    return factor;
}

static uint32_t choose_sum(struct walker *walker, struct nest *nest)
{
    double draw = random_unit(&walker->random);
    if (draw < 0.25)
        return 0;
    uint32_t k = draw < 0.55 ? walk_choose(walker, nest, part_is_sum) : 0;
    if (k)
        return k;
    k = draw < 0.65 ? walk_choose(walker, nest, part_is_factor) : 0;
    if (k) {
        nest_enclose(nest, k, OP_ADD);
        return k;
    }
    if (draw > 0.85)
        nest_apply(nest, OP_ADD, 1);
    return open_factor(walker, nest, draw > 0.85 ? 1 : walk_choose(walker, nest, part_is_term));
}

static double *add_column(struct site *site, const double *values)
{
    double *column = site->columns + site->count++ * site->rows;
    EACH_LANE (i, site->rows)
        AT(column, i) = AT(site->aim.weight, i) * AT(values, i);
    return column;
}

/* Lets the free numbers outside the sum move too, to first order. */
static void give_outer_slopes(struct walker *walker, const struct site *site)
{
    struct nest_tape *tape = walker->scorer->tape;
    const struct part *parts = site->nest->parts;
    double slope[PROBE_ROWS];
    nest_tape_backward(tape, walker->scorer->data->scale);
    for (uint32_t k = 1; k < site->nest->count; k++) {
        bool own = k > site->sum ? tape->parent[k] == site->sum
                                 : k == tape->parent[site->sum] && parts[site->sum].op <= OP_EXP;
        if (parts[k].free && !own && (k < site->sum || k >= tape->end[site->sum])) {
            nest_tape_slope(tape, k, slope);
            pursuit_give(&walker->pursuit, slope);
        }
    }
}

/* Cuts each term with the given chance, and starts the pursuit of others. */
static bool clear_site(struct walker *walker, struct site *site, const struct catalogue *catalogue,
                       double chance)
{
    struct nest *nest = site->nest;
    struct pursuit *pursuit = &walker->pursuit;
    if (nest->broken || nest_children(nest, site->sum) > MOST_KEPT)
        return false;
    const struct nest_tape *tape = walk_probe(walker, nest);
    site->rows = tape->rows, site->count = 0;
    aim_at(&site->aim, tape, walker->scorer->data, site->sum);
    EACH_LANE (i, site->rows)
        AT(site->target, i) = AT(site->aim.weight, i) * AT(site->aim.wanted, i);
    pursuit_start(pursuit, catalogue, site->aim.weight, site->target);
    if (catalogue->grammar->has_units)
        pursuit->dimension = site->sum ? grammar_dimension(catalogue->grammar, nest, site->sum + 1)
                                       : catalogue->grammar->target_dimension;

    uint32_t cuts[NEST_CAPACITY], cut_count = 0;
    EACH_CHILD (term, nest, site->sum) {
        if (walk_chance(walker, chance))
            cuts[cut_count++] = term;
        else
            pursuit_give(pursuit, add_column(site, tape->columns[term].value));
    }
    if (site->sum && walk_chance(walker, 0.5))
        give_outer_slopes(walker, site);
    while (cut_count)
        nest_cut(nest, cuts[--cut_count]);
    return true;
}

/* Fits the columns, and copies the nest with the coefficients of the terms that are in it. */
static bool fit_site(const struct site *site, struct quadratic *fit, struct nest *nest)
{
    if (!quadratic_fit(fit, site->columns, site->count, site->target, site->rows))
        return false;
    nest_copy(nest, site->nest);
    size_t p = 0;
    EACH_CHILD (term, nest, site->sum)
        nest->parts[term].number = fit->at[p++], nest->parts[term].free = true;
    if (site->sum && nest->parts[site->sum].op > OP_ADD)
        nest->parts[nest_parent(nest, site->sum)].free = true;
    return true;
}

static void offer_atoms(struct walker *walker, struct site *site, const uint32_t *atoms, size_t count)
{
    const struct catalogue *catalogue = walker->pursuit.catalogue;
    size_t kept = site->count;
    double values[PROBE_ROWS];
    struct quadratic fit;
    struct nest nest;
    for (size_t k = 0; k < count; k++) {
        catalogue_values(catalogue, atoms[k], values);
        add_column(site, values);
    }
    if (fit_site(site, &fit, &nest)) {
        for (size_t k = 0; k < count; k++)
            catalogue_multiply(catalogue, atoms[k], part_factor(OP_ADD, 1), &nest,
                               nest_add(&nest, site->sum, part_term(fit.at[kept + k], true)));
        walk_offer(walker, &nest, false);
    }
    site->count = kept;
}

/* One of the first atoms, and mostly of the very first. */
static uint32_t cheap_atom(struct walker *walker, const struct catalogue *catalogue)
{
    double most = fmin((double)catalogue->atoms.count, 20.0 * (double)catalogue->columns.count);
    return (uint32_t)pow(most, random_unit(&walker->random)) % (uint32_t)catalogue->atoms.count;
}

/* A first term to add before the pursuit, so that three can come at once: a constant, or a good one alone. */
static uint32_t choose_first(struct walker *walker)
{
    struct pursuit *pursuit = &walker->pursuit;
    struct picks picks = {.wanted = 1 + walk_below(walker, MOST_PICKS)};
    if (walk_chance(walker, 0.5))
        pursuit_singles(pursuit, &pursuit->catalogue->terms, MIN(walk_reach(walker), 4096), &picks);
    return picks.count ? picks.items[picks.count - 1].atoms[0] : 0;
}

static void give_atom(struct pursuit *pursuit, const struct site *site, uint32_t atom)
{
    double column[PROBE_ROWS];
    catalogue_values(pursuit->catalogue, atom, column);
    EACH_LANE (i, site->rows)
        AT(column, i) *= AT(site->aim.weight, i);
    pursuit_give(pursuit, column);
}

/* Many terms: each in turn is chosen to suit the others, and then chosen again. Snapping drops the spare
 * ones. */
static void offer_series(struct walker *walker, struct site *site)
{
    struct pursuit *pursuit = &walker->pursuit;
    uint32_t atoms[LONGEST_SERIES] = {0};
    size_t given = pursuit->given, wanted = 4 + walk_below(walker, LONGEST_SERIES - 3), count = 1,
           reach = MIN(walk_reach(walker), 20000);
    for (size_t turn = 1; turn < 3 * wanted; turn++) {
        struct picks picks = {.wanted = 1};
        size_t place = turn % wanted;
        pursuit->given = given;
        for (size_t k = 0; k < count; k++)
            if (k != place)
                give_atom(pursuit, site, atoms[k]);
        pursuit_singles(pursuit, &pursuit->catalogue->terms, 4 * reach, &picks);
        if (!picks.count && place == count)
            break;
        if (picks.count)
            atoms[place] = picks.items[0].atoms[0];
        count = MAX(count, place + 1);
    }
    offer_atoms(walker, site, atoms, count);
}

void move_terms(struct walker *walker, struct nest *nest)
{
    static const double CUT_CHANCES[] = {0, 0, 0.3, 0.5, 1, 1};
    const struct catalogue *catalogue =
        walk_chance(walker, 0.5) ? walker->plan->monomials : walker->plan->expressions;
    struct pursuit *pursuit = &walker->pursuit;
    struct site site;
    site.nest = nest, site.sum = choose_sum(walker, nest);
    if (!clear_site(walker, &site, catalogue, CUT_CHANCES[walk_below(walker, COUNT_OF(CUT_CHANCES))]))
        return;

    if (site.rows >= 16 && !site.count && walk_chance(walker, 0.15)) {
        offer_series(walker, &site);
        return;
    }
    uint32_t atoms[3];
    size_t first = walk_chance(walker, 0.3);
    if (first)
        give_atom(pursuit, &site, atoms[0] = choose_first(walker));
    struct picks picks = {.wanted = walker->bold ? MOST_PICKS : 3};
    if (walk_chance(walker, walker->bold ? 0.8 : 0.35))
        pursuit_pairs(pursuit, &catalogue->terms, walk_reach(walker), &walker->random, &picks);
    else
        pursuit_singles(pursuit, &catalogue->terms, walk_reach(walker), &picks);
    EACH (pick, picks) {
        memcpy(atoms + first, pick->atoms, sizeof pick->atoms);
        offer_atoms(walker, &site, atoms, first + 1 + (pick->atoms[1] != NONE));
    }
}

/* Adds the columns amplitude * sin(frequency * time) and amplitude * cos(frequency * time). */
static void add_wave_columns(struct site *site, const double *amplitude, const double *time, double frequency)
{
    double angle[PROBE_ROWS], values[PROBE_ROWS];
    EACH_LANE (i, site->rows)
        AT(angle, i) = frequency * AT(time, i);
    for (enum op op = OP_SIN; op <= OP_COS; op++) {
        lanes_apply(op, values, angle, site->rows);
        EACH_LANE (i, site->rows)
            AT(values, i) *= AT(amplitude, i);
        add_column(site, values);
    }
}

/* The peak of the periodogram, up to as many turns as the rows can tell apart. */
static double best_frequency(struct walker *walker, struct site *site, const double *amplitude,
                             const double *time)
{
    double best = 0, most = 0, *target = walker->pursuit.target;
    size_t rows = site->rows, given = walker->pursuit.given, steps = 8 + walk_below(walker, 2 * rows);
    double span = interval_width(interval_around(time, rows));
    for (size_t k = 0; k < given; k++)
        lanes_project_off(target, walker->pursuit.axes + k * rows, rows);
    for (size_t step = 1; step <= steps; step++) {
        double frequency = 1.2 * (double)step / span, *axes = walker->pursuit.axes, power = 0;
        add_wave_columns(site, amplitude, time, frequency);
        site->count -= 2;
        memcpy(axes + given * rows, site->columns + site->count * rows, 2 * rows * sizeof *axes);
        for (size_t k = given; k < given + 2 && lanes_orthonormalise(axes + k * rows, axes, k, rows); k++)
            power += pow(lanes_dot(axes + k * rows, target, rows), 2);
        if (power > most)
            most = power, best = frequency;
    }
    walker->scorer->work += (double)(steps * (rows + 10) * (8 + given));
    return best;
}

void move_wave(struct walker *walker, struct nest *nest)
{
    const struct catalogue *catalogue = walker->plan->monomials;
    uint32_t term = walk_choose(walker, nest, part_is_term), time_atom = cheap_atom(walker, catalogue);
    double amplitude[PROBE_ROWS], time[PROBE_ROWS];
    struct nest envelope, changed;
    struct quadratic fit;
    struct site site;
    nest_extract(&envelope, nest, term);
    for (uint32_t k = envelope.count; k-- > 2;)
        if (envelope.parts[k].depth == 2 &&
            (envelope.parts[k].op == OP_SIN || envelope.parts[k].op == OP_COS) && walk_chance(walker, 0.7))
            nest_cut(&envelope, k);
    if (walk_chance(walker, 0.5)) {
        nest_start(&envelope, 1, false);
        if (walk_chance(walker, 0.5))
            catalogue_multiply(catalogue, cheap_atom(walker, catalogue), part_factor(OP_ADD, 1), &envelope,
                               1);
    }
    const struct nest_tape *tape = walk_probe(walker, &envelope);
    memcpy(amplitude, tape->columns[1].value, tape->rows * sizeof *amplitude);
    catalogue_values(catalogue, time_atom, time);
    site.nest = nest, site.sum = nest_parent(nest, term);
    if (!clear_site(walker, &site, catalogue, walk_chance(walker, 0.5) ? 0 : 0.5))
        return;

    double frequency = best_frequency(walker, &site, amplitude, time);
    add_wave_columns(&site, amplitude, time, frequency);
    if (!isnormal(frequency) || !fit_site(&site, &fit, &changed))
        return;
    double sine = fit.at[site.count - 2], cosine = fit.at[site.count - 1];
    bool has_sine = op_in(catalogue->grammar->ops, OP_SIN);
    term = nest_graft(&changed, site.sum, &envelope, 1);
    changed.parts[term].number = hypot(sine, cosine), changed.parts[term].free = true;
    uint32_t wave = nest_add(&changed, term, part_factor(has_sine ? OP_SIN : OP_COS, 1));
    nest_add(&changed, wave, part_term(atan2(cosine, sine) - (has_sine ? 0 : M_PI_2), true));
    catalogue_multiply(catalogue, time_atom, part_factor(OP_ADD, 1), &changed,
                       nest_add(&changed, wave, part_term(frequency, true)));
    walk_offer(walker, &changed, true);
}
