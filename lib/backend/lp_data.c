#include "backend/lp_data.h"

#include <string.h>

void lp_data_free(struct lp_data *data)
{
    free(data->columns.items);
    free(data->rows.items);
    free(data->entries.items);
}

void lp_data_add_columns(struct lp_data *data, const struct lp_column *columns, size_t count,
                         const entry_list *rows)
{
    entry_list entries = {0};
    RESERVE(entries, data->entries.count + 1);
    for (size_t i = 0, k = 0; i < data->rows.count; i++) {
        for (; k < data->rows.items[i].end; k++)
            PUSH(entries, data->entries.items[k]);
        EACH (entry, rows[i])
            PUSH(entries, (struct entry){(uint32_t)data->columns.count + entry->index, entry->value});
        data->rows.items[i].end = entries.count;
    }
    free(data->entries.items);
    data->entries = entries;
    for (size_t j = 0; j < count; j++)
        PUSH(data->columns, columns[j]);
}

void lp_data_drop_columns(struct lp_data *data, const bool *dropped)
{
    uint32_t *places = NEW(uint32_t, data->columns.count), kept = 0;
    for (size_t j = 0; j < data->columns.count; j++)
        if (!dropped[j])
            places[j] = kept, data->columns.items[kept++] = data->columns.items[j];
    data->columns.count = kept;
    data->entries.count = 0;
    for (size_t i = 0, k = 0; i < data->rows.count; i++) {
        for (; k < data->rows.items[i].end; k++) {
            struct entry entry = data->entries.items[k];
            if (!dropped[entry.index])
                data->entries.items[data->entries.count++] = (struct entry){places[entry.index], entry.value};
        }
        data->rows.items[i].end = data->entries.count;
    }
    free(places);
}

void lp_vertex_add_columns(struct lp_vertex *vertex, const struct lp_data *data, size_t count)
{
    size_t end = data->columns.count, first = end - count;
    lp_vertex_reserve(vertex, data);
    memmove(vertex->basis_statuses.items + end, vertex->basis_statuses.items + first, data->rows.count);
    for (size_t j = first; j < end; j++)
        vertex->values.items[j] = 0, vertex->basis_statuses.items[j] = BASIS_LOWER;
}

void lp_vertex_drop_columns(struct lp_vertex *vertex, const struct lp_data *data, const bool *dropped)
{
    uint8_t *statuses = vertex->basis_statuses.items;
    size_t kept = 0;
    for (size_t j = 0; j < data->columns.count; j++)
        if (!dropped[j])
            vertex->values.items[kept] = vertex->values.items[j], statuses[kept++] = statuses[j];
    memmove(statuses + kept, statuses + data->columns.count, data->rows.count);
}

void lp_vertex_reserve(struct lp_vertex *vertex, const struct lp_data *data)
{
    RESERVE(vertex->values, data->columns.count + 1);
    RESERVE(vertex->duals, data->rows.count + 1);
    RESERVE(vertex->basis_statuses, data->columns.count + data->rows.count + 1);
}

void lp_vertex_free(struct lp_vertex *vertex)
{
    free(vertex->values.items);
    free(vertex->duals.items);
    free(vertex->basis_statuses.items);
}
