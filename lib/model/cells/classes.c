#include "model/cells/classes.h"

#include "base/hash_string.h"

static void find_stretches(struct classes *classes, uint32_t cell_count, const struct cells *sets,
                           size_t set_count)
{
    PUSH(classes->starts, 0);
    PUSH(classes->starts, cell_count);
    for (size_t s = 0; s < set_count; s++) {
        for (size_t i = 0; i < sets[s].count; i++) {
            PUSH(classes->starts, sets[s].runs[i].first);
            PUSH(classes->starts, sets[s].runs[i].last + 1);
        }
    }
    indices_sort(&classes->starts);
}

uint32_t classes_stretch(const struct classes *classes, uint32_t cell)
{
    size_t low = 0, high = classes->starts.count - 1;
    while (high - low > 1) {
        size_t middle = (low + high) / 2;
        *(classes->starts.items[middle] <= cell ? &low : &high) = middle;
    }
    return (uint32_t)low;
}

/* Gives the stretches the numbers 0, 1, ... in order of first appearance. `labels` bounds the old ones. */
static void renumber(struct classes *classes, uint32_t labels, uint32_t *scratch)
{
    for (uint32_t label = 0; label < labels; label++)
        scratch[label] = NONE;
    classes->count = 0;
    for (size_t i = 0; i + 1 < classes->starts.count; i++) {
        if (scratch[classes->of[i]] == NONE)
            scratch[classes->of[i]] = classes->count++;
        classes->of[i] = scratch[classes->of[i]];
    }
}

void classes_find(struct classes *classes, uint32_t cell_count, const struct cells *sets, size_t set_count)
{
    *classes = (struct classes){.count = 1};
    find_stretches(classes, cell_count, sets, set_count);
    classes->of = NEW(uint32_t, classes->starts.count);
    uint32_t *scratch = NEW(uint32_t, 2 * classes->starts.count);
    for (size_t s = 0; s < set_count; s++) {
        EACH_STRETCH (stretch, classes, sets[s])
            classes->of[stretch] += classes->count;
        renumber(classes, 2 * classes->count, scratch);
    }
    free(scratch);
}

void classes_free(struct classes *classes)
{
    free(classes->starts.items);
    free(classes->of);
}
