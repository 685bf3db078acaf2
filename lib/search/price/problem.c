#include "search/price/problem.h"

#include <stdlib.h>

static void add_forest(struct price_problem *problem, uint32_t group)
{
    PUSH(problem->forests, (struct wide_forest){0});
    wide_forest_build(&LAST(problem->forests), &problem->master, group);
    const struct wide_forest *twin = problem->forests.items;
    while (!wide_forests_are_equal(twin, &LAST(problem->forests)))
        twin++;
    problem->twins[group] = twin->group;
}

const char *price_problem_build(struct price_problem *problem, const struct task *task)
{
    *problem = (struct price_problem){0};
    const struct master *master = &problem->master;
    const char *obstacle = master_build(&problem->master, task);
    if (obstacle)
        return obstacle;
    problem->twins = NEW(uint32_t, master->groups);
    for (uint32_t g = 0; g < master->groups; g++)
        if (master->tables[g].wide)
            add_forest(problem, g);
    debug_view_init(&problem->debug, task);
    if (!master->grouping.dominated)
        debug_check_bounds(&problem->debug, task, master->grouping.bounds);
    return NULL;
}

void price_problem_free(struct price_problem *problem)
{
    EACH (forest, problem->forests)
        wide_forest_free(forest);
    free(problem->forests.items);
    free(problem->twins);
    debug_view_free(&problem->debug);
    master_free(&problem->master);
}
