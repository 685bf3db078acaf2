#include "base/lists.h"

static int compare_indices(const void *a, const void *b)
{
    return COMPARE(*(const uint32_t *)a, *(const uint32_t *)b);
}

uint32_t *indices_none(size_t count)
{
    uint32_t *indices = NEW(uint32_t, count);
    for (size_t i = 0; i < count; i++)
        indices[i] = NONE;
    return indices;
}

void indices_sort(index_list *indices)
{
    SORT(*indices, compare_indices);
    size_t kept = 0;
    EACH (index, *indices)
        if (!kept || *index != indices->items[kept - 1])
            indices->items[kept++] = *index;
    indices->count = kept;
}

void lists_add(struct lists *lists, struct indices list)
{
    EACH (member, list)
        PUSH(lists->members, *member);
    lists_end(lists);
}

/* Makes room for each key's places. An end stands at its list's start until the list is filled. */
static struct lists make_room(struct indices keys, size_t key_count)
{
    struct lists lists = {{NEW(uint32_t, keys.count), 0, keys.count},
                          {NEW(size_t, key_count), key_count, key_count}};
    EACH (key, keys)
        if (*key != NONE)
            lists.ends.items[*key]++;
    EACH (end, lists.ends) {
        size_t count = *end;
        *end = lists.members.count;
        lists.members.count += count;
    }
    return lists;
}

struct lists lists_transpose(const struct lists *lists, size_t count)
{
    struct lists transpose = make_room(INDICES_OF(lists->members), count);
    for (uint32_t i = 0; i < lists->ends.count; i++)
        EACH (member, lists_at(lists, i))
            transpose.members.items[transpose.ends.items[*member]++] = i;
    return transpose;
}

struct lists lists_group(const uint32_t *keys, size_t count, size_t key_count)
{
    struct lists groups = make_room((struct indices){keys, count}, key_count);
    for (uint32_t i = 0; i < count; i++)
        if (keys[i] != NONE)
            groups.members.items[groups.ends.items[keys[i]]++] = i;
    return groups;
}

void lists_free(struct lists *lists)
{
    free(lists->members.items);
    free(lists->ends.items);
    *lists = (struct lists){0};
}
