#include "base/rational.h"

#include <math.h>
#include <stdbool.h>

static bool is_past_middle(const mpq_t value, double inner, double outer)
{
    mpq_t middle, end;
    mpq_inits(middle, end, NULL);
    mpq_set_d(middle, inner);
    mpq_set_d(end, outer);
    mpq_add(middle, middle, end);
    mpq_div_2exp(middle, middle, 1);
    bool past = mpq_sgn(value) > 0 ? mpq_cmp(value, middle) > 0 : mpq_cmp(value, middle) < 0;
    mpq_clears(middle, end, NULL);
    return past;
}

static bool equals_double(const mpq_t value, double number)
{
    mpq_t other;
    mpq_init(other);
    mpq_set_d(other, number);
    bool equal = mpq_equal(value, other);
    mpq_clear(other);
    return equal;
}

/* GMP itself rounds towards zero. */
double rational_to_double(const mpq_t value, double direction)
{
    double inner = mpq_get_d(value), away = mpq_sgn(value) > 0 ? INFINITY : -INFINITY;
    double outer = nextafter(inner, away);
    if (!isfinite(inner) || !isfinite(outer) || equals_double(value, inner))
        return inner;
    return (direction == 0 ? is_past_middle(value, inner, outer) : direction == away) ? outer : inner;
}
