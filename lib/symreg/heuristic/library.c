#include "symreg/heuristic/library.h"

#include "base/random.h"
#include "symreg/least_squares/simd.h"

enum { MOST_ATOMS = 1 << 19, MOST_VALUES = 1 << 23 };

/* Prices, in levels. */
enum { SUM = 3, COMMON_FUNCTION = 4, RARE_FUNCTION = 7, NEAT_SCALE = 4, FITTED_SCALE = 4 };

static const struct power {
    double exponent;
    unsigned price;
} POWERS[] = {{-1, 1}, {2, 2},  {-2, 3},  {0.5, 4}, {3, 4},    {-0.5, 5}, {-3, 5},
              {4, 6},  {-4, 7}, {1.5, 7}, {5, 7},   {-1.5, 8}, {-5, 8}};

#define EACH_AT_LEVEL(atom, catalogue, level)                                            \
    for (uint32_t atom = (level) > 0 ? (uint32_t)(catalogue)->level_ends[(level)-1] : 0; \
         (level) >= 0 && atom < (catalogue)->level_ends[level] && !is_full(catalogue); atom++)

static bool is_full(const struct catalogue *catalogue)
{
    return catalogue->atoms.count >= MIN(MOST_ATOMS, MOST_VALUES / catalogue->rows);
}

/* Whether no column that agrees with this one to about nine digits has been seen. */
static bool is_new(struct hash_u64 *seen, const double *values, double unit, size_t rows)
{
    uint64_t hash = 0;
    for (size_t i = 0; i < MIN(rows, 32); i++)
        hash = random_mix(hash + (uint64_t)(int64_t)(values[i] / unit * 1.0123e9));
    uint32_t fresh = (uint32_t)seen->count;
    return hash_u64_add(seen, hash, fresh) == fresh;
}

static void shelve(struct shelf *shelf, uint32_t atom, const double *values, size_t rows)
{
    double largest = lanes_largest(values, lanes_padded(rows));
    size_t lane = shelf->atoms.count % FLOAT_LANES, block = rows * FLOAT_LANES;
    if (!isnormal(largest) || !is_new(&shelf->seen, values, copysign(largest, values[0]), rows))
        return;
    if (!lane) {
        RESERVE(shelf->values, shelf->values.count + block);
        memset(shelf->values.items + shelf->values.count, 0, block * sizeof(float));
        shelf->values.count += block;
    }
    float *column = shelf->values.items + shelf->values.count - block + lane;
    for (size_t i = 0; i < rows; i++)
        column[i * FLOAT_LANES] = fabs(values[i]) > 1e-12 * largest ? (float)(values[i] / largest) : 0;
    PUSH(shelf->atoms, atom);
}

static void offer(struct catalogue *catalogue, struct atom atom)
{
    size_t rows = catalogue->rows, padded = lanes_padded(rows), negative = 0;
    uint32_t index = (uint32_t)catalogue->atoms.count;
    double values[PROBE_ROWS];
    atom.level = (uint8_t)catalogue->levels;
    PUSH(catalogue->atoms, atom);
    catalogue_values(catalogue, index, values);
    for (size_t i = 0; i < rows; i++)
        negative += values[i] < 0;
    LAST(catalogue->atoms).negated = atom.op == OP_ADD && 2 * negative > rows;
    double largest = lanes_largest(values, padded), spread = 0;
    for (size_t i = 0; i < rows; i++)
        spread = MAX(spread, fabs(values[i] - values[0]));
    bool varies = spread > 1e-6 * largest || atom.op <= OP_VARIABLE || catalogue->grammar->has_units;
    if (!(largest > 1e-140 && largest < 1e140 && varies) ||
        (!is_new(&catalogue->seen, values, copysign(exp2(ilogb(largest)), values[0]), rows) &&
         atom.op != OP_VARIABLE)) {
        catalogue->atoms.count--;
        return;
    }
    shelve(&catalogue->terms, index, values, rows);
    if (catalogue->monomials || atom.op == OP_MUL || atom.op == OP_POW)
        return;
    for (size_t i = 0; i < padded; i++)
        values[i] = values[i] == 0 ? 1 : fabs(values[i]) / largest;
    lanes_apply(OP_LOG, values, values, padded);
    shelve(&catalogue->factors, index, values, rows);
}

static void add_powers(struct catalogue *catalogue, const struct power *power)
{
    const struct grammar *grammar = catalogue->grammar;
    bool needs_root = power->exponent != floor(power->exponent);
    if (!op_in(grammar->ops, OP_POW) && ((power->exponent < 0 && !op_in(grammar->ops, OP_DIV)) ||
                                         (needs_root && !op_in(grammar->ops, OP_SQRT))))
        return;
    int level = (int)catalogue->levels - (int)power->price;
    EACH_AT_LEVEL (base, catalogue, level) {
        struct atom atom = catalogue->atoms.items[base];
        if (base && atom.op != OP_MUL && atom.op != OP_POW && atom.op != OP_EXP)
            offer(catalogue, (struct atom){OP_POW, .left = base, .number = power->exponent,
                                           .dimension = atom.dimension * power->exponent});
    }
}

/* Factors are in the order of their bases, and terms in their own. This is the place of the last. */
static uint32_t last_operand(const struct catalogue *catalogue, uint32_t index, enum op op)
{
    const struct atom *atoms = catalogue->atoms.items;
    index = atoms[index].op == op ? atoms[index].right : index;
    return op == OP_MUL && atoms[index].op == OP_POW ? atoms[index].left : index;
}

