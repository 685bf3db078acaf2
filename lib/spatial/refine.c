#include "solve/engine.h"
bool search_by_refining(const struct task *task, struct outcome *outcome, struct error *error)
{
    return search_spatially(task, outcome, error);
}
