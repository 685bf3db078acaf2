#include "symreg/least_squares/simd.h"

#include <math.h>

#ifdef __SSE2__
#include <emmintrin.h>
#endif

typedef uint64_t simd_bits __attribute__((vector_size(32)));

/* Adding this rounds to a whole number, and leaves it in the last bits of the sum. */
static const double ROUNDER = 0x1.8p52;

/* log 2 and pi, in pieces whose small multiples are exact. */
static const double LOG2_HIGH = 0x1.62e42feep-1, LOG2_LOW = 0x1.a39ef35793c76p-33;
static const double PI_HIGH = 0x1.921fb544p+1, PI_LOW = 0x1.0b4611a626331p-33;

/* e^x = 2^k e^r, where |r| <= log(2) / 2 and Taylor's series gives e^r. */
INLINED void exponentials(double *out, const double *in, size_t rows)
{
    EACH_LANE (i, rows) {
        simd_double x = AT(in, i), shifted = x * M_LOG2E + ROUNDER, k = shifted - ROUNDER;
        simd_double r = x - k * LOG2_HIGH - k * LOG2_LOW, r2 = r * r, r4 = r2 * r2;
        simd_double low = (1. / 2 + r * (1. / 6)) + r2 * (1. / 24 + r * (1. / 120));
        simd_double middle = (1. / 720 + r * (1. / 5040)) + r2 * (1. / 40320 + r * (1. / 362880));
        simd_double high = (1. / 3628800 + r * (1. / 39916800)) + r2 * (1. / 479001600);
        simd_double y = (1 + (r + r2 * (low + r4 * (middle + r4 * high)))) *
                        (simd_double)(((simd_bits)shifted + 1023) << 52);
        AT(out, i) = CHOOSE(x < -708, LANES_OF(0), CHOOSE(x < 709, y, LANES_OF(NAN)));
    }
}

/*
 * log x = k log 2 + 2 artanh s, where x = 2^k m, m is within a factor sqrt 2 of 1, and s = (m - 1) / (m + 1).
 */
INLINED void logarithms(double *out, const double *in, size_t rows)
{
    EACH_LANE (i, rows) {
        simd_double x = AT(in, i);
        simd_bits biased = ((simd_bits)x + ((simd_bits)LANES_OF(1) - (simd_bits)LANES_OF(M_SQRT1_2))) >> 52;
        simd_double m = (simd_double)((simd_bits)x - ((biased - 1023) << 52));
        simd_double k = (simd_double)(biased + (simd_bits)LANES_OF(ROUNDER)) - (ROUNDER + 1023);
        simd_double s = (m - 1) / (m + 1), z = s * s, z2 = z * z, z4 = z2 * z2;
        simd_double low = (2. / 3 + z * (2. / 5)) + z2 * (2. / 7 + z * (2. / 9));
        simd_double high = (2. / 11 + z * (2. / 13)) + z2 * (2. / 15 + z * (2. / 17)) + z4 * (2. / 19);
        simd_double y = k * LOG2_HIGH + (2 * s + (s * z * (low + z4 * high) + k * LOG2_LOW)) + x * 0;
        AT(out, i) = CHOOSE(x > 0, y, CHOOSE(x == 0, LANES_OF(-INFINITY), LANES_OF(NAN)));
    }
}

/* sin(x + turn pi) = (-1)^k sin r, where r = x - (k - turn) pi is at most pi / 2 in size. */
INLINED void sines(double *out, const double *in, double turn, size_t rows)
{
    EACH_LANE (i, rows) {
        simd_double x = AT(in, i), shifted = (x * M_1_PI + turn) + ROUNDER, k = (shifted - ROUNDER) - turn;
        simd_double r = x - k * PI_HIGH - k * PI_LOW, z = r * r, z2 = z * z, z4 = z2 * z2;
        simd_double low = (-1. / 6 + z * (1. / 120)) + z2 * (-1. / 5040 + z * (1. / 362880));
        simd_double middle = (-1. / 39916800 + z * (1. / 6227020800)) +
                             z2 * (-1. / 1307674368000 + z * (1. / 355687428096000));
        simd_double y = r + r * z * (low + z4 * (middle + z4 * (-1. / 121645100408832000.)));
        AT(out, i) =
            CHOOSE(x * x < 1e14, (simd_double)((simd_bits)y ^ (simd_bits)shifted << 63), LANES_OF(NAN));
    }
}

INLINED void square_roots(double *out, const double *in, size_t rows)
{
#ifdef __SSE2__
    for (size_t i = 0; i < rows; i += 2)
        _mm_storeu_pd(out + i, _mm_sqrt_pd(_mm_loadu_pd(in + i)));
#else
    for (size_t i = 0; i < rows; i++)
        out[i] = sqrt(in[i]);
#endif
}

VECTORISED void simd_apply(enum op op, double *out, const double *in, size_t rows)
{
    if (op == OP_EXP)
        exponentials(out, in, rows);
    else if (op == OP_LOG)
        logarithms(out, in, rows);
    else if (op == OP_SIN || op == OP_COS)
        sines(out, in, op == OP_COS ? 0.5 : 0, rows);
    else if (op == OP_SQRT)
        square_roots(out, in, rows);
    else
        for (size_t i = 0; i < rows; i++)
            out[i] = OPERATORS[op].value(in[i]);
}

VECTORISED void simd_power(double *out, const double *in, double exponent, size_t rows)
{
    int halves = fabs(exponent) <= 8 ? (int)(2 * fabs(exponent)) : 0;
    if (halves != 2 * fabs(exponent)) {
        logarithms(out, in, rows);
        EACH_LANE (i, rows)
            AT(out, i) *= exponent;
        exponentials(out, out, rows);
        return;
    }
    if (halves % 2)
        square_roots(out, in, rows);
    EACH_LANE (i, rows) {
        simd_double x = AT(in, i), y = halves % 2 ? AT(out, i) : LANES_OF(1);
        for (int k = 1; k < halves; k += 2)
            y *= x;
        if (exponent < 0)
            y = 1 / y + x * 0;
        AT(out, i) = y;
    }
}

VECTORISED double simd_largest(const double *column, size_t rows)
{
    simd_double most = {0}, flaw = {0};
    EACH_LANE (i, rows) {
        simd_double size = (simd_double)((simd_mask)AT(column, i) & INT64_MAX);
        most = CHOOSE(size > most, size, most);
        flaw += size * 0;
    }
    double even = most[0] > most[2] ? most[0] : most[2], odd = most[1] > most[3] ? most[1] : most[3];
    return (even > odd ? even : odd) + ((flaw[0] + flaw[2]) + (flaw[1] + flaw[3]));
}

VECTORISED bool simd_orthonormalise(double *column, const double *axes, size_t count, size_t rows)
{
    double before = simd_dot(column, column, rows);
    for (size_t k = 0; k < count; k++)
        simd_project_off(column, axes + k * rows, rows);
    double after = simd_dot(column, column, rows);
    if (!(after > 1e-20 * before && isnormal(after)))
        return false;
    double shrink = 1 / sqrt(after);
    EACH_LANE (i, rows)
        AT(column, i) *= shrink;
    return true;
}
