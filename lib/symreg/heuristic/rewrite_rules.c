#include "symreg/heuristic/rewrite_rules.h"

#include "symreg/heuristic/round_constants.h"
#include "symreg/normal_form/simplify.h"

static const double MOST_WORK = 5e6;

/* (a + b)^p = f^(-q p) (f^q a + f^q b)^p, where f is part 2 of `factor`. */
static void multiply_through(struct nest *nest, uint32_t bracket, struct nest *factor, double exponent)
{
    struct part *power = &factor->parts[2];
    power->number = 1;
    part_scale(power, exponent, false);
    for (uint32_t term = bracket + 1; !nest->broken && term < nest_end(nest, bracket);
         term = nest_end(nest, term))
        nest_graft(nest, term, factor, 2);
    part_scale(power, -nest->parts[bracket].number, false);
    nest_graft(nest, nest_parent(nest, bracket), factor, 2);
}

static bool can_pass(const struct nest *nest, uint32_t factor, uint32_t bracket,
                     const struct grammar *grammar)
{
    return !nest->parts[factor].free && !nest->parts[bracket].free &&
           (part_is_whole(&nest->parts[bracket]) || tidy_is_positive(nest, factor, grammar));
}

/* Takes factor k out of the whole of its sum. */
static bool take_out(struct nest *nest, uint32_t k, const struct grammar *grammar)
{
    uint32_t sum = nest_parent(nest, nest_parent(nest, k));
    struct nest factor;
    if (!sum || nest->parts[sum].op != OP_ADD || !can_pass(nest, k, sum, grammar))
        return false;
    nest_extract(&factor, nest, k);
    multiply_through(nest, sum, &factor, -nest->parts[k].number);
    return true;
}

static bool has_factor(const struct nest *nest, uint32_t term, uint64_t hash, double exponent)
{
    EACH_CHILD (factor, nest, term)
        if (nest->parts[factor].number * exponent > 0 && nest_hash(nest, factor, true) == hash)
            return true;
    return false;
}

/* Puts the terms that share factor k, or the size of coefficient k, in a bracket with that outside. */
static bool gather(struct nest *nest, uint32_t k)
{
    struct part part = nest->parts[k];
    bool term = part_is_term(&part);
    uint32_t sum = nest_parent(nest, term ? k : nest_parent(nest, k)), count = 0;
    uint64_t hash = nest_hash(nest, k, true);
    struct nest factor, group;
    if (part.free && !term)
        return false;
    nest_extract(&factor, nest, k);
    nest_start(&group, 1, false);
    group.count = 1;
    for (uint32_t other = sum + 1; other < nest_end(nest, sum);) {
        if (term ? fabs(fabs(nest->parts[other].number / part.number) - 1) > 0.02
                 : !has_factor(nest, other, hash, part.number)) {
            other = nest_end(nest, other);
            continue;
        }
        struct part *moved = &group.parts[nest_graft(&group, 0, nest, other)];
        if (term)
            *moved = (struct part){OP_MUL, moved->depth, .number = moved->number * part.number > 0 ? 1 : -1};
        nest_cut(nest, other);
        count++;
    }
    uint32_t gathered = nest_add_multiple(nest, sum, term ? part : part_term(1, false), &group);
    if (!term && !nest->broken)
        multiply_through(nest, gathered + 1, &factor, -part.number);
    return count > 1;
}

/* Takes factor k into the first other bracket of its term. */
static bool take_in(struct nest *nest, uint32_t k, const struct grammar *grammar)
{
    struct nest factor;
    EACH_CHILD (bracket, nest, nest_parent(nest, k)) {
        if (bracket == k || nest->parts[bracket].op != OP_ADD || !can_pass(nest, k, bracket, grammar))
            continue;
        nest_extract(&factor, nest, k);
        multiply_through(nest, bracket, &factor, nest->parts[k].number / nest->parts[bracket].number);
        return true;
    }
    return false;
}

