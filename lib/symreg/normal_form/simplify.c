/* Each rule looks at part k, and is true if it changed the form. */
#include "symreg/normal_form/simplify.h"

static bool is_bare(const struct normal_form *form, uint32_t k)
{
    return normal_form_end(form, k) == k + 1;
}

static bool has_one_child(const struct normal_form *form, uint32_t k)
{
    return !is_bare(form, k) && normal_form_end(form, k + 1) == normal_form_end(form, k);
}

static uint32_t fixed_terms(const struct normal_form *form, uint32_t sum)
{
    uint32_t count = 0;
    EACH_CHILD (term, form, sum)
        count += !form->parts[term].free;
    return count;
}

static struct part *parent_of(struct normal_form *form, uint32_t k)
{
    return &form->parts[normal_form_parent(form, k)];
}

bool part_is_positive(const struct normal_form *form, uint32_t factor, const struct grammar *grammar)
{
    const struct part *part = &form->parts[factor];
    return part->op == OP_EXP || part->op == OP_ABS || !part_is_whole(part) ||
           (part->op == OP_VARIABLE && grammar->positive[part->column]);
}

bool simplify_divide_through(struct normal_form *form, uint32_t term)
{
    uint32_t sum = normal_form_parent(form, term);
    struct part pivot = form->parts[term], bracket = form->parts[sum];
    double by = part_is_whole(&bracket) ? pivot.number : fabs(pivot.number);
    if (!sum || bracket.op != OP_ADD || !isnormal(pow(by, bracket.number)))
        return false;
    EACH_CHILD (other, form, sum)
        part_scale(&form->parts[other], 1 / by, pivot.free);
    form->parts[term].number = pivot.number / by;
    form->parts[term].free = false;
    part_scale(parent_of(form, sum), pow(by, bracket.number), pivot.free || bracket.free);
    return true;
}

static bool fold_constant(struct normal_form *form, uint32_t k)
{
    const struct part *part = &form->parts[k];
    uint32_t size = normal_form_end(form, k) - k;
    if (size > 2)
        return false;
    double inner = size == 2 ? part[1].number : 0,
           base = part->op == OP_ADD ? inner : op_apply(part->op, inner, 0);
    part_scale(parent_of(form, k), pow(base, part->number), part->free || (size == 2 && part[1].free));
    normal_form_cut(form, k);
    return true;
}

/* (c f^a g^b)^p = c^p f^ap g^bp, if p is whole or the signs allow. A free p stays outside, as one number. */
static bool open_product(struct normal_form *form, uint32_t k, const struct grammar *grammar)
{
    struct part bracket = form->parts[k], *term = &form->parts[k + 1];
    if (!part_is_whole(&bracket)) {
        if (term->number > 0 && !part_is(term, 1) && (term->free || parent_of(form, k)->free))
            return simplify_divide_through(form, k + 1);
        uint32_t doubtful = 0;
        EACH_CHILD (factor, form, k + 1)
            if (!part_is_positive(form, factor, grammar))
                doubtful += fmod(form->parts[factor].number, 2) == 0 ? 2 : 1;
        if (term->number <= 0 || doubtful > 1 ||
            (bracket.free && !(has_one_child(form, k + 1) && part_is(term, 1))))
            return false;
    }
    part_scale(parent_of(form, k), pow(term->number, bracket.number), term->free);
    EACH_CHILD (factor, form, k + 1)
        part_scale(&form->parts[factor], bracket.number, bracket.free);
    normal_form_lift(form, k);
    return true;
}

/* exp(s)^p = exp(p s), exp(c + s) = e^c exp(s), and exp(c log(u) + s) = u^c exp(s). */
static bool simplify_exponential(struct normal_form *form, uint32_t k)
{
    struct part *part = &form->parts[k];
    if (!part_is(part, 1)) {
        struct part multiple = part_term(part->number, part->free);
        part->number = 1, part->free = false;
        normal_form_deepen(form, k, multiple, part_factor(OP_ADD, 1));
        return true;
    }
    EACH_CHILD (term, form, k) {
        struct part coefficient = form->parts[term];
        if (is_bare(form, term) && fabs(coefficient.number) < 200) {
            part_scale(parent_of(form, k), exp(coefficient.number), true);
            normal_form_cut(form, term);
            return true;
        }
        if (has_one_child(form, term) && form->parts[term + 1].op == OP_LOG &&
            part_is(&form->parts[term + 1], 1)) {
            uint32_t size = normal_form_end(form, term + 1) - (term + 1);
            struct part *power =
                &form->parts[normal_form_graft(form, normal_form_parent(form, k), form, term + 1)];
            power->op = OP_ADD;
            part_scale(power, coefficient.number, coefficient.free);
            normal_form_cut(form, term + size);
            return true;
        }
    }
    return false;
}

