#include "symreg/heuristic/library.h"

#include "base/random.h"
#include "symreg/least_squares/simd.h"

enum { MOST_ATOMS = 1 << 19, MOST_VALUES = 1 << 23 };

/* Costs, in levels. */
enum { SUM = 3, COMMON_FUNCTION = 4, RARE_FUNCTION = 7, SIMPLE_SCALE = 4, FITTED_SCALE = 4 };

static const struct power {
    double exponent;
    unsigned cost;
} POWERS[] = {{-1, 1}, {2, 2},  {-2, 3},  {0.5, 4}, {3, 4},    {-0.5, 5}, {-3, 5},
              {4, 6},  {-4, 7}, {1.5, 7}, {5, 7},   {-1.5, 8}, {-5, 8}};

#define EACH_AT_LEVEL(atom, library, level)                                            \
    for (uint32_t atom = (level) > 0 ? (uint32_t)(library)->level_ends[(level)-1] : 0; \
         (level) >= 0 && atom < (library)->level_ends[level] && !is_full(library); atom++)

static bool is_full(const struct library *library)
{
    return library->atoms.count >= MIN(MOST_ATOMS, MOST_VALUES / library->rows);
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

static void add_column(struct library_columns *columns, uint32_t atom, const double *values, size_t rows)
{
    double largest = simd_largest(values, simd_padded(rows));
    size_t lane = columns->atoms.count % FLOAT_LANES, block = rows * FLOAT_LANES;
    if (!isnormal(largest) || !is_new(&columns->seen, values, copysign(largest, values[0]), rows))
        return;
    if (!lane) {
        RESERVE(columns->values, columns->values.count + block);
        memset(columns->values.items + columns->values.count, 0, block * sizeof(float));
        columns->values.count += block;
    }
    float *column = columns->values.items + columns->values.count - block + lane;
    for (size_t i = 0; i < rows; i++)
        column[i * FLOAT_LANES] = fabs(values[i]) > 1e-12 * largest ? (float)(values[i] / largest) : 0;
    PUSH(columns->atoms, atom);
}

static void offer(struct library *library, struct atom atom)
{
    size_t rows = library->rows, padded = simd_padded(rows), negative = 0;
    uint32_t index = (uint32_t)library->atoms.count;
    double values[PROBE_ROWS];
    atom.level = (uint8_t)library->levels;
    PUSH(library->atoms, atom);
    library_values(library, index, values);
    for (size_t i = 0; i < rows; i++)
        negative += values[i] < 0;
    LAST(library->atoms).negated = atom.op == OP_ADD && 2 * negative > rows;
    double largest = simd_largest(values, padded), spread = 0;
    for (size_t i = 0; i < rows; i++)
        spread = MAX(spread, fabs(values[i] - values[0]));
    bool varies = spread > 1e-6 * largest || atom.op <= OP_VARIABLE || library->grammar->has_units;
    if (!(largest > 1e-140 && largest < 1e140 && varies) ||
        (!is_new(&library->seen, values, copysign(exp2(ilogb(largest)), values[0]), rows) &&
         atom.op != OP_VARIABLE)) {
        library->atoms.count--;
        return;
    }
    add_column(&library->terms, index, values, rows);
    if (library->monomials || atom.op == OP_MUL || atom.op == OP_POW)
        return;
    for (size_t i = 0; i < padded; i++)
        values[i] = values[i] == 0 ? 1 : fabs(values[i]) / largest;
    simd_apply(OP_LOG, values, values, padded);
    add_column(&library->factors, index, values, rows);
}

static void add_powers(struct library *library, const struct power *power)
{
    const struct grammar *grammar = library->grammar;
    bool needs_root = power->exponent != floor(power->exponent);
    if (!op_in(grammar->ops, OP_POW) && ((power->exponent < 0 && !op_in(grammar->ops, OP_DIV)) ||
                                         (needs_root && !op_in(grammar->ops, OP_SQRT))))
        return;
    int level = (int)library->levels - (int)power->cost;
    EACH_AT_LEVEL (base, library, level) {
        struct atom atom = library->atoms.items[base];
        if (base && atom.op != OP_MUL && atom.op != OP_POW && atom.op != OP_EXP)
            offer(library, (struct atom){OP_POW, .left = base, .number = power->exponent,
                                         .dimension = atom.dimension * power->exponent});
    }
}

/* Factors are in the order of their bases, and terms in their own. This is the place of the last. */
static uint32_t last_operand(const struct library *library, uint32_t index, enum op op)
{
    const struct atom *atoms = library->atoms.items;
    index = atoms[index].op == op ? atoms[index].right : index;
    return op == OP_MUL && atoms[index].op == OP_POW ? atoms[index].left : index;
}

static void join(struct library *library, enum op op, uint32_t left, uint32_t right)
{
    struct atom a = library->atoms.items[left], b = library->atoms.items[right];
    if (last_operand(library, left, op) >= last_operand(library, right, op))
        return;
    if (op == OP_MUL && left)
        offer(library,
              (struct atom){OP_MUL, .left = left, .right = right, .dimension = a.dimension + b.dimension});
    for (int sign = 1; op == OP_ADD && sign >= -1 && dimensions_agree(a.dimension, b.dimension); sign -= 2)
        offer(library,
              (struct atom){OP_ADD, .left = left, .right = right, .number = sign, .dimension = a.dimension});
}

static void add_pairs(struct library *library, enum op op, int budget)
{
    for (int level = 1; level <= budget - (op == OP_MUL); level++)
        EACH_AT_LEVEL (right, library, level)
            if (library->atoms.items[right].op != op)
                EACH_AT_LEVEL (left, library, budget - level)
                    join(library, op, left, right);
}

enum { MOST_SIZES = 6 };

/* Offers 1 + c a, or op(c a), for each c that gives c a a largest magnitude among the nonzero `sizes`. */
static void add_scaled(struct library *library, enum op op, int level, const double sizes[MOST_SIZES],
                       bool free)
{
    EACH_AT_LEVEL (operand, library, level) {
        struct atom inner = library->atoms.items[operand];
        double values[PROBE_ROWS], unit = 1;
        if (!operand || inner.op == op || !dimensions_agree(inner.dimension, 0))
            continue;
        if (free) {
            library_values(library, operand, values);
            unit = simd_largest(values, simd_padded(library->rows));
        }
        for (const double *size = sizes; size < sizes + MOST_SIZES && *size != 0; size++)
            offer(library, (struct atom){(uint8_t)op, .free = free, .left = op == OP_ADD ? 0 : operand,
                                         .right = operand, .number = *size / unit});
    }
}

static void add_functions(struct library *library, enum op op)
{
    static const double ONE[MOST_SIZES] = {1}, SIGNS[MOST_SIZES] = {1, -1},
                        TURNS[MOST_SIZES] = {2, 0.5, M_PI, 2 * M_PI};
    static const double RATES[MOST_SIZES] = {-1.5, -4, -10, 1.5, 4, 10},
                        ANGLES[MOST_SIZES] = {1.5, 3, 4.5, 6};
    bool sinusoid = op == OP_SIN || op == OP_COS;
    int level = (int)library->levels - (op <= OP_COS ? COMMON_FUNCTION : RARE_FUNCTION);
    add_scaled(library, op, level, op == OP_EXP ? SIGNS : ONE, false);
    if (sinusoid)
        add_scaled(library, op, level - SIMPLE_SCALE, TURNS, false);
    if (sinusoid || op == OP_EXP || op == OP_TANH || op == OP_ATAN)
        add_scaled(library, op, level - FITTED_SCALE, op == OP_EXP ? RATES : ANGLES, true);
}

static void add_level(struct library *library)
{
    static const double SHARES[MOST_SIZES] = {-0.9, -0.5, 0.5, 2, 8, 32};
    const struct grammar *grammar = library->grammar;
    double choices = (double)library->used_inputs.count * (library->monomials ? 0.33 : 0.75);
    int level = (int)library->levels, cost = (int)fmin(fmax(round(2 * log(choices)), 2), 12);
    if (!level)
        offer(library, (struct atom){OP_CONSTANT});
    for (size_t j = 0; level == cost && j < library->used_inputs.count; j++) {
        uint32_t column = library->used_inputs.items[j];
        offer(library, (struct atom){OP_VARIABLE, .left = column, .dimension = grammar->dimensions[column]});
    }
    for (size_t k = 0; k < COUNT_OF(POWERS); k++)
        add_powers(library, &POWERS[k]);
    add_pairs(library, OP_MUL, level);
    if (!library->monomials && grammar->ops & (OP_BIT(OP_ADD) | OP_BIT(OP_SUB))) {
        add_pairs(library, OP_ADD, level - SUM);
        add_scaled(library, OP_ADD, level - SUM - FITTED_SCALE, SHARES, true);
    }
    for (enum op op = OP_EXP; !library->monomials && op < OP_COUNT; op++)
        if (grammar_has(grammar, op))
            add_functions(library, op);
    library->level_ends[library->levels++] = library->atoms.count;
}

void library_grow(struct library *library, size_t size)
{
    while (library->atoms.count < size && library->levels < LIBRARY_LEVELS && !is_full(library))
        add_level(library);
}

static void columns_free(struct library_columns *columns)
{
    free(columns->atoms.items);
    free(columns->values.items);
    hash_u64_free(&columns->seen);
}

void library_free(struct library *library)
{
    free(library->used_inputs.items);
    free(library->atoms.items);
    hash_u64_free(&library->seen);
    columns_free(&library->terms);
    columns_free(&library->factors);
    *library = (struct library){0};
}
