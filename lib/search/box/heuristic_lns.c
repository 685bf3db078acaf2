#include "search/box/heuristic_lns.h"

void vicinity_init(struct vicinity *vicinity, const struct judge *like, uint64_t seed)
{
    *vicinity = (struct vicinity){.random = {seed}, .freedom = 4};
    diver_init(&vicinity->diver, like->goals, like->bounders->lanes.kernel, like->pool);
    box_init(&vicinity->box, &like->goals->forest);
}

void vicinity_free(struct vicinity *vicinity)
{
    if (!vicinity->box.forest)
        return;
    diver_free(&vicinity->diver);
    box_free(&vicinity->box);
}

void vicinity_search(struct vicinity *vicinity, const uint32_t *cells, size_t work)
{
    struct diver *diver = &vicinity->diver;
    uint32_t count = (uint32_t)vicinity->box.forest->dimensions.count;
    box_undo(&vicinity->box, 0);
    for (uint32_t d = 0; d < count; d++)
        if (random_unit(&vicinity->random) * count >= vicinity->freedom)
            box_keep_run(&vicinity->box, d, (struct run){cells[d], cells[d]});

    size_t end = diver->judge.work + work;
    dive_start(diver, (struct open_box){INFINITY, vicinity->box.words});
    while (diver->pending.count && diver->judge.work < end)
        dive_step(diver);
    vicinity->freedom = fmin(fmax(vicinity->freedom * (diver->pending.count ? 0.8 : 1.1), 1), count);
    diver->pending.count = 0;
}
