/*
 * Faces partition the vertices of a product of simplices exactly when
 *     sum over faces F of the product over v of (sum of x[v][j] over j in J_F^v)  =  1
 * holds as an identity between polynomials, given that each x[v] sums to 1. So evaluate the left side at one
 * random point modulo a large prime (the Schwartz-Zippel lemma).
 */
#include "model/cells/partition.h"

#include "base/random.h"

__extension__ typedef unsigned __int128 uint128;

static const uint64_t PRIME = (UINT64_C(1) << 61) - 1;

/* x[v][0] + ... + x[v][cell - 1] at the random point. */
static uint64_t sum_before(const struct grid *grid, uint32_t variable, uint32_t cell)
{
    if (cell == 0 || cell == grid->axes[variable].cells)
        return cell > 0;
    struct random random = {(uint64_t)variable << 32 | cell};
    return random_next(&random) % PRIME;
}

bool faces_are_partition(const struct faces *faces, const struct grid *grid)
{
    uint64_t total = 0;
    EACH (face, faces->list) {
        uint64_t product = 1;
        EACH_SIDE (side, faces, face) {
            struct cells cells = side_cells(faces, side);
            uint64_t sum = 0;
            for (size_t i = 0; i < cells.count; i++)
                sum = (sum + sum_before(grid, side->variable, cells.runs[i].last + 1) + PRIME -
                       sum_before(grid, side->variable, cells.runs[i].first)) %
                      PRIME;
            product = (uint64_t)((uint128)product * sum % PRIME);
        }
        total = (total + product) % PRIME;
    }
    return total == 1;
}
