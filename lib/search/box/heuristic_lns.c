#include "search/box/heuristic_lns.h"

void lns_init(struct lns *lns, const struct box_node *like, uint64_t seed)
{
    *lns = (struct lns){.random = {seed}, .freedom = like->problem->tuning->lns_dimensions};
    diver_init(&lns->diver, like->problem, like->bounders->lanes.kernel, like->search);
    lns->diver.node.statistics.clock = NULL; /* its time counts as one step of the worker */
    box_init(&lns->box, &like->problem->forest);
}

void lns_free(struct lns *lns)
{
    if (!lns->box.forest)
        return;
    diver_free(&lns->diver);
    box_free(&lns->box);
}

size_t lns_search(struct lns *lns, const uint32_t *cells, size_t work)
{
    struct diver *diver = &lns->diver;
    const struct tuning *tuning = diver->node.problem->tuning;
    uint32_t count = (uint32_t)lns->box.forest->dimensions.count;
    box_undo(&lns->box, 0);
    for (uint32_t d = 0; d < count; d++)
        if (random_unit(&lns->random) * count >= lns->freedom)
            box_keep_run(&lns->box, d, (struct run){cells[d], cells[d]});

    const size_t *points = &diver->node.statistics.steps[STEP_BOX_LEAVES].points, before = *points;
    size_t end = diver->node.work + work;
    dive_start(diver, (struct open_node){INFINITY, lns->box.words});
    while (diver->pending.count && diver->node.work < end)
        dive_step(diver);
    lns->freedom = fmin(
        fmax(lns->freedom * (diver->pending.count ? tuning->lns_shrinkage : tuning->lns_growth), 1), count);
    diver->pending.count = 0;
    return *points - before;
}
