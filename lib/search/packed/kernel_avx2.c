/* The AVX2 kernel. A leaf is a row of 16-bit depths, so one instruction treats eight dimensions. */
#include "search/packed/kernel.h"

#ifdef __x86_64__

#include <immintrin.h>

#define AVX2 __attribute__((target("avx2,popcnt")))
#define UNROLLED _Pragma("GCC unroll 4") for

/* Inlined into a copy for each width, where the loops over a row's vectors disappear. */
#define TEMPLATE AVX2 __attribute__((always_inline)) static inline

enum { LANES = 16, MOST_VECTORS = 4 };

TEMPLATE __m256i load(const uint16_t *row, size_t vector)
{
    return _mm256_loadu_si256((const __m256i *)(const void *)(row + LANES * vector));
}

TEMPLATE size_t filter(const struct lanes *lanes, const uint32_t *from, size_t count, uint32_t *to,
                       size_t vectors)
{
    const uint16_t *rows = lanes->kernel->rows;
    __m256i reach[MOST_VECTORS];
    UNROLLED (size_t v = 0; v < vectors; v++)
        reach[v] = load(lanes->narrow, vectors + v);
    size_t kept = 0;
    for (size_t i = 0; i < count; i++) {
        uint32_t leaf = from[i];
        __m256i beyond = _mm256_setzero_si256();
        UNROLLED (size_t v = 0; v < vectors; v++)
            beyond |= _mm256_subs_epu16(load(rows, leaf * vectors + v), reach[v]);
        to[kept] = leaf;
        kept += (size_t)_mm256_testz_si256(beyond, beyond);
    }
    return kept;
}

/* A dimension's two lanes make one 32-bit element. */
TEMPLATE unsigned count_open(const __m256i *depths, const __m256i *floor, size_t vectors)
{
    unsigned closed = 0;
    UNROLLED (size_t v = 0; v < vectors; v++)
        closed |= (unsigned)_mm256_movemask_ps(_mm256_castsi256_ps(_mm256_cmpeq_epi32(depths[v], floor[v])))
                  << 8 * v;
    return 8 * (unsigned)vectors - (unsigned)__builtin_popcount(closed);
}

/* A bit for each lane in which a > b. */
TEMPLATE uint64_t greater_lanes(const __m256i *a, const __m256i *b, size_t vectors)
{
    uint64_t lanes = 0;
    UNROLLED (size_t v = 0; v < vectors; v += 2) {
        __m256i second = v + 1 < vectors ? _mm256_cmpgt_epi16(a[v + 1], b[v + 1]) : _mm256_setzero_si256();
        __m256i bytes =
            _mm256_permute4x64_epi64(_mm256_packs_epi16(_mm256_cmpgt_epi16(a[v], b[v]), second), 0xD8);
        lanes |= (uint64_t)(uint32_t)_mm256_movemask_epi8(bytes) << LANES * v;
    }
    return lanes;
}

union depths {
    __m256i vectors[MOST_VECTORS];
    uint16_t lanes[MOST_VECTORS * LANES];
};

TEMPLATE unsigned profile(const struct lanes *lanes, const struct tree_view *tree, size_t vectors)
{
    const uint16_t *rows = lanes->kernel->rows;
    const double *values = lanes->box->forest->values.items;
    __m256i floor[MOST_VECTORS];
    union depths reached, next;
    UNROLLED (size_t v = 0; v < vectors; v++) {
        floor[v] = load(lanes->narrow, v);
        reached.vectors[v] = _mm256_max_epi16(load(rows, tree->leaves[0] * vectors + v), floor[v]);
    }
    unsigned at_first = count_open(reached.vectors, floor, vectors), open = at_first;
    double best = values[tree->leaves[0]];
    struct loss loss = {0, 0};
    for (size_t i = 1; open; i++) {
        bool live = i < tree->count;
        UNROLLED (size_t v = 0; v < vectors; v++)
            next.vectors[v] =
                live ? _mm256_max_epi16(load(rows, tree->leaves[i] * vectors + v), floor[v]) : floor[v];
        uint64_t gained = greater_lanes(reached.vectors, next.vectors, vectors);
        if (!gained)
            continue;
        loss =
            loss_grow(loss, live ? best - values[tree->leaves[i]] : tree->dead_loss, open + tree->open_sets);
        for (; gained; gained &= gained - 1) {
            int lane = __builtin_ctzll(gained);
            lane_charge(lanes->steps[lane], reached.lanes[lane], next.lanes[lane], loss);
        }
        UNROLLED (size_t v = 0; v < vectors; v++)
            reached.vectors[v] = _mm256_min_epi16(reached.vectors[v], next.vectors[v]);
        open = count_open(reached.vectors, floor, vectors);
    }
    return at_first;
}

#define INSTANCE(vectors)                                                                              \
    AVX2 static size_t filter_##vectors(const struct lanes *lanes, const uint32_t *from, size_t count, \
                                        uint32_t *to)                                                  \
    {                                                                                                  \
        return filter(lanes, from, count, to, vectors);                                                \
    }                                                                                                  \
    AVX2 static unsigned profile_##vectors(const struct lanes *lanes, const struct tree_view *tree)    \
    {                                                                                                  \
        return profile(lanes, tree, vectors);                                                          \
    }

INSTANCE(1)
INSTANCE(2)
INSTANCE(3)
INSTANCE(4)

static const struct kernel KERNELS[MOST_VECTORS] = {
    {"AVX2", NULL, 16, filter_1, profile_1},
    {"AVX2", NULL, 32, filter_2, profile_2},
    {"AVX2", NULL, 48, filter_3, profile_3},
    {"AVX2", NULL, 64, filter_4, profile_4},
};

bool kernel_avx2(struct kernel *kernel, const struct forest *forest)
{
    size_t vectors = (2 * forest->ordered + LANES - 1) / LANES;
    if (!__builtin_cpu_supports("avx2") || vectors < 1 || vectors > MOST_VECTORS)
        return false;
    for (size_t d = 0; d < forest->ordered; d++)
        if (forest->dimensions.items[d].cells > INT16_MAX)
            return false;
    *kernel = KERNELS[vectors - 1];
    kernel->rows = memory_aligned(forest->values.count, kernel->width * sizeof *kernel->rows);
    for (size_t leaf = 0; leaf < forest->values.count; leaf++)
        EACH_INSET (inset, forest, leaf)
            kernel->rows[leaf * kernel->width + inset->lane] = (uint16_t)inset->depth;
    return true;
}

#else

bool kernel_avx2(struct kernel *kernel, const struct forest *forest)
{
    (void)kernel, (void)forest;
    return false;
}

#endif