static void join(struct catalogue *catalogue, enum op op, uint32_t left, uint32_t right)
{
    struct atom a = catalogue->atoms.items[left], b = catalogue->atoms.items[right];
    if (last_operand(catalogue, left, op) >= last_operand(catalogue, right, op))
        return;
    if (op == OP_MUL && left)
        offer(catalogue,
              (struct atom){OP_MUL, .left = left, .right = right, .dimension = a.dimension + b.dimension});
    for (int sign = 1; op == OP_ADD && sign >= -1 && dimensions_agree(a.dimension, b.dimension); sign -= 2)
        offer(catalogue,
              (struct atom){OP_ADD, .left = left, .right = right, .number = sign, .dimension = a.dimension});
}

static void add_pairs(struct catalogue *catalogue, enum op op, int budget)
{
    for (int level = 1; level <= budget - (op == OP_MUL); level++)
        EACH_AT_LEVEL (right, catalogue, level)
            if (catalogue->atoms.items[right].op != op)
                EACH_AT_LEVEL (left, catalogue, budget - level)
                    join(catalogue, op, left, right);
}

enum { MOST_SIZES = 6 };

/* Offers 1 + c a, or op(c a), for each c that gives c a a largest magnitude among the nonzero `sizes`. */
static void add_scaled(struct catalogue *catalogue, enum op op, int level, const double sizes[MOST_SIZES],
                       bool free)
{
    EACH_AT_LEVEL (operand, catalogue, level) {
        struct atom inner = catalogue->atoms.items[operand];
        double values[PROBE_ROWS], unit = 1;
        if (!operand || inner.op == op || !dimensions_agree(inner.dimension, 0))
            continue;
        if (free) {
            catalogue_values(catalogue, operand, values);
            unit = lanes_largest(values, lanes_padded(catalogue->rows));
        }
        for (const double *size = sizes; size < sizes + MOST_SIZES && *size != 0; size++)
            offer(catalogue, (struct atom){(uint8_t)op, .free = free, .left = op == OP_ADD ? 0 : operand,
                                           .right = operand, .number = *size / unit});
    }
}

static void add_functions(struct catalogue *catalogue, enum op op)
{
    static const double ONE[MOST_SIZES] = {1}, SIGNS[MOST_SIZES] = {1, -1},
                        TURNS[MOST_SIZES] = {2, 0.5, M_PI, 2 * M_PI};
    static const double RATES[MOST_SIZES] = {-1.5, -4, -10, 1.5, 4, 10},
                        ANGLES[MOST_SIZES] = {1.5, 3, 4.5, 6};
    bool wave = op == OP_SIN || op == OP_COS;
    int level = (int)catalogue->levels - (op <= OP_COS ? COMMON_FUNCTION : RARE_FUNCTION);
    add_scaled(catalogue, op, level, op == OP_EXP ? SIGNS : ONE, false);
    if (wave)
        add_scaled(catalogue, op, level - NEAT_SCALE, TURNS, false);
    if (wave || op == OP_EXP || op == OP_TANH || op == OP_ATAN)
        add_scaled(catalogue, op, level - FITTED_SCALE, op == OP_EXP ? RATES : ANGLES, true);
}

static void add_level(struct catalogue *catalogue)
{
    static const double SHARES[MOST_SIZES] = {-0.9, -0.5, 0.5, 2, 8, 32};
    const struct grammar *grammar = catalogue->grammar;
    double choices = (double)catalogue->columns.count * (catalogue->monomials ? 0.33 : 0.75);
    int level = (int)catalogue->levels, price = (int)fmin(fmax(round(2 * log(choices)), 2), 12);
    if (!level)
        offer(catalogue, (struct atom){OP_CONSTANT});
    for (size_t j = 0; level == price && j < catalogue->columns.count; j++) {
        uint32_t column = catalogue->columns.items[j];
        offer(catalogue,
              (struct atom){OP_VARIABLE, .left = column, .dimension = grammar->dimensions[column]});
    }
    for (size_t k = 0; k < COUNT_OF(POWERS); k++)
        add_powers(catalogue, &POWERS[k]);
    add_pairs(catalogue, OP_MUL, level);
    if (!catalogue->monomials && grammar->ops & (OP_BIT(OP_ADD) | OP_BIT(OP_SUB))) {
        add_pairs(catalogue, OP_ADD, level - SUM);
        add_scaled(catalogue, OP_ADD, level - SUM - FITTED_SCALE, SHARES, true);
    }
    for (enum op op = OP_EXP; !catalogue->monomials && op < OP_COUNT; op++)
        if (grammar_has(grammar, op))
            add_functions(catalogue, op);
    catalogue->level_ends[catalogue->levels++] = catalogue->atoms.count;
}

void catalogue_grow(struct catalogue *catalogue, size_t size)
{
    while (catalogue->atoms.count < size && catalogue->levels < CATALOGUE_LEVELS && !is_full(catalogue))
        add_level(catalogue);
}

static void shelf_free(struct shelf *shelf)
{
    free(shelf->atoms.items);
    free(shelf->values.items);
    hash_u64_free(&shelf->seen);
}

void catalogue_free(struct catalogue *catalogue)
{
    free(catalogue->columns.items);
    free(catalogue->atoms.items);
    hash_u64_free(&catalogue->seen);
    shelf_free(&catalogue->terms);
    shelf_free(&catalogue->factors);
    *catalogue = (struct catalogue){0};
}
