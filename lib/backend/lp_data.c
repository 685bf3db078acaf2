#include "backend/lp_data.h"

void lp_data_free(struct lp_data *data)
{
    free(data->columns.items);
    free(data->rows.items);
    free(data->entries.items);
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
