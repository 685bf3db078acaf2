#include "backend/rational_inverse.h"

mpq_t *rationals_new(size_t count)
{
    mpq_t *rationals = NEW(mpq_t, count);
    for (size_t i = 0; i < count; i++)
        mpq_init(rationals[i]);
    return rationals;
}

void rationals_free(mpq_t *rationals, size_t count)
{
    for (size_t i = 0; i < count; i++)
        mpq_clear(rationals[i]);
    free(rationals);
}

static mpq_ptr push_zero(rational_row *row, uint32_t index)
{
    PUSH(*row, (struct rational_entry){index});
    mpq_init(LAST(*row).value);
    return LAST(*row).value;
}

void inverse_init(struct rational_inverse *inverse, size_t order)
{
    *inverse = (struct rational_inverse){order, NEW(rational_row, order)};
    for (uint32_t i = 0; i < order; i++)
        mpq_set_si(push_zero(&inverse->rows[i], i), -1, 1);
}

void inverse_free(struct rational_inverse *inverse)
{
    for (size_t i = 0; i < inverse->order; i++) {
        EACH (entry, inverse->rows[i])
            mpq_clear(entry->value);
        free(inverse->rows[i].items);
    }
    free(inverse->rows);
}

/* A millisecond or two, which a point that was found just in time may still take. */
enum { UNTIMED_WORK = 1 << 15 };

bool inverse_is_exhausted(const struct rational_inverse *inverse)
{
    return inverse->work > inverse->work_limit ||
           (inverse->work > UNTIMED_WORK && context_expired(inverse->context));
}

/* The clock is read only before work that takes longer than that. */
static bool leaves_off(const struct rational_inverse *inverse, size_t row)
{
    return inverse->rows[row].count > 8 && inverse_is_exhausted(inverse);
}

/* sum += a * b, with `product` as scratch. */
static void add_product(struct rational_inverse *inverse, mpq_t sum, const mpq_t a, const mpq_t b,
                        mpq_t product)
{
    mpq_mul(product, a, b);
    mpq_add(sum, sum, product);
    size_t limbs = mpz_size(mpq_numref(sum)) + mpz_size(mpq_denref(sum));
    inverse->work += 4 + limbs + limbs * limbs / 32;
}

void inverse_apply(struct rational_inverse *inverse, mpq_t *column, mpq_t *result)
{
    mpq_t product;
    mpq_init(product);
    for (size_t i = 0; i < inverse->order && !leaves_off(inverse, i); i++) {
        mpq_set_ui(result[i], 0, 1);
        EACH (entry, inverse->rows[i])
            if (mpq_sgn(column[entry->index]))
                add_product(inverse, result[i], entry->value, column[entry->index], product);
    }
    inverse->work += inverse->order / 2;
    mpq_clear(product);
}

void inverse_add_row(struct rational_inverse *inverse, size_t row, double weight, mpq_t *sum)
{
    if (leaves_off(inverse, row))
        return;
    mpq_t factor, product;
    mpq_inits(factor, product, NULL);
    mpq_set_d(factor, weight);
    EACH (entry, inverse->rows[row])
        add_product(inverse, sum[entry->index], entry->value, factor, product);
    mpq_clears(factor, product, NULL);
}

/* row += factor * other. The entries of the old row move to the new one. */
static void add_multiple(struct rational_inverse *inverse, rational_row *row, const mpq_t factor,
                         const rational_row *other, mpq_t product)
{
    rational_row sum = {0};
    size_t next = 0;
    EACH (entry, *other) {
        for (; next < row->count && row->items[next].index <= entry->index; next++)
            PUSH(sum, row->items[next]);
        if (!sum.count || LAST(sum).index != entry->index)
            push_zero(&sum, entry->index);
        add_product(inverse, LAST(sum).value, factor, entry->value, product);
        if (!mpq_sgn(LAST(sum).value))
            mpq_clear(sum.items[--sum.count].value);
    }
    for (; next < row->count; next++)
        PUSH(sum, row->items[next]);
    free(row->items);
    *row = sum;
}

void inverse_pivot(struct rational_inverse *inverse, size_t place, mpq_t *image)
{
    mpq_t factor, product;
    mpq_inits(factor, product, NULL);
    EACH (entry, inverse->rows[place])
        mpq_div(entry->value, entry->value, image[place]);
    for (size_t i = 0; i < inverse->order && !leaves_off(inverse, place); i++) {
        if (i == place || !mpq_sgn(image[i]))
            continue;
        mpq_neg(factor, image[i]);
        add_multiple(inverse, &inverse->rows[i], factor, &inverse->rows[place], product);
    }
    mpq_clears(factor, product, NULL);
}
