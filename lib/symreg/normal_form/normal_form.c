#include "symreg/normal_form/normal_form.h"

#include <math.h>
#include <string.h>

#include "base/number.h"
#include "base/random.h"
#include "symreg/normal_form/simple_numbers.h"

void part_scale(struct part *part, double by, bool free)
{
    struct simple_number simple;
    part->number *= by;
    part->free |= free;
    if (part->free || part->number == 0)
        return;
    part->free =
        !simple_number_exactly(part->number, part_is_term(part) ? SIMPLE_ROOTS : SIMPLE_FRACTIONS, &simple);
    if (!part->free)
        part->number = copysign(simple.value, part->number);
}

void normal_form_start(struct normal_form *form, double coefficient, bool free)
{
    form->count = 1;
    form->broken = false;
    form->parts[0] = part_factor(OP_ADD, 1);
    normal_form_add(form, 0, part_term(coefficient, free));
}

void normal_form_copy(struct normal_form *to, const struct normal_form *from)
{
    to->count = from->count;
    to->broken = from->broken;
    memmove(to->parts, from->parts, from->count * sizeof *from->parts);
}

uint32_t normal_form_parent(const struct normal_form *form, uint32_t k)
{
    uint32_t parent = k;
    while (parent > 0 && form->parts[parent].depth >= form->parts[k].depth)
        parent--;
    return parent;
}

uint32_t normal_form_children(const struct normal_form *form, uint32_t k)
{
    uint32_t count = 0;
    EACH_CHILD (child, form, k)
        count++;
    return count;
}

uint32_t normal_form_free_count(const struct normal_form *form, uint32_t k)
{
    uint32_t count = 0;
    for (uint32_t inner = k + 1, end = normal_form_end(form, k); inner < end; inner++)
        count += form->parts[inner].free;
    return count;
}

uint64_t normal_form_hash(const struct normal_form *form, uint32_t k, bool by_value)
{
    uint64_t children[NORMAL_FORM_CAPACITY + 2]; /* by depth, the sum of the hashes that await their parent */
    uint32_t end = normal_form_end(form, k), top = form->parts[k].depth;
    memset(children, 0, (end - k + 1) * sizeof *children);
    for (uint32_t at = end - 1;; at--) {
        const struct part *part = &form->parts[at];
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
static uint32_t insert(struct normal_form *form, uint32_t place, const struct part *parts, uint32_t count,
                       int depth)
{
    form->broken |= form->count + count > NORMAL_FORM_CAPACITY;
    if (form->broken)
        return 0;
    struct part copy[NORMAL_FORM_CAPACITY];
    for (uint32_t k = 0; k < count; k++) {
        copy[k] = parts[k];
        copy[k].depth = (uint8_t)(parts[k].depth - parts[0].depth + depth);
    }
    memmove(form->parts + place + count, form->parts + place, (form->count - place) * sizeof *parts);
    memcpy(form->parts + place, copy, count * sizeof *parts);
    form->count += count;
    return place;
}

uint32_t normal_form_add(struct normal_form *form, uint32_t parent, struct part part)
{
    return insert(form, parent + 1, &part, 1, form->parts[parent].depth + 1);
}

uint32_t normal_form_graft(struct normal_form *form, uint32_t parent, const struct normal_form *from,
                           uint32_t k)
{
    form->broken |= from->broken;
    return insert(form, parent + 1, from->parts + k, normal_form_end(from, k) - k,
                  form->parts[parent].depth + 1);
}

uint32_t normal_form_add_multiple(struct normal_form *form, uint32_t sum, struct part term,
                                  const struct normal_form *from)
{
    uint32_t place = normal_form_add(form, sum, term);
    normal_form_graft(form, place, from, 0);
    return place;
}

void normal_form_graft_children(struct normal_form *form, uint32_t parent, const struct normal_form *from,
                                uint32_t k)
{
    EACH_CHILD (child, from, k)
        normal_form_graft(form, parent, from, child);
}

void normal_form_deepen(struct normal_form *form, uint32_t k, struct part outer, struct part inner)
{
    uint32_t end = normal_form_end(form, k);
    outer.depth = 0, inner.depth = 1;
    if (insert(form, k + 1, (struct part[]){outer, inner}, 2, form->parts[k].depth + 1))
        for (uint32_t moved = k + 3; moved < end + 2; moved++)
            form->parts[moved].depth += 2;
}

void normal_form_enclose(struct normal_form *form, uint32_t k, enum op op)
{
    struct part inner = form->parts[k];
    inner.number = 1, inner.free = false;
    normal_form_deepen(form, k, part_term(1, false), inner);
    form->parts[k].op = (uint8_t)op;
    form->parts[k].column = 0;
}

void normal_form_apply(struct normal_form *form, enum op op, double exponent)
{
    normal_form_deepen(form, 0, part_term(1, false), part_factor(op, exponent));
}

void normal_form_extract(struct normal_form *to, const struct normal_form *from, uint32_t k)
{
    normal_form_start(to, 1, false);
    if (part_is_term(&from->parts[k]))
        to->count = 1;
    normal_form_graft(to, to->count - 1, from, k);
}

static void remove_run(struct normal_form *form, uint32_t first, uint32_t end)
{
    memmove(form->parts + first, form->parts + end, (form->count - end) * sizeof *form->parts);
    form->count -= end - first;
}

void normal_form_cut(struct normal_form *form, uint32_t k)
{
    if (!form->broken)
        remove_run(form, k, normal_form_end(form, k));
}

void normal_form_lift(struct normal_form *form, uint32_t k)
{
    if (form->broken)
        return;
    for (uint32_t moved = k + 2, end = normal_form_end(form, k); moved < end; moved++)
        form->parts[moved].depth -= 2;
    remove_run(form, k, k + 2);
}
