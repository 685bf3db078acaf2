#include "model/block.h"

const char *const BLOCK_KINDS[] = {"tree", "partition", "faces", NULL};

static int compare_spans(const void *a, const void *b)
{
    return COMPARE(((const struct span *)a)->low, ((const struct span *)b)->low);
}

struct condition block_make_condition(struct block *block, uint32_t variable, const struct span *spans,
                                      size_t count, bool missing)
{
    size_t first = block->spans.count;
    RESERVE(block->spans, first + count);
    struct span *kept = block->spans.items + first;
    size_t proper = 0, apart = 0;
    for (size_t i = 0; i < count; i++)
        if (spans[i].low < spans[i].high)
            kept[proper++] = spans[i];
    if (proper > 1)
        qsort(kept, proper, sizeof *kept, compare_spans);
    for (size_t i = 0; i < proper; i++) {
        if (apart && kept[i].low <= kept[apart - 1].high)
            kept[apart - 1].high = fmax(kept[apart - 1].high, kept[i].high);
        else
            kept[apart++] = kept[i];
    }
    block->spans.count += apart;
    return (struct condition){variable, (uint32_t)first, (uint32_t)apart, missing};
}

struct condition block_copy_condition(struct block *block, const struct block *from,
                                      struct condition condition)
{
    return block_make_condition(block, condition.variable, from->spans.items + condition.first_span,
                                condition.span_count, condition.missing);
}

void block_add_condition(struct block *block, struct condition condition)
{
    if (block->kind == BLOCK_TREE)
        PUSH(block->nodes, (struct tree_node){condition, NONE});
    else
        PUSH(block->conditions, condition);
}

void block_add_face(struct block *block, const double *values)
{
    if (block->kind == BLOCK_TREE)
        PUSH(block->nodes, (struct tree_node){{.variable = NONE}, (uint32_t)block->face_count});
    else
        PUSH(block->face_ends, (uint32_t)block->conditions.count);
    for (size_t k = 0; k < block->targets.count; k++)
        PUSH(block->values, values[k]);
    block->face_count++;
}

void block_set_terms(struct block *block, const struct face_terms *terms)
{
    if (!terms || !terms->polynomial.terms.count)
        return;
    while (block->terms.count < block->face_count)
        PUSH(block->terms, (struct face_terms){.fallback = NAN});
    polynomial_add(&LAST(block->terms).polynomial, 1, &terms->polynomial);
    LAST(block->terms).fallback = terms->fallback;
}

bool block_sets_variable(const struct block *block)
{
    EACH (target, block->targets)
        if (target->kind == SYMBOL_VARIABLE)
            return true;
    return false;
}

const struct face_terms *block_terms(const struct block *block, size_t face)
{
    bool has_terms = face < block->terms.count && block->terms.items[face].polynomial.terms.count;
    return has_terms ? &block->terms.items[face] : NULL;
}

#define TRIM(vector)  \
    ((vector).items = \
         memory_resize((vector).items, (vector).capacity = (vector).count, sizeof *(vector).items))

void block_finish(struct block *block)
{
    /* The splits that still lack their second child form a stack, threaded through `next`. */
    uint32_t waiting = NONE;
    for (uint32_t i = 0; i < block->nodes.count; i++) {
        struct tree_node *node = &block->nodes.items[i];
        if (!node_is_leaf(node)) {
            node->next = waiting;
            waiting = i;
        } else if (waiting != NONE) {
            struct tree_node *split = &block->nodes.items[waiting];
            waiting = split->next;
            split->next = i + 1;
        }
    }
    TRIM(block->nodes);
    TRIM(block->spans);
    TRIM(block->values);
}

struct block block_like(const struct block *block)
{
    struct block like = {.kind = block->kind};
    EACH (target, block->targets)
        PUSH(like.targets, *target);
    return like;
}

struct condition *block_condition(const struct block *block, size_t index)
{
    if (block->kind != BLOCK_TREE)
        return &block->conditions.items[index];
    return node_is_leaf(&block->nodes.items[index]) ? NULL : &block->nodes.items[index].condition;
}

static struct condition intersect(struct block *block, struct condition a, struct condition b)
{
    span_list common = {0};
    for (uint32_t i = a.first_span, j = b.first_span;
         i < a.first_span + a.span_count && j < b.first_span + b.span_count;) {
        struct span x = block->spans.items[i], y = block->spans.items[j];
        PUSH(common, (struct span){fmax(x.low, y.low), fmin(x.high, y.high)});
        *(x.high < y.high ? &i : &j) += 1;
    }
    a = block_make_condition(block, a.variable, common.items, common.count, a.missing && b.missing);
    free(common.items);
    return a;
}

static int compare_conditions(const void *a, const void *b)
{
    return COMPARE(((const struct condition *)a)->variable, ((const struct condition *)b)->variable);
}

void block_join_conditions(struct block *block)
{
    struct condition *conditions = block->conditions.items;
    uint32_t next = 0, kept = 0;
    EACH (end, block->face_ends) {
        if (*end > next)
            qsort(conditions + next, *end - next, sizeof *conditions, compare_conditions);
        for (uint32_t first = kept; next < *end; next++) {
            if (kept > first && conditions[kept - 1].variable == conditions[next].variable)
                conditions[kept - 1] = intersect(block, conditions[kept - 1], conditions[next]);
            else
                conditions[kept++] = conditions[next];
        }
        *end = kept;
    }
    block->conditions.count = kept;
}

void block_free(struct block *block)
{
    EACH (terms, block->terms)
        polynomial_free(&terms->polynomial);
    free(block->terms.items);
    free(block->targets.items);
    free(block->values.items);
    free(block->nodes.items);
    free(block->conditions.items);
    free(block->face_ends.items);
    free(block->spans.items);
    *block = (struct block){0};
}

void block_mark_read(const struct block *block, bool *read)
{
    EACH (terms, block->terms)
        polynomial_mark_read(&terms->polynomial, read);
}

enum leaves block_leaves(const struct block *block)
{
    EACH (terms, block->terms)
        if (!polynomial_is_linear(&terms->polynomial))
            return LEAVES_CURVED;
    return block->terms.count ? LEAVES_LINEAR : LEAVES_CONSTANT;
}
