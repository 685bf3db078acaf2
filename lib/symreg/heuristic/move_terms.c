/*
 * The moves that give one sum of a form, or a new one, the terms that suit it best: atoms of a library, or a
 * sinusoid.
 */
#include "base/interval.h"
#include "symreg/heuristic/local_search.h"
#include "symreg/least_squares/simd.h"

/* A sum that is being rebuilt. The columns are weighted, and the first are those of the terms that stay. */
struct subproblem {
    struct normal_form *form;
    uint32_t sum;
    size_t rows, count;
    struct desired desired;
    double target[PROBE_ROWS], columns[MOST_FREE * PROBE_ROWS];
};

enum { MOST_KEPT = MOST_FREE - 4, LONGEST_SERIES = 10 };

/*
 * A function that levels off can be inverted only if the term reaches beyond its desired values, so it is
 * scaled up.
 */
static void scale_to_envelope(struct local_search *search, struct normal_form *form, uint32_t term)
{
    const struct normal_form_tape *tape = local_search_probe(search, form);
    struct desired desired;
    double most = 0;
    backpropagate(&desired, tape, search->scorer->data, term);
    for (size_t i = 0; i < tape->rows; i++) {
        double ratio = desired.values[i] / tape->columns[term].value[i];
        most = isfinite(ratio) && fabs(ratio) > fabs(most) ? ratio : most;
    }
    form->parts[term].number = most * (1 + pow(1e-3, random_unit(&search->random)));
    form->parts[term].free = true;
}

/* Multiplies a term by s^p, f(s) or (1 +- f(s))^+-1, where the sum s is a constant for now; and returns s. */
static uint32_t open_factor(struct local_search *search, struct normal_form *form, uint32_t term)
{
    static const double EXPONENTS[] = {1, 1, -1, -1, -1, -1, 0.5, 0.5, -0.5, -0.5, 2, -2};
    enum op op = draw_chance(search, 0.4) ? local_search_draw_function(search) : OP_ADD;
    double exponent = op == OP_ADD ? EXPONENTS[draw_below(search, COUNT_OF(EXPONENTS))] : 1;
    double start = op == OP_ADD ? 1 : op == OP_LOG ? M_E : op == OP_EXP || op == OP_COS ? 0.1 : 0.8;
    bool shifted = op != OP_ADD && op != OP_LOG && draw_chance(search, 0.4);
    if ((shifted || op > OP_LOG) && !form->broken)
        scale_to_envelope(search, form, term);
    if (shifted) {
        double sign = draw_chance(search, 0.5) ? 1 : -1;
        uint32_t bracket = normal_form_add(form, term, part_factor(OP_ADD, -sign));
        normal_form_add(form, bracket, part_term(1, false));
        term = normal_form_add(form, bracket, part_term(sign, false));
    }
    uint32_t factor = normal_form_add(form, term, part_factor(op, exponent));
    normal_form_add(form, factor, part_term(start, true));

    return factor;
}

static uint32_t choose_sum(struct local_search *search, struct normal_form *form)
{
    double draw = random_unit(&search->random);
    if (draw < 0.25)
        return 0;
    uint32_t k = draw < 0.55 ? local_search_draw_part(search, form, part_is_sum) : 0;
    if (k)
        return k;
    k = draw < 0.65 ? local_search_draw_part(search, form, part_is_factor) : 0;
    if (k) {
        normal_form_enclose(form, k, OP_ADD);
        return k;
    }
    if (draw > 0.85)
        normal_form_apply(form, OP_ADD, 1);
    return open_factor(search, form, draw > 0.85 ? 1 : local_search_draw_part(search, form, part_is_term));
}

static double *add_column(struct subproblem *problem, const double *values)
{
    double *column = problem->columns + problem->count++ * problem->rows;
    EACH_LANE (i, problem->rows)
        AT(column, i) = AT(problem->desired.weight, i) * AT(values, i);
    return column;
}