/* Makes the frequency positive, and takes quarter turns out of the phase by exchanging sine and cosine. */
static bool simplify_sinusoid(struct normal_form *form, uint32_t k, const struct grammar *grammar)
{
    struct part *sinusoid = &form->parts[k], *phase = NULL;
    bool falling = true;
    EACH_CHILD (term, form, k) {
        if (is_bare(form, term))
            phase = &form->parts[term];
        else
            falling &= form->parts[term].number < 0;
    }
    double step = op_in(grammar->ops, sinusoid->op == OP_SIN ? OP_COS : OP_SIN) ? 1 : 2, sign = 1;
    if (!part_is_whole(sinusoid))
        return false;
    if (falling) {
        EACH_CHILD (term, form, k)
            form->parts[term].number *= -1;
        sign = sinusoid->op == OP_SIN ? -1 : 1;
    } else if (phase && phase->free && fabs(phase->number) > step * 0.8 && fabs(phase->number) < 1e9) {
        double quarters = step * round(phase->number / (step * M_PI_2));
        unsigned turn = (unsigned)(fmod(quarters, 4) + 4 + (sinusoid->op == OP_COS)) % 4;
        phase->number -= quarters * M_PI_2;
        sinusoid->op = turn % 2 ? OP_COS : OP_SIN;
        sign = turn < 2 ? 1 : -1;
    } else {
        return false;
    }
    parent_of(form, k)->number *= pow(sign, sinusoid->number);
    return true;
}

/* One free coefficient in a bracket can be 1, as the coefficient outside makes up for it. */
static bool fix_scale(struct normal_form *form, uint32_t k)
{
    if (fixed_terms(form, k))
        return false;
    EACH_CHILD (term, form, k)
        if (simplify_divide_through(form, term))
            return true;
    return false;
}

static bool simplify_factor(struct normal_form *form, uint32_t k, const struct grammar *grammar)
{
    enum op op = form->parts[k].op;
    if (op == OP_VARIABLE)
        return false;
    if (fold_constant(form, k))
        return true;
    if (op == OP_ADD)
        return has_one_child(form, k) ? open_product(form, k, grammar) : fix_scale(form, k);
    return op == OP_EXP ? simplify_exponential(form, k)
                        : (op == OP_SIN || op == OP_COS) && simplify_sinusoid(form, k, grammar);
}

/* c (a + b) = c a + c b, unless c is all that ties the two. */
static bool open_sum(struct normal_form *form, uint32_t k)
{
    struct part term = form->parts[k];
    if (!has_one_child(form, k) || form->parts[k + 1].op != OP_ADD || !part_is(&form->parts[k + 1], 1) ||
        (fixed_terms(form, k + 1) > 1 && !part_is(&term, 1) && !part_is(&term, -1)))
        return false;
    EACH_CHILD (inner, form, k + 1)
        part_scale(&form->parts[inner], term.number, term.free);
    normal_form_lift(form, k);
    return true;
}

static void merge(struct normal_form *form, uint32_t kept, uint32_t gone)
{
    struct part *part = &form->parts[kept];
    if (part->op == OP_EXP) {
        struct normal_form argument;
        normal_form_extract(&argument, form, gone);
        normal_form_cut(form, gone);
        normal_form_graft_children(form, kept, &argument, 2);
        return;
    }
    part->number += form->parts[gone].number;
    part_scale(part, 1, form->parts[gone].free);
    normal_form_cut(form, gone);
}

/* Children that differ only in their numbers become one, and so do exponentials. */
static bool merge_children(struct normal_form *form, uint32_t k)
{
    uint64_t hashes[NORMAL_FORM_CAPACITY];
    uint32_t places[NORMAL_FORM_CAPACITY], count = 0;
    if (has_one_child(form, k))
        return false;
    EACH_CHILD (child, form, k) {
        places[count] = child;
        hashes[count] = form->parts[child].op == OP_EXP ? 0 : normal_form_hash(form, child, true);
        for (uint32_t earlier = 0; earlier < count; earlier++)
            if (hashes[earlier] == hashes[count]) {
                merge(form, places[earlier], child);
                return true;
            }
        count++;
    }
    return false;
}

static bool simplify_part(struct normal_form *form, uint32_t k, const struct grammar *grammar)
{
    if (k && part_is(&form->parts[k], 0)) {
        normal_form_cut(form, k);
        return true;
    }
    return merge_children(form, k) ||
           (k && (part_is_term(&form->parts[k]) ? open_sum(form, k) : simplify_factor(form, k, grammar)));
}

/*
 * Children come before their parents. A rule changes nothing outside its part's parent, so resume at that
 * end.
 */
bool simplify_form(struct normal_form *form, const struct grammar *grammar)
{
    for (uint32_t k = form->count, changes = 0; !form->broken && k--;) {
        uint32_t parent = normal_form_parent(form, k);
        if (simplify_part(form, k, grammar)) {
            k = normal_form_end(form, parent);
            form->broken |= ++changes > 4 * NORMAL_FORM_CAPACITY;
        }
    }
    if (form->count == 1)
        normal_form_add(form, 0, part_term(0, true));
    for (uint32_t k = 0; k < form->count; k++)
        form->broken |= !isfinite(form->parts[k].number);
    return !form->broken;
}
