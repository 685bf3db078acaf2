/* Each rule looks at part k, and is true if it changed the nest. */
#include "symreg/normal_form/simplify.h"

static bool is_bare(const struct nest *nest, uint32_t k)
{
    return nest_end(nest, k) == k + 1;
}

static bool has_one_child(const struct nest *nest, uint32_t k)
{
    return !is_bare(nest, k) && nest_end(nest, k + 1) == nest_end(nest, k);
}

static uint32_t fixed_terms(const struct nest *nest, uint32_t sum)
{
    uint32_t count = 0;
    EACH_CHILD (term, nest, sum)
        count += !nest->parts[term].free;
    return count;
}

static struct part *parent_of(struct nest *nest, uint32_t k)
{
    return &nest->parts[nest_parent(nest, k)];
}

bool tidy_is_positive(const struct nest *nest, uint32_t factor, const struct grammar *grammar)
{
    const struct part *part = &nest->parts[factor];
    return part->op == OP_EXP || part->op == OP_ABS || !part_is_whole(part) ||
           (part->op == OP_VARIABLE && grammar->positive[part->column]);
}

bool tidy_divide_through(struct nest *nest, uint32_t term)
{
    uint32_t sum = nest_parent(nest, term);
    struct part pivot = nest->parts[term], bracket = nest->parts[sum];
    double by = part_is_whole(&bracket) ? pivot.number : fabs(pivot.number);
    if (!sum || bracket.op != OP_ADD || !isnormal(pow(by, bracket.number)))
        return false;
    EACH_CHILD (other, nest, sum)
        part_scale(&nest->parts[other], 1 / by, pivot.free);
    nest->parts[term].number = pivot.number / by;
    nest->parts[term].free = false;
    part_scale(parent_of(nest, sum), pow(by, bracket.number), pivot.free || bracket.free);
    return true;
}

static bool fold_constant(struct nest *nest, uint32_t k)
{
    const struct part *part = &nest->parts[k];
    uint32_t size = nest_end(nest, k) - k;
    if (size > 2)
        return false;
    double inner = size == 2 ? part[1].number : 0,
           base = part->op == OP_ADD ? inner : op_apply(part->op, inner, 0);
    part_scale(parent_of(nest, k), pow(base, part->number), part->free || (size == 2 && part[1].free));
    nest_cut(nest, k);
    return true;
}

/* (c f^a g^b)^p = c^p f^ap g^bp, if p is whole or the signs allow. A free p stays outside, as one number. */
static bool open_product(struct nest *nest, uint32_t k, const struct grammar *grammar)
{
    struct part bracket = nest->parts[k], *term = &nest->parts[k + 1];
    if (!part_is_whole(&bracket)) {
        if (term->number > 0 && !part_is(term, 1) && (term->free || parent_of(nest, k)->free))
            return tidy_divide_through(nest, k + 1);
        uint32_t doubtful = 0;
        EACH_CHILD (factor, nest, k + 1)
            if (!tidy_is_positive(nest, factor, grammar))
                doubtful += fmod(nest->parts[factor].number, 2) == 0 ? 2 : 1;
        if (term->number <= 0 || doubtful > 1 ||
            (bracket.free && !(has_one_child(nest, k + 1) && part_is(term, 1))))
            return false;
    }
    part_scale(parent_of(nest, k), pow(term->number, bracket.number), term->free);
    EACH_CHILD (factor, nest, k + 1)
        part_scale(&nest->parts[factor], bracket.number, bracket.free);
    nest_lift(nest, k);
    return true;
}

/* exp(s)^p = exp(p s), exp(c + s) = e^c exp(s), and exp(c log(u) + s) = u^c exp(s). */
static bool tidy_exponential(struct nest *nest, uint32_t k)
{
    struct part *part = &nest->parts[k];
    if (!part_is(part, 1)) {
        struct part multiple = part_term(part->number, part->free);
        part->number = 1, part->free = false;
        nest_deepen(nest, k, multiple, part_factor(OP_ADD, 1));
        return true;
    }
    EACH_CHILD (term, nest, k) {
        struct part coefficient = nest->parts[term];
        if (is_bare(nest, term) && fabs(coefficient.number) < 200) {
            part_scale(parent_of(nest, k), exp(coefficient.number), true);
            nest_cut(nest, term);
            return true;
        }
        if (has_one_child(nest, term) && nest->parts[term + 1].op == OP_LOG &&
            part_is(&nest->parts[term + 1], 1)) {
            uint32_t size = nest_end(nest, term + 1) - (term + 1);
            struct part *power = &nest->parts[nest_graft(nest, nest_parent(nest, k), nest, term + 1)];
            power->op = OP_ADD;
            part_scale(power, coefficient.number, coefficient.free);
            nest_cut(nest, term + size);
            return true;
        }
    }
    return false;
}