/* Lets the free numbers outside the sum move too, to first order. */
static void activate_outer_slopes(struct local_search *search, const struct subproblem *problem)
{
    struct normal_form_tape *tape = search->scorer->tape;
    const struct part *parts = problem->form->parts;
    double slope[PROBE_ROWS];
    normal_form_tape_backward(tape, search->scorer->data->scale);
    for (uint32_t k = 1; k < problem->form->count; k++) {
        bool own = k > problem->sum ? tape->parent[k] == problem->sum
                                    : k == tape->parent[problem->sum] && parts[problem->sum].op <= OP_EXP;
        if (parts[k].free && !own && (k < problem->sum || k >= tape->end[problem->sum])) {
            normal_form_tape_slope(tape, k, slope);
            matching_pursuit_activate(&search->pursuit, slope);
        }
    }
}

/* Cuts each term with the given chance, and starts the pursuit of others. */
static bool open_subproblem(struct local_search *search, struct subproblem *problem,
                            const struct library *library, double chance)
{
    struct normal_form *form = problem->form;
    struct matching_pursuit *pursuit = &search->pursuit;
    if (form->broken || normal_form_children(form, problem->sum) > MOST_KEPT)
        return false;
    const struct normal_form_tape *tape = local_search_probe(search, form);
    problem->rows = tape->rows, problem->count = 0;
    backpropagate(&problem->desired, tape, search->scorer->data, problem->sum);
    EACH_LANE (i, problem->rows)
        AT(problem->target, i) = AT(problem->desired.weight, i) * AT(problem->desired.values, i);
    matching_pursuit_start(pursuit, library, problem->desired.weight, problem->target);
    if (library->grammar->has_units)
        pursuit->dimension = problem->sum ? grammar_dimension(library->grammar, form, problem->sum + 1)
                                          : library->grammar->target_dimension;

    uint32_t cuts[NORMAL_FORM_CAPACITY], cut_count = 0;
    EACH_CHILD (term, form, problem->sum) {
        if (draw_chance(search, chance))
            cuts[cut_count++] = term;
        else
            matching_pursuit_activate(pursuit, add_column(problem, tape->columns[term].value));
    }
    if (problem->sum && draw_chance(search, 0.5))
        activate_outer_slopes(search, problem);
    while (cut_count)
        normal_form_cut(form, cuts[--cut_count]);
    return true;
}

/* Fits the columns, and copies the form with the coefficients of the terms that are in it. */
static bool fit_subproblem(const struct subproblem *problem, struct quadratic_model *fit,
                           struct normal_form *form)
{
    if (!quadratic_model_fit(fit, problem->columns, problem->count, problem->target, problem->rows))
        return false;
    normal_form_copy(form, problem->form);
    size_t p = 0;
    EACH_CHILD (term, form, problem->sum)
        form->parts[term].number = fit->at[p++], form->parts[term].free = true;
    if (problem->sum && form->parts[problem->sum].op > OP_ADD)
        form->parts[normal_form_parent(form, problem->sum)].free = true;
    return true;
}

static void offer_atoms(struct local_search *search, struct subproblem *problem, const uint32_t *atoms,
                        size_t count)
{
    const struct library *library = search->pursuit.library;
    size_t kept = problem->count;
    double values[PROBE_ROWS];
    struct quadratic_model fit;
    struct normal_form form;
    for (size_t k = 0; k < count; k++) {
        library_values(library, atoms[k], values);
        add_column(problem, values);
    }
    if (fit_subproblem(problem, &fit, &form)) {
        for (size_t k = 0; k < count; k++)
            library_multiply(library, atoms[k], part_factor(OP_ADD, 1), &form,
                             normal_form_add(&form, problem->sum, part_term(fit.at[kept + k], true)));
        local_search_offer(search, &form, false);
    }
    problem->count = kept;
}

/* One of the first atoms, and mostly of the very first. */
static uint32_t cheap_atom(struct local_search *search, const struct library *library)
{
    double most = fmin((double)library->atoms.count, 20.0 * (double)library->used_inputs.count);
    return (uint32_t)pow(most, random_unit(&search->random)) % (uint32_t)library->atoms.count;
}

