#include "symreg/heuristic/residual_test.h"

#include "base/heap.h"

/* Lists the rows by rising value. */
static void order_by(binary_heap *order, const double *values, size_t rows)
{
    order->count = 0;
    for (uint32_t i = 0; i < rows; i++)
        PUSH(*order, (struct heap_item){values[i], i});
    SORT(*order, heap_item_compare);
}

static double serial_correlation(const binary_heap *order, const double *signs)
{
    double sum = 0;
    for (size_t k = 1; k < order->count; k++)
        sum += signs[order->items[k - 1].first] * signs[order->items[k].first];
    return sum / sqrt((double)order->count);
}

/* `ranks` holds each row's rank in every input. Many pairs count twice, which widens the standard error. */
static double spatial_correlation(const float *ranks, size_t inputs, const double *signs, size_t rows)
{
    double sum = 0;
    for (size_t i = 0; i < rows; i++) {
        float least = INFINITY;
        size_t nearest = i;
        for (size_t other = 0; other < rows; other++) {
            float distance = other == i ? INFINITY : 0;
            for (size_t j = 0; j < inputs && distance < least; j++)
                distance += fabsf(ranks[i * inputs + j] - ranks[other * inputs + j]);
            if (distance < least)
                least = distance, nearest = other;
        }
        sum += signs[i] * signs[nearest];
    }
    return sum / sqrt(1.6 * (double)rows);
}

double residual_test_statistic(struct mdl_scorer *scorer, const struct normal_form *form,
                               const struct observations *data)
{
    size_t rows = data->rows, inputs = data->names.count;
    double *signs = NEW(double, rows);
    float *ranks = NEW(float, (rows * inputs));
    binary_heap order = {0};
    mdl_scorer_predict(scorer, form, data, signs);
    order_by(&order, signs, rows);
    for (size_t i = 0; i < rows; i++)
        signs[i] = COMPARE(signs[i], data->y[i]);
    double most = serial_correlation(&order, signs);
    for (size_t j = 0; j < inputs; j++) {
        order_by(&order, data->x[j], rows);
        most = fmax(most, serial_correlation(&order, signs));
        for (size_t k = 0; k < order.count; k++)
            ranks[order.items[k].first * inputs + j] = (float)k;
    }
    most = fmax(most, spatial_correlation(ranks, inputs, signs, rows));
    free(order.items);
    free(ranks);
    free(signs);
    return most;
}