/* Takes the coefficient outside bracket k into it. */
static bool absorb_coefficient(struct nest *nest, uint32_t k)
{
    struct part *outside = &nest->parts[nest_parent(nest, k)];
    if (nest->parts[k].op != OP_ADD || nest->parts[k].free || fabs(outside->number) == 1)
        return false;
    EACH_CHILD (term, nest, k)
        part_scale(&nest->parts[term], pow(fabs(outside->number), 1 / nest->parts[k].number), outside->free);
    outside->number = copysign(1, outside->number);
    outside->free = false;
    return true;
}

/* (a - b)^p = (-1)^p (b - a)^p, and log(c a^q)^p = (-1)^p log(a^-q / c)^p. */
static bool turn_over(struct nest *nest, uint32_t k)
{
    struct part *part = &nest->parts[k];
    if (!part_is_whole(part) || !(part->op == OP_ADD || (part->op == OP_LOG && nest_children(nest, k) == 1)))
        return false;
    if (part->op == OP_LOG)
        part_scale(&part[1], 1 / (part[1].number * part[1].number), false);
    EACH_CHILD (child, nest, part->op == OP_LOG ? k + 1 : k)
        nest->parts[child].number *= -1;
    nest->parts[nest_parent(nest, k)].number *= pow(-1, part->number);
    return true;
}

/*
 * cos(s)^2 and sin(s)^2 are (1 +- cos(2 s)) / 2. The numbers are freed, so that they can merge with others.
 */
static bool double_angle(struct nest *nest, uint32_t k)
{
    double sign = nest->parts[k].op == OP_COS ? 1 : -1;
    if (nest->parts[k].free || fmod(nest->parts[k].number, 2) != 0)
        return false;
    EACH_CHILD (term, nest, k)
        part_scale(&nest->parts[term], 2, true);
    nest->parts[k].op = OP_COS;
    nest->parts[k].number /= 2;
    nest_enclose(nest, k, OP_ADD);
    nest->parts[k + 1].number = sign / 2;
    nest->parts[k + 1].free = true;
    nest_add(nest, k, part_term(0.5, true));
    return true;
}

bool rewrite_at(struct nest *nest, uint32_t k, unsigned rule, const struct grammar *grammar)
{
    if (rule == 0)
        return gather(nest, k);
    if (part_is_term(&nest->parts[k]))
        return rule == 1 && tidy_divide_through(nest, k);
    if (rule == 3 && (nest->parts[k].op == OP_SIN || nest->parts[k].op == OP_COS))
        return double_angle(nest, k);
    return rule == 1   ? take_out(nest, k, grammar)
           : rule == 2 ? take_in(nest, k, grammar)
           : rule == 3 ? absorb_coefficient(nest, k)
                       : turn_over(nest, k);
}

static bool simplify_once(struct scorer *scorer, struct candidate *candidate, double most_work)
{
    struct candidate trial;
    for (uint32_t k = 1; k < candidate->nest.count && scorer->work < most_work; k++)
        for (unsigned rule = 0; rule < REWRITE_RULES; rule++) {
            nest_copy(&trial.nest, &candidate->nest);
            scorer->work += 100;
            if (!rewrite_at(&trial.nest, k, rule, scorer->grammar))
                continue;
            scorer->work += 100.0 * trial.nest.count;
            if (tidy_nest(&trial.nest, scorer->grammar) &&
                candidate_complexity(scorer->grammar, &trial.nest) <
                    candidate->complexity + (rule == 3 ? 8 : -0.01) &&
                scorer_fit(scorer, &trial, 10, 0) && snap_numbers(scorer, &trial) &&
                trial.score < candidate->score - 0.01) {
                candidate_copy(candidate, &trial);
                return true;
            }
        }
    return false;
}

void rewrite_simplify(struct scorer *scorer, struct candidate *candidate)
{
    double most_work = scorer->work + MOST_WORK;
    while (simplify_once(scorer, candidate, most_work))
        continue;
}