/* A first term to add before the pursuit, so that three can come at once: a constant, or a good one alone. */
static uint32_t choose_first(struct local_search *search)
{
    struct matching_pursuit *pursuit = &search->pursuit;
    struct matches matches = {.wanted = 1 + draw_below(search, MOST_MATCHES)};
    if (draw_chance(search, 0.5))
        matching_pursuit_singles(pursuit, &pursuit->library->terms,
                                 MIN(local_search_draw_scan_size(search), 4096), &matches);
    return matches.count ? matches.items[matches.count - 1].atoms[0] : 0;
}

static void activate_atom(struct matching_pursuit *pursuit, const struct subproblem *problem, uint32_t atom)
{
    double column[PROBE_ROWS];
    library_values(pursuit->library, atom, column);
    EACH_LANE (i, problem->rows)
        AT(column, i) *= AT(problem->desired.weight, i);
    matching_pursuit_activate(pursuit, column);
}

/*
 * Many terms: each in turn is chosen to suit the others, and then chosen again. Rounding drops the spare
 * ones.
 */
static void offer_series(struct local_search *search, struct subproblem *problem)
{
    struct matching_pursuit *pursuit = &search->pursuit;
    uint32_t atoms[LONGEST_SERIES] = {0};
    size_t active = pursuit->active, wanted = 4 + draw_below(search, LONGEST_SERIES - 3), count = 1,
           reach = MIN(local_search_draw_scan_size(search), 20000);
    for (size_t turn = 1; turn < 3 * wanted; turn++) {
        struct matches matches = {.wanted = 1};
        size_t place = turn % wanted;
        pursuit->active = active;
        for (size_t k = 0; k < count; k++)
            if (k != place)
                activate_atom(pursuit, problem, atoms[k]);
        matching_pursuit_singles(pursuit, &pursuit->library->terms, 4 * reach, &matches);
        if (!matches.count && place == count)
            break;
        if (matches.count)
            atoms[place] = matches.items[0].atoms[0];
        count = MAX(count, place + 1);
    }
    offer_atoms(search, problem, atoms, count);
}

void move_terms(struct local_search *search, struct normal_form *form)
{
    static const double CUT_CHANCES[] = {0, 0, 0.3, 0.5, 1, 1};
    const struct library *library =
        draw_chance(search, 0.5) ? search->plan->monomials : search->plan->expressions;
    struct matching_pursuit *pursuit = &search->pursuit;
    struct subproblem problem;
    problem.form = form, problem.sum = choose_sum(search, form);
    if (!open_subproblem(search, &problem, library, CUT_CHANCES[draw_below(search, COUNT_OF(CUT_CHANCES))]))
        return;

    if (problem.rows >= 16 && !problem.count && draw_chance(search, 0.15)) {
        offer_series(search, &problem);
        return;
    }
    uint32_t atoms[3];
    size_t first = draw_chance(search, 0.3);
    if (first)
        activate_atom(pursuit, &problem, atoms[0] = choose_first(search));
    struct matches matches = {.wanted = search->full_scan ? MOST_MATCHES : 3};
    if (draw_chance(search, search->full_scan ? 0.8 : 0.35))
        matching_pursuit_pairs(pursuit, &library->terms, local_search_draw_scan_size(search), &search->random,
                               &matches);
    else
        matching_pursuit_singles(pursuit, &library->terms, local_search_draw_scan_size(search), &matches);
    EACH (match, matches) {
        memcpy(atoms + first, match->atoms, sizeof match->atoms);
        offer_atoms(search, &problem, atoms, first + 1 + (match->atoms[1] != NONE));
    }
}

/* Adds the columns amplitude * sin(frequency * time) and amplitude * cos(frequency * time). */
static void add_sinusoid_columns(struct subproblem *problem, const double *amplitude, const double *time,
                                 double frequency)
{
    double angle[PROBE_ROWS], values[PROBE_ROWS];
    EACH_LANE (i, problem->rows)
        AT(angle, i) = frequency * AT(time, i);
    for (enum op op = OP_SIN; op <= OP_COS; op++) {
        simd_apply(op, values, angle, problem->rows);
        EACH_LANE (i, problem->rows)
            AT(values, i) *= AT(amplitude, i);
        add_column(problem, values);
    }
}

