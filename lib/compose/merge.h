/* Several models as one, in which variables of the same name are the same. */
#ifndef MOP_COMPOSE_MERGE_H
#define MOP_COMPOSE_MERGE_H

#include "model/model.h"

/* A model, and what its names become. Several parts may borrow the same model. */
struct merge_part {
    const struct model *model;
    const char *source; /* for messages */
    const char *prefix; /* of its constraints' names */
    text_list variables, outputs;
};

/* A part whose names are the model's own. Freeing it leaves the model alone. */
struct merge_part merge_part_of(const struct model *model, const char *source);
void merge_part_free(struct merge_part *part);

/* What to do when several parts have an objective that is not a constant. */
enum merge_objectives { OBJECTIVES_REFUSE, OBJECTIVES_SUM, OBJECTIVES_DROP };

/*
 * The merged model is defined where every part is, and each output has its old value there. A variable that
 * has the name of another part's output stands for that output. Derived and hidden variables are never
 * shared. NULL on a fault.
 */
struct model *merge_parts(const struct merge_part *parts, size_t count, enum merge_objectives objectives,
                          struct error *error);

#endif
