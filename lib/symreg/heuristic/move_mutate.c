/* Small blind changes. Each edit is of one factor, and is false if it does not apply there. */
#include "symreg/least_squares/simd.h"
#include "symreg/heuristic/rewrite_rules.h"
#include "symreg/heuristic/local_search.h"

static uint32_t any_input(struct walker *walker)
{
    const index_list *columns = &walker->plan->expressions->columns;
    return columns->items[walk_below(walker, columns->count)];
}

static double any_sign(struct walker *walker)
{
    return walk_chance(walker, 0.5) ? 1 : -1;
}

static bool drop_factor(struct walker *walker, struct nest *nest, uint32_t k)
{
    if (part_is_sum(&nest->parts[k]) && nest->parts[k].op != OP_ADD && walk_chance(walker, 0.5))
        nest->parts[k].op = OP_ADD;
    else
        nest_cut(nest, k);
    return true;
}

static bool change_exponent(struct walker *walker, struct nest *nest, uint32_t k)
{
    struct part *part = &nest->parts[k];
    uint32_t kind = walk_below(walker, 6);
    double number = round(2 * part->number) / 2;
    part->free = kind < 2;
    if (!part->free)
        part->number = kind == 2   ? -number
                       : kind == 3 ? number * exp2(any_sign(walker))
                                   : number + any_sign(walker);
    return true;
}

/* An input of the factor becomes another. */
static bool change_input(struct walker *walker, struct nest *nest, uint32_t k)
{
    uint32_t end = nest_end(nest, k), from = nest->parts[end - 1].column, to = any_input(walker);
    for (; k < end; k++)
        if (nest->parts[k].op == OP_VARIABLE && nest->parts[k].column == from)
            nest->parts[k].column = to;
    return from != to;
}

static bool add_input(struct walker *walker, struct nest *nest, uint32_t k)
{
    nest_add(nest, nest_parent(nest, k), part_variable(any_input(walker), any_sign(walker)));
    return true;
}

static double size_of(struct walker *walker, const struct nest *nest, uint32_t k)
{
    const struct nest_tape *tape = walk_probe(walker, nest);
    return lanes_largest(tape->columns[k].base, tape->rows);
}

/* f^p becomes function(c f)^p, or g(s)^p becomes function(s)^p. */
static bool apply_function(struct walker *walker, struct nest *nest, uint32_t k)
{
    enum op op = walk_function(walker);
    if (part_is_sum(&nest->parts[k]) && walk_chance(walker, 0.6)) {
        nest->parts[k].op = (uint8_t)op;
        return true;
    }
    double scale = walk_chance(walker, 0.3) ? 1 : 3 * random_unit(&walker->random) / size_of(walker, nest, k);
    nest_enclose(nest, k, op);
    nest->parts[k + 1].number = op == OP_EXP ? any_sign(walker) * scale : scale;
    nest->parts[k + 1].free = true;
    return true;
}

/* f^p becomes (f + c)^p or (f + c x)^p, and then perhaps its square. */
static bool shift_factor(struct walker *walker, struct nest *nest, uint32_t k)
{
    bool by_input = walk_chance(walker, 0.4);
    double shift =
        any_sign(walker) * (by_input ? 1 : random_unit(&walker->random) * size_of(walker, nest, k));
    nest_enclose(nest, k, OP_ADD);
    uint32_t term = nest_add(nest, k, part_term(shift, true));
    if (by_input)
        nest_add(nest, term, part_variable(any_input(walker), 1));
    if (walk_chance(walker, 0.2))
        nest->parts[k].number *= 2;
    return true;
}

/* A factor of the donor's, or of the nest's own, joins factor k or takes its place. */
static bool borrow_factor(struct walker *walker, struct nest *nest, uint32_t k)
{
    const struct nest *donor =
        walker->plan->donor && walk_chance(walker, 0.5) ? walker->plan->donor : &walker->current.nest;
    uint32_t term = nest_parent(nest, k), from = walk_choose(walker, donor, part_is_sum);
    if (!from)
        return false;
    if (walk_chance(walker, 0.5))
        nest_cut(nest, k);
    uint32_t copy = nest_graft(nest, term, donor, from);
    if (nest->broken)
        return false;
    nest->parts[copy].number *= walk_chance(walker, 0.3) ? -1 : 1;
    return walk_chance(walker, 0.7) || change_input(walker, nest, copy);
}

/* After an edit, the term's coefficient is set to keep its size. */
static void edit_factor(struct walker *walker, struct nest *nest)
{
    static bool (*const EDITS[])(struct walker *, struct nest *,
                                 uint32_t) = {drop_factor, change_exponent, change_exponent, change_input,
                                              add_input,   apply_function,  shift_factor,    borrow_factor};
    uint32_t k = walk_choose(walker, nest, part_is_factor), term = nest_parent(nest, k);
    double before[PROBE_ROWS];
    if (!k)
        return;
    const struct nest_tape *tape = walk_probe(walker, nest);
    memcpy(before, tape->columns[term].value, tape->rows * sizeof *before);
    if (!EDITS[walk_below(walker, COUNT_OF(EDITS))](walker, nest, k) || nest->broken)
        return;
    const double *after = walk_probe(walker, nest)->columns[term].value;
    double ratio = sqrt(lanes_dot(before, before, tape->rows) / lanes_dot(after, after, tape->rows));
    part_scale(&nest->parts[term], copysign(ratio, lanes_dot(before, after, tape->rows)), true);
    nest->parts[1].free = true;
    walk_offer(walker, nest, false);
}

/* Frees every coefficient, and perhaps shakes those inside. */
static void loosen(struct walker *walker, struct nest *nest, double shake)
{
    for (uint32_t k = 1; k < nest->count; k++) {
        struct part *part = &nest->parts[k];
        if (part->free && part->depth > 1)
            part->number *= exp(shake * (2 * random_unit(&walker->random) - 1)) *
                            (walk_chance(walker, shake / 10) ? -1 : 1);
        part->free |= part_is_term(part);
    }
}

void move_edit(struct walker *walker, struct nest *nest)
{
    double draw = random_unit(&walker->random);
    uint32_t k = 1 + walk_below(walker, nest->count - 1);
    if (draw < 0.65) {
        edit_factor(walker, nest);
    } else if (draw < 0.8) {
        nest_cut(nest, walk_choose(walker, nest, part_is_term));
        loosen(walker, nest, 0);
        walk_offer(walker, nest, false);
    } else if (draw < 0.85) {
        loosen(walker, nest, 2 * random_unit(&walker->random));
        walk_offer(walker, nest, true);
    } else if (rewrite_at(nest, k, walk_below(walker, REWRITE_RULES), walker->scorer->grammar)) {
        walk_offer(walker, nest, false);
    }
}
