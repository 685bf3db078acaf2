#include "model/distance_names.h"

#include "base/text.h"

const char *const NORM_NAMES[] = {"l0", "l1", "linf", NULL};

enum norm norm_of_output(const char *name)
{
    enum norm norm = NORM_L0;
    while (norm != NORM_NONE && !(*name == '_' && text_equal(name + 1, NORM_NAMES[norm])))
        norm++;
    return norm;
}
