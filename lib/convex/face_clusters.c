/*
 * A cluster starts as the simplices of the longest face that is in no group yet. It adds the simplex that
 * brings the most such faces nearest to being inside, while the product stays small. Its groups are the parts
 * of all the faces inside it. A face that is too long for that is paired with the one that overlaps it most.
 */
#include "convex/face_clusters.h"

#include "base/heap.h"
#include "model/graph/hypergraph.h"
#include "model/graph/structure.h"

struct clustering {
    const struct multilinear_set *set;
    size_t size;
    struct lists edges, stars; /* the simplices of each face, and the faces of each simplex */
    struct lists groups;
    bool *covered; /* by face */
    double work;

    /* The current cluster. */
    index_list simplices, touched, candidates;
    uint32_t *places; /* by simplex: its place in it, plus 1 */
    uint32_t *inside; /* by face: how many of its simplices it has */
    double *scores;   /* by simplex: scratch */
};

static void add_to_cluster(struct clustering *work, uint32_t simplex)
{
    PUSH(work->simplices, simplex);
    work->places[simplex] = (uint32_t)work->simplices.count;
    EACH (face, lists_at(&work->stars, simplex))
        if (!work->inside[*face]++)
            PUSH(work->touched, *face);
    work->work -= (double)lists_at(&work->stars, simplex).count;
}

/* The simplex to add next, of at most `room` vertices; NONE if there is none. */
static uint32_t best_candidate(struct clustering *work, size_t room)
{
    work->candidates.count = 0;
    EACH (face, work->touched) {
        struct indices edge = lists_at(&work->edges, *face);
        size_t outside = edge.count - work->inside[*face];
        if (!outside || outside > 16 || (size_t)1 << outside > room)
            continue;
        double score =
            (work->covered[*face] ? 0.25 : 1) * work->inside[*face] / (double)(1ULL << 2 * outside);
        EACH (simplex, edge) {
            if (work->places[*simplex] || work->set->sizes.items[*simplex] > room)
                continue;
            if (work->scores[*simplex] == 0)
                PUSH(work->candidates, *simplex);
            work->scores[*simplex] += score;
        }
    }
    work->work -= 4 * (double)work->touched.count;
    uint32_t best = NONE;
    EACH (simplex, work->candidates)
        best = best == NONE || work->scores[*simplex] > work->scores[best] ? *simplex : best;
    EACH (simplex, work->candidates)
        work->scores[*simplex] = 0;
    return best;
}

static void add_groups(struct clustering *work)
{
    index_list faces = {0};
    struct lists edges = {0};
    indices_sort(&work->touched);
    EACH (face, work->touched) {
        if (work->inside[*face] < lists_at(&work->edges, *face).count)
            continue;
        PUSH(faces, *face);
        EACH (simplex, lists_at(&work->edges, *face))
            PUSH(edges.members, work->places[*simplex] - 1);
        lists_end(&edges);
    }
    struct lists parts = hypergraph_parts(&edges, work->simplices.count);
    for (size_t p = 0; p < parts.ends.count; p++) {
        bool is_new = false;
        assert(faces.items);
        EACH (member, lists_at(&parts, p))
            is_new |= !work->covered[faces.items[*member]];
        if (!is_new || lists_at(&parts, p).count < 2)
            continue;
        EACH (member, lists_at(&parts, p)) {
            PUSH(work->groups.members, faces.items[*member]);
            work->covered[faces.items[*member]] = true;
        }
        lists_end(&work->groups);
    }
    lists_free(&parts);
    lists_free(&edges);
    free(faces.items);
}

/* Two faces that share c simplices, and have a and b more, are completed by about c + (a + 1)(b + 1). */
static void add_pair(struct clustering *work, uint32_t seed)
{
    uint32_t best = NONE;
    EACH (face, work->touched) {
        size_t shared = work->inside[*face], beyond = lists_at(&work->edges, *face).count - shared;
        if (*face != seed && shared > (best == NONE ? 1 : work->inside[best]) &&
            shared + (work->simplices.count - shared + 1) * (beyond + 1) <= work->size)
            best = *face;
    }
    if (best == NONE)
        return;
    lists_add(&work->groups, (struct indices){(uint32_t[]){MIN(seed, best), MAX(seed, best)}, 2});
    work->covered[seed] = work->covered[best] = true;
}

static void grow_cluster(struct clustering *work, uint32_t seed)
{
    size_t room = work->size;
    EACH (simplex, lists_at(&work->edges, seed)) {
        add_to_cluster(work, *simplex);
        room /= work->set->sizes.items[*simplex];
    }
    for (uint32_t next; room > 1 && (next = best_candidate(work, room)) != NONE;) {
        add_to_cluster(work, next);
        room /= work->set->sizes.items[next];
    }
    if (room)
        add_groups(work);
    else
        add_pair(work, seed);
    EACH (simplex, work->simplices)
        work->places[*simplex] = 0;
    EACH (face, work->touched)
        work->inside[*face] = 0;
    work->simplices.count = work->touched.count = 0;
}

struct lists face_clusters_find(const struct multilinear_set *set, size_t size)
{
    size_t faces = set->faces.list.count, simplices = set->sizes.count;
    struct clustering work = {set,
                              size,
                              .covered = NEW(bool, faces),
                              .work = 1e8 + 500 * (double)set->faces.sides.count,
                              .places = NEW(uint32_t, simplices),
                              .inside = NEW(uint32_t, faces),
                              .scores = NEW(double, simplices)};
    edges_add_faces(&work.edges, &set->faces);
    work.stars = lists_transpose(&work.edges, simplices);
    binary_heap seeds = {0};
    for (uint32_t f = 0; f < faces; f++)
        PUSH(seeds, (struct heap_item){-(double)set->faces.list.items[f].side_count, f});
    SORT(seeds, heap_item_compare);
    EACH (seed, seeds)
        if (!work.covered[seed->first] && work.work > 0)
            grow_cluster(&work, seed->first);

    free(seeds.items);
    lists_free(&work.edges);
    lists_free(&work.stars);
    free(work.covered);
    free(work.simplices.items);
    free(work.touched.items);
    free(work.candidates.items);
    free(work.places);
    free(work.inside);
    free(work.scores);
    return work.groups;
}
