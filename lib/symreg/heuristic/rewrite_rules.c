#include "symreg/heuristic/rewrite_rules.h"

#include "symreg/heuristic/round_constants.h"
#include "symreg/normal_form/simplify.h"

static const double MOST_WORK = 5e6;

/* (a + b)^p = f^(-q p) (f^q a + f^q b)^p, where f is part 2 of `factor`. */
static void multiply_through(struct normal_form *form, uint32_t bracket, struct normal_form *factor,
                             double exponent)
{
    struct part *power = &factor->parts[2];
    power->number = 1;
    part_scale(power, exponent, false);
    for (uint32_t term = bracket + 1; !form->broken && term < normal_form_end(form, bracket);
         term = normal_form_end(form, term))
        normal_form_graft(form, term, factor, 2);
    part_scale(power, -form->parts[bracket].number, false);
    normal_form_graft(form, normal_form_parent(form, bracket), factor, 2);
}

static bool can_pass(const struct normal_form *form, uint32_t factor, uint32_t bracket,
                     const struct grammar *grammar)
{
    return !form->parts[factor].free && !form->parts[bracket].free &&
           (part_is_whole(&form->parts[bracket]) || part_is_positive(form, factor, grammar));
}

/* Takes factor k out of the whole of its sum. */
static bool factor_out(struct normal_form *form, uint32_t k, const struct grammar *grammar)
{
    uint32_t sum = normal_form_parent(form, normal_form_parent(form, k));
    struct normal_form factor;
    if (!sum || form->parts[sum].op != OP_ADD || !can_pass(form, k, sum, grammar))
        return false;
    normal_form_extract(&factor, form, k);
    multiply_through(form, sum, &factor, -form->parts[k].number);
    return true;
}

static bool has_factor(const struct normal_form *form, uint32_t term, uint64_t hash, double exponent)
{
    EACH_CHILD (factor, form, term)
        if (form->parts[factor].number * exponent > 0 && normal_form_hash(form, factor, true) == hash)
            return true;
    return false;
}

/* Puts the terms that share factor k, or the size of coefficient k, in a bracket with that outside. */
static bool collect_terms(struct normal_form *form, uint32_t k)
{
    struct part part = form->parts[k];
    bool term = part_is_term(&part);
    uint32_t sum = normal_form_parent(form, term ? k : normal_form_parent(form, k)), count = 0;
    uint64_t hash = normal_form_hash(form, k, true);
    struct normal_form factor, group;
    if (part.free && !term)
        return false;
    normal_form_extract(&factor, form, k);
    normal_form_start(&group, 1, false);
    group.count = 1;
    for (uint32_t other = sum + 1; other < normal_form_end(form, sum);) {
        if (term ? fabs(fabs(form->parts[other].number / part.number) - 1) > 0.02
                 : !has_factor(form, other, hash, part.number)) {
            other = normal_form_end(form, other);
            continue;
        }
        struct part *moved = &group.parts[normal_form_graft(&group, 0, form, other)];
        if (term)
            *moved = (struct part){OP_MUL, moved->depth, .number = moved->number * part.number > 0 ? 1 : -1};
        normal_form_cut(form, other);
        count++;
    }
    uint32_t gathered = normal_form_add_multiple(form, sum, term ? part : part_term(1, false), &group);
    if (!term && !form->broken)
        multiply_through(form, gathered + 1, &factor, -part.number);
    return count > 1;
}

/* Takes factor k into the first other bracket of its term. */
static bool distribute(struct normal_form *form, uint32_t k, const struct grammar *grammar)
{
    struct normal_form factor;
    EACH_CHILD (bracket, form, normal_form_parent(form, k)) {
        if (bracket == k || form->parts[bracket].op != OP_ADD || !can_pass(form, k, bracket, grammar))
            continue;
        normal_form_extract(&factor, form, k);
        multiply_through(form, bracket, &factor, form->parts[k].number / form->parts[bracket].number);
        return true;
    }
    return false;
}

