/*
 * Random mutations and crossover, as in genetic programming. Each mutation is of one factor, and is false if
 * it does not apply there.
 */
#include "symreg/heuristic/local_search.h"
#include "symreg/heuristic/rewrite_rules.h"
#include "symreg/least_squares/simd.h"

static uint32_t random_input(struct local_search *search)
{
    const index_list *columns = &search->plan->expressions->used_inputs;
    return columns->items[draw_below(search, columns->count)];
}

static double random_sign(struct local_search *search)
{
    return draw_chance(search, 0.5) ? 1 : -1;
}

static bool drop_factor(struct local_search *search, struct normal_form *form, uint32_t k)
{
    if (part_is_sum(&form->parts[k]) && form->parts[k].op != OP_ADD && draw_chance(search, 0.5))
        form->parts[k].op = OP_ADD;
    else
        normal_form_cut(form, k);
    return true;
}

static bool change_exponent(struct local_search *search, struct normal_form *form, uint32_t k)
{
    struct part *part = &form->parts[k];
    uint32_t kind = draw_below(search, 6);
    double number = round(2 * part->number) / 2;
    part->free = kind < 2;
    if (!part->free)
        part->number = kind == 2   ? -number
                       : kind == 3 ? number * exp2(random_sign(search))
                                   : number + random_sign(search);
    return true;
}

/* An input of the factor becomes another. */
static bool change_input(struct local_search *search, struct normal_form *form, uint32_t k)
{
    uint32_t end = normal_form_end(form, k), from = form->parts[end - 1].column, to = random_input(search);
    for (; k < end; k++)
        if (form->parts[k].op == OP_VARIABLE && form->parts[k].column == from)
            form->parts[k].column = to;
    return from != to;
}

static bool add_input(struct local_search *search, struct normal_form *form, uint32_t k)
{
    normal_form_add(form, normal_form_parent(form, k),
                    part_variable(random_input(search), random_sign(search)));
    return true;
}

static double size_of(struct local_search *search, const struct normal_form *form, uint32_t k)
{
    const struct normal_form_tape *tape = local_search_probe(search, form);
    return simd_largest(tape->columns[k].base, tape->rows);
}

/* f^p becomes function(c f)^p, or g(s)^p becomes function(s)^p. */
static bool apply_function(struct local_search *search, struct normal_form *form, uint32_t k)
{
    enum op op = local_search_draw_function(search);
    if (part_is_sum(&form->parts[k]) && draw_chance(search, 0.6)) {
        form->parts[k].op = (uint8_t)op;
        return true;
    }
    double scale = draw_chance(search, 0.3) ? 1 : 3 * random_unit(&search->random) / size_of(search, form, k);
    normal_form_enclose(form, k, op);
    form->parts[k + 1].number = op == OP_EXP ? random_sign(search) * scale : scale;
    form->parts[k + 1].free = true;
    return true;
}

/* f^p becomes (f + c)^p or (f + c x)^p, and then perhaps its square. */
static bool shift_factor(struct local_search *search, struct normal_form *form, uint32_t k)
{
    bool by_input = draw_chance(search, 0.4);
    double shift =
        random_sign(search) * (by_input ? 1 : random_unit(&search->random) * size_of(search, form, k));
    normal_form_enclose(form, k, OP_ADD);
    uint32_t term = normal_form_add(form, k, part_term(shift, true));
    if (by_input)
        normal_form_add(form, term, part_variable(random_input(search), 1));
    if (draw_chance(search, 0.2))
        form->parts[k].number *= 2;
    return true;
}

/* A factor of the donor's, or of the form's own, joins factor k or takes its place. */
static bool cross_over(struct local_search *search, struct normal_form *form, uint32_t k)
{
    const struct normal_form *donor =
        search->plan->donor && draw_chance(search, 0.5) ? search->plan->donor : &search->current.form;
    uint32_t term = normal_form_parent(form, k), from = local_search_draw_part(search, donor, part_is_sum);
    if (!from)
        return false;
    if (draw_chance(search, 0.5))
        normal_form_cut(form, k);
    uint32_t copy = normal_form_graft(form, term, donor, from);
    if (form->broken)
        return false;
    form->parts[copy].number *= draw_chance(search, 0.3) ? -1 : 1;
    return draw_chance(search, 0.7) || change_input(search, form, copy);
}

/* After a mutation, the term's coefficient is set to keep its size. */
static void mutate_factor(struct local_search *search, struct normal_form *form)
{
    static bool (*const MUTATIONS[])(struct local_search *, struct normal_form *,
                                     uint32_t) = {drop_factor, change_exponent, change_exponent, change_input,
                                                  add_input,   apply_function,  shift_factor,    cross_over};
    uint32_t k = local_search_draw_part(search, form, part_is_factor), term = normal_form_parent(form, k);
    double before[PROBE_ROWS];
    if (!k)
        return;
    const struct normal_form_tape *tape = local_search_probe(search, form);
    memcpy(before, tape->columns[term].value, tape->rows * sizeof *before);
    if (!MUTATIONS[draw_below(search, COUNT_OF(MUTATIONS))](search, form, k) || form->broken)
        return;
    const double *after = local_search_probe(search, form)->columns[term].value;
    double ratio = sqrt(simd_dot(before, before, tape->rows) / simd_dot(after, after, tape->rows));
    part_scale(&form->parts[term], copysign(ratio, simd_dot(before, after, tape->rows)), true);
    form->parts[1].free = true;
    local_search_offer(search, form, false);
}

/* Frees every coefficient, and perhaps perturbs those inside. */
static void free_coefficients(struct local_search *search, struct normal_form *form, double perturbation)
{
    for (uint32_t k = 1; k < form->count; k++) {
        struct part *part = &form->parts[k];
        if (part->free && part->depth > 1)
            part->number *= exp(perturbation * (2 * random_unit(&search->random) - 1)) *
                            (draw_chance(search, perturbation / 10) ? -1 : 1);
        part->free |= part_is_term(part);
    }
}

void move_mutate(struct local_search *search, struct normal_form *form)
{
    double draw = random_unit(&search->random);
    uint32_t k = 1 + draw_below(search, form->count - 1);
    if (draw < 0.65) {
        mutate_factor(search, form);
    } else if (draw < 0.8) {
        normal_form_cut(form, local_search_draw_part(search, form, part_is_term));
        free_coefficients(search, form, 0);
        local_search_offer(search, form, false);
    } else if (draw < 0.85) {
        free_coefficients(search, form, 2 * random_unit(&search->random));
        local_search_offer(search, form, true);
    } else if (rewrite_rules_apply(form, k, draw_below(search, REWRITE_RULES), search->scorer->grammar)) {
        local_search_offer(search, form, false);
    }
}