/* Makes the frequency positive, and takes quarter turns out of the phase by exchanging sine and cosine. */
static bool tidy_wave(struct nest *nest, uint32_t k, const struct grammar *grammar)
{
    struct part *wave = &nest->parts[k], *phase = NULL;
    bool falling = true;
    EACH_CHILD (term, nest, k) {
        if (is_bare(nest, term))
            phase = &nest->parts[term];
        else
            falling &= nest->parts[term].number < 0;
    }
    double step = op_in(grammar->ops, wave->op == OP_SIN ? OP_COS : OP_SIN) ? 1 : 2, sign = 1;
    if (!part_is_whole(wave))
        return false;
    if (falling) {
        EACH_CHILD (term, nest, k)
            nest->parts[term].number *= -1;
        sign = wave->op == OP_SIN ? -1 : 1;
    } else if (phase && phase->free && fabs(phase->number) > step * 0.8 && fabs(phase->number) < 1e9) {
        double quarters = step * round(phase->number / (step * M_PI_2));
        unsigned turn = (unsigned)(fmod(quarters, 4) + 4 + (wave->op == OP_COS)) % 4;
        phase->number -= quarters * M_PI_2;
        wave->op = turn % 2 ? OP_COS : OP_SIN;
        sign = turn < 2 ? 1 : -1;
    } else {
        return false;
    }
    parent_of(nest, k)->number *= pow(sign, wave->number);
    return true;
}

/* One free coefficient in a bracket can be 1, as the coefficient outside makes up for it. */
static bool fix_scale(struct nest *nest, uint32_t k)
{
    if (fixed_terms(nest, k))
        return false;
    EACH_CHILD (term, nest, k)
        if (tidy_divide_through(nest, term))
            return true;
    return false;
}

static bool tidy_factor(struct nest *nest, uint32_t k, const struct grammar *grammar)
{
    enum op op = nest->parts[k].op;
    if (op == OP_VARIABLE)
        return false;
    if (fold_constant(nest, k))
        return true;
    if (op == OP_ADD)
        return has_one_child(nest, k) ? open_product(nest, k, grammar) : fix_scale(nest, k);
    return op == OP_EXP ? tidy_exponential(nest, k)
                        : (op == OP_SIN || op == OP_COS) && tidy_wave(nest, k, grammar);
}

/* c (a + b) = c a + c b, unless c is all that ties the two. */
static bool open_sum(struct nest *nest, uint32_t k)
{
    struct part term = nest->parts[k];
    if (!has_one_child(nest, k) || nest->parts[k + 1].op != OP_ADD || !part_is(&nest->parts[k + 1], 1) ||
        (fixed_terms(nest, k + 1) > 1 && !part_is(&term, 1) && !part_is(&term, -1)))
        return false;
    EACH_CHILD (inner, nest, k + 1)
        part_scale(&nest->parts[inner], term.number, term.free);
    nest_lift(nest, k);
    return true;
}

static void merge(struct nest *nest, uint32_t kept, uint32_t gone)
{
    struct part *part = &nest->parts[kept];
    if (part->op == OP_EXP) {
        struct nest argument;
        nest_extract(&argument, nest, gone);
        nest_cut(nest, gone);
        nest_graft_children(nest, kept, &argument, 2);
        return;
    }
    part->number += nest->parts[gone].number;
    part_scale(part, 1, nest->parts[gone].free);
    nest_cut(nest, gone);
}

/* Children that differ only in their numbers become one, and so do exponentials. */
static bool merge_children(struct nest *nest, uint32_t k)
{
    uint64_t hashes[NEST_CAPACITY];
    uint32_t places[NEST_CAPACITY], count = 0;
    if (has_one_child(nest, k))
        return false;
    EACH_CHILD (child, nest, k) {
        places[count] = child;
        hashes[count] = nest->parts[child].op == OP_EXP ? 0 : nest_hash(nest, child, true);
        for (uint32_t earlier = 0; earlier < count; earlier++)
            if (hashes[earlier] == hashes[count]) {
                merge(nest, places[earlier], child);
                return true;
            }
        count++;
    }
    return false;
}

static bool tidy_part(struct nest *nest, uint32_t k, const struct grammar *grammar)
{
    if (k && part_is(&nest->parts[k], 0)) {
        nest_cut(nest, k);
        return true;
    }
    return merge_children(nest, k) ||
           (k && (part_is_term(&nest->parts[k]) ? open_sum(nest, k) : tidy_factor(nest, k, grammar)));
}

/* Children come before their parents. A rule changes nothing outside its part's parent, so resume at that
 * end. */
bool tidy_nest(struct nest *nest, const struct grammar *grammar)
{
    for (uint32_t k = nest->count, changes = 0; !nest->broken && k--;) {
        uint32_t parent = nest_parent(nest, k);
        if (tidy_part(nest, k, grammar)) {
            k = nest_end(nest, parent);
            nest->broken |= ++changes > 4 * NEST_CAPACITY;
        }
    }
    if (nest->count == 1)
        nest_add(nest, 0, part_term(0, true));
    for (uint32_t k = 0; k < nest->count; k++)
        nest->broken |= !isfinite(nest->parts[k].number);
    return !nest->broken;
}
