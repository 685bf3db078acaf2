#include "symreg/normal_form/normal_form.h"

#include <math.h>
#include <string.h>

#include "base/number.h"
#include "base/random.h"
#include "symreg/normal_form/simple_numbers.h"

void part_scale(struct part *part, double by, bool free)
{
    struct neat neat;
    part->number *= by;
    part->free |= free;
    if (part->free || part->number == 0)
        return;
    part->free = !neat_exactly(part->number, part_is_term(part) ? NEAT_ROOTS : NEAT_FRACTIONS, &neat);
    if (!part->free)
        part->number = copysign(neat.value, part->number);
}

void nest_start(struct nest *nest, double coefficient, bool free)
{
    nest->count = 1;
    nest->broken = false;
    nest->parts[0] = part_factor(OP_ADD, 1);
    nest_add(nest, 0, part_term(coefficient, free));
}

void nest_copy(struct nest *to, const struct nest *from)
{
    to->count = from->count;
    to->broken = from->broken;
    memmove(to->parts, from->parts, from->count * sizeof *from->parts);
}

uint32_t nest_parent(const struct nest *nest, uint32_t k)
{
    uint32_t parent = k;
    while (parent > 0 && nest->parts[parent].depth >= nest->parts[k].depth)
        parent--;
    return parent;
}

uint32_t nest_children(const struct nest *nest, uint32_t k)
{
    uint32_t count = 0;
    EACH_CHILD (child, nest, k)
        count++;
    return count;
}

uint32_t nest_free_count(const struct nest *nest, uint32_t k)
{
    uint32_t count = 0;
    for (uint32_t inner = k + 1, end = nest_end(nest, k); inner < end; inner++)
        count += nest->parts[inner].free;
    return count;
}

uint64_t nest_hash(const struct nest *nest, uint32_t k, bool by_value)
{
    uint64_t children[NEST_CAPACITY + 2]; /* by depth, the sum of the hashes that await their parent */
    uint32_t end = nest_end(nest, k), top = nest->parts[k].depth;
    memset(children, 0, (end - k + 1) * sizeof *children);
    for (uint32_t at = end - 1;; at--) {
        const struct part *part = &nest->parts[at];
        uint32_t level = part->depth - top;
        uint64_t body = random_mix(children[level + 1] + part->op + ((uint64_t)part->column << 8)),
                 number = 1;
        if (at == k)
            return body;
        if (by_value || !part->free)
            number = number_bits(part->number);
        children[level + 1] = 0;
        children[level] += random_mix(body ^ number);
    }
}

/* Inserts a subtree at `place`, with its top at `depth`. */
static uint32_t insert(struct nest *nest, uint32_t place, const struct part *parts, uint32_t count, int depth)
{
    nest->broken |= nest->count + count > NEST_CAPACITY;
    if (nest->broken)
        return 0;
    struct part copy[NEST_CAPACITY];
    for (uint32_t k = 0; k < count; k++) {
        copy[k] = parts[k];
        copy[k].depth = (uint8_t)(parts[k].depth - parts[0].depth + depth);
    }
    memmove(nest->parts + place + count, nest->parts + place, (nest->count - place) * sizeof *parts);
    memcpy(nest->parts + place, copy, count * sizeof *parts);
    nest->count += count;
    return place;
}

uint32_t nest_add(struct nest *nest, uint32_t parent, struct part part)
{
    return insert(nest, parent + 1, &part, 1, nest->parts[parent].depth + 1);
}

uint32_t nest_graft(struct nest *nest, uint32_t parent, const struct nest *from, uint32_t k)
{
    nest->broken |= from->broken;
    return insert(nest, parent + 1, from->parts + k, nest_end(from, k) - k, nest->parts[parent].depth + 1);
}

uint32_t nest_add_multiple(struct nest *nest, uint32_t sum, struct part term, const struct nest *from)
{
    uint32_t place = nest_add(nest, sum, term);
    nest_graft(nest, place, from, 0);
    return place;
}

void nest_graft_children(struct nest *nest, uint32_t parent, const struct nest *from, uint32_t k)
{
    EACH_CHILD (child, from, k)
        nest_graft(nest, parent, from, child);
}

void nest_deepen(struct nest *nest, uint32_t k, struct part outer, struct part inner)
{
    uint32_t end = nest_end(nest, k);
    outer.depth = 0, inner.depth = 1;
    if (insert(nest, k + 1, (struct part[]){outer, inner}, 2, nest->parts[k].depth + 1))
        for (uint32_t moved = k + 3; moved < end + 2; moved++)
            nest->parts[moved].depth += 2;
}

void nest_enclose(struct nest *nest, uint32_t k, enum op op)
{
    struct part inner = nest->parts[k];
    inner.number = 1, inner.free = false;
    nest_deepen(nest, k, part_term(1, false), inner);
    nest->parts[k].op = (uint8_t)op;
    nest->parts[k].column = 0;
}

void nest_apply(struct nest *nest, enum op op, double exponent)
{
    nest_deepen(nest, 0, part_term(1, false), part_factor(op, exponent));
}

void nest_extract(struct nest *to, const struct nest *from, uint32_t k)
{
    nest_start(to, 1, false);
    if (part_is_term(&from->parts[k]))
        to->count = 1;
    nest_graft(to, to->count - 1, from, k);
}

static void remove_run(struct nest *nest, uint32_t first, uint32_t end)
{
    memmove(nest->parts + first, nest->parts + end, (nest->count - end) * sizeof *nest->parts);
    nest->count -= end - first;
}

void nest_cut(struct nest *nest, uint32_t k)
{
    if (!nest->broken)
        remove_run(nest, k, nest_end(nest, k));
}

void nest_lift(struct nest *nest, uint32_t k)
{
    if (nest->broken)
        return;
    for (uint32_t moved = k + 2, end = nest_end(nest, k); moved < end; moved++)
        nest->parts[moved].depth -= 2;
    remove_run(nest, k, k + 2);
}