/* Takes the coefficient outside bracket k into it. */
static bool absorb_coefficient(struct normal_form *form, uint32_t k)
{
    struct part *outside = &form->parts[normal_form_parent(form, k)];
    if (form->parts[k].op != OP_ADD || form->parts[k].free || fabs(outside->number) == 1)
        return false;
    EACH_CHILD (term, form, k)
        part_scale(&form->parts[term], pow(fabs(outside->number), 1 / form->parts[k].number), outside->free);
    outside->number = copysign(1, outside->number);
    outside->free = false;
    return true;
}

/* (a - b)^p = (-1)^p (b - a)^p, and log(c a^q)^p = (-1)^p log(a^-q / c)^p. */
static bool flip_sign(struct normal_form *form, uint32_t k)
{
    struct part *part = &form->parts[k];
    if (!part_is_whole(part) ||
        !(part->op == OP_ADD || (part->op == OP_LOG && normal_form_children(form, k) == 1)))
        return false;
    if (part->op == OP_LOG)
        part_scale(&part[1], 1 / (part[1].number * part[1].number), false);
    EACH_CHILD (child, form, part->op == OP_LOG ? k + 1 : k)
        form->parts[child].number *= -1;
    form->parts[normal_form_parent(form, k)].number *= pow(-1, part->number);
    return true;
}

/*
 * cos(s)^2 and sin(s)^2 are (1 +- cos(2 s)) / 2. The numbers are freed, so that they can merge with others.
 */
static bool double_angle(struct normal_form *form, uint32_t k)
{
    double sign = form->parts[k].op == OP_COS ? 1 : -1;
    if (form->parts[k].free || fmod(form->parts[k].number, 2) != 0)
        return false;
    EACH_CHILD (term, form, k)
        part_scale(&form->parts[term], 2, true);
    form->parts[k].op = OP_COS;
    form->parts[k].number /= 2;
    normal_form_enclose(form, k, OP_ADD);
    form->parts[k + 1].number = sign / 2;
    form->parts[k + 1].free = true;
    normal_form_add(form, k, part_term(0.5, true));
    return true;
}

bool rewrite_rules_apply(struct normal_form *form, uint32_t k, unsigned rule, const struct grammar *grammar)
{
    if (rule == 0)
        return collect_terms(form, k);
    if (part_is_term(&form->parts[k]))
        return rule == 1 && simplify_divide_through(form, k);
    if (rule == 3 && (form->parts[k].op == OP_SIN || form->parts[k].op == OP_COS))
        return double_angle(form, k);
    return rule == 1   ? factor_out(form, k, grammar)
           : rule == 2 ? distribute(form, k, grammar)
           : rule == 3 ? absorb_coefficient(form, k)
                       : flip_sign(form, k);
}

static bool rewrite_once(struct mdl_scorer *scorer, struct candidate *candidate, double most_work)
{
    struct candidate trial;
    for (uint32_t k = 1; k < candidate->form.count && scorer->work < most_work; k++)
        for (unsigned rule = 0; rule < REWRITE_RULES; rule++) {
            normal_form_copy(&trial.form, &candidate->form);
            scorer->work += 100;
            if (!rewrite_rules_apply(&trial.form, k, rule, scorer->grammar))
                continue;
            scorer->work += 100.0 * trial.form.count;
            if (simplify_form(&trial.form, scorer->grammar) &&
                candidate_complexity(scorer->grammar, &trial.form) <
                    candidate->complexity + (rule == 3 ? 8 : -0.01) &&
                mdl_scorer_fit(scorer, &trial, 10, 0) && round_constants(scorer, &trial) &&
                trial.score < candidate->score - 0.01) {
                candidate_copy(candidate, &trial);
                return true;
            }
        }
    return false;
}

void rewrite_rules_shorten(struct mdl_scorer *scorer, struct candidate *candidate)
{
    double most_work = scorer->work + MOST_WORK;
    while (rewrite_once(scorer, candidate, most_work))
        continue;
}