/* The peak of the periodogram, up to as many turns as the rows can tell apart. */
static double best_frequency(struct local_search *search, struct subproblem *problem, const double *amplitude,
                             const double *time)
{
    double best = 0, most = 0, *target = search->pursuit.target;
    size_t rows = problem->rows, active = search->pursuit.active, steps = 8 + draw_below(search, 2 * rows);
    double span = interval_width(interval_around(time, rows));
    for (size_t k = 0; k < active; k++)
        simd_project_off(target, search->pursuit.axes + k * rows, rows);
    for (size_t step = 1; step <= steps; step++) {
        double frequency = 1.2 * (double)step / span, *axes = search->pursuit.axes, power = 0;
        add_sinusoid_columns(problem, amplitude, time, frequency);
        problem->count -= 2;
        memcpy(axes + active * rows, problem->columns + problem->count * rows, 2 * rows * sizeof *axes);
        for (size_t k = active; k < active + 2 && simd_orthonormalise(axes + k * rows, axes, k, rows); k++)
            power += pow(simd_dot(axes + k * rows, target, rows), 2);
        if (power > most)
            most = power, best = frequency;
    }
    search->scorer->work += (double)(steps * (rows + 10) * (8 + active));
    return best;
}

void move_sinusoid(struct local_search *search, struct normal_form *form)
{
    const struct library *library = search->plan->monomials;
    uint32_t term = local_search_draw_part(search, form, part_is_term),
             time_atom = cheap_atom(search, library);
    double amplitude[PROBE_ROWS], time[PROBE_ROWS];
    struct normal_form envelope, changed;
    struct quadratic_model fit;
    struct subproblem problem;
    normal_form_extract(&envelope, form, term);
    for (uint32_t k = envelope.count; k-- > 2;)
        if (envelope.parts[k].depth == 2 &&
            (envelope.parts[k].op == OP_SIN || envelope.parts[k].op == OP_COS) && draw_chance(search, 0.7))
            normal_form_cut(&envelope, k);
    if (draw_chance(search, 0.5)) {
        normal_form_start(&envelope, 1, false);
        if (draw_chance(search, 0.5))
            library_multiply(library, cheap_atom(search, library), part_factor(OP_ADD, 1), &envelope, 1);
    }
    const struct normal_form_tape *tape = local_search_probe(search, &envelope);
    memcpy(amplitude, tape->columns[1].value, tape->rows * sizeof *amplitude);
    library_values(library, time_atom, time);
    problem.form = form, problem.sum = normal_form_parent(form, term);
    if (!open_subproblem(search, &problem, library, draw_chance(search, 0.5) ? 0 : 0.5))
        return;

    double frequency = best_frequency(search, &problem, amplitude, time);
    add_sinusoid_columns(&problem, amplitude, time, frequency);
    if (!isnormal(frequency) || !fit_subproblem(&problem, &fit, &changed))
        return;
    double sine = fit.at[problem.count - 2], cosine = fit.at[problem.count - 1];
    bool has_sine = op_in(library->grammar->ops, OP_SIN);
    term = normal_form_graft(&changed, problem.sum, &envelope, 1);
    changed.parts[term].number = hypot(sine, cosine), changed.parts[term].free = true;
    uint32_t sinusoid = normal_form_add(&changed, term, part_factor(has_sine ? OP_SIN : OP_COS, 1));
    normal_form_add(&changed, sinusoid, part_term(atan2(cosine, sine) - (has_sine ? 0 : M_PI_2), true));
    library_multiply(library, time_atom, part_factor(OP_ADD, 1), &changed,
                     normal_form_add(&changed, sinusoid, part_term(frequency, true)));
    local_search_offer(search, &changed, true);
}
