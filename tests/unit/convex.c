/* Completion and decomposition against enumeration. */
#include "convex/convex.h"
#include "convex/completion.h"
#include "model/evaluate.h"
#include "model/graph/structure.h"
#include "model/text/mop.h"
#include "random_model.h"
#include "trial.h"

static void check_same_values(const struct model *before, const struct model *after,
                              const struct recipe *recipe)
{
    double *point = NEW(double, after->variables.count), *moved = NEW(double, after->variables.count);
    bool same = true;
    for (size_t index = 0; same && next_point(before, recipe, true, &index, point);) {
        for (size_t v = 0; v < before->variables.count; v++) {
            const struct variable *variable = &before->variables.items[v];
            moved[v] = variable->labels.count && !isnan(point[v])
                           ? variable_find_label(&after->variables.items[v],
                                                 variable->labels.items[(size_t)point[v]])
                           : point[v];
        }
        double old = model_evaluate(before, point, NULL), new = model_evaluate(after, moved, NULL);
        same = CHECK(fabs(old - new) <= 1e-12 * fmax(1, fabs(old)), "%.17g became %.17g", old, new);
        EACH (block, after->blocks) {
            size_t holding = 0;
            for (size_t face = 0; block->kind == BLOCK_PARTITION && face < block->face_count; face++)
                holding += block_face_holds(block, face, moved);
            same = same &&
                   CHECK(holding == (block->kind == BLOCK_PARTITION), "a point is in %zu faces", holding);
        }
    }
    free(point);
    free(moved);
}

static bool is_called_exact(const struct model *model)
{
    struct grid grid;
    grid_build(&grid, model, GRID_MISSING);
    bool exact = model_exactness(&grid) == EXACT_WHOLLY;
    grid_free(&grid);
    return exact;
}

static size_t count_hull_faces(const struct model *model)
{
    size_t faces = 0;
    EACH (block, model->blocks)
        faces += block->kind != BLOCK_FACES ? block->face_count : 0;
    return faces;
}

enum step { DECOMPOSE = 1, COMPLETE = 2, MERGE = 4, SPLIT = 8 };

/* Rewrites a random model, and checks it as read back from its text. Returns whether it is called exact. */
static bool rewrite(struct random *random, unsigned steps, long most_faces, bool with_lp)
{
    uint64_t bits = random_next(random);
    struct recipe recipe = {2 + random_below(random, 3),
                            1 + random_below(random, 3),
                            1 + random_below(random, 6),
                            1 + random_below(random, 3),
                            bits & 1,
                            (bits & 6) != 0};
    struct random twin = *random;
    struct model *before = random_model(&twin, &recipe), *model = random_model(random, &recipe),
                 *after = NULL;
    struct decompose_options split = {most_faces, {(const char *[]){"x1,x2"}, (steps & SPLIT) != 0}};
    struct error error = {0};
    bool ok = (!(steps & (DECOMPOSE | SPLIT)) || decompose_model(model, &split, &DEFAULT_CONTEXT, &error)) &&
              (!(steps & (COMPLETE | MERGE)) ||
               complete_model(model, &(struct complete_options){most_faces, steps & MERGE}, &DEFAULT_CONTEXT,
                              &error)) &&
              model_write(model, check_scratch_file(), &error) &&
              (after = model_read(check_scratch_file(), &DEFAULT_CONTEXT, &error));
    bool exact = CHECK(ok, "%s", error.message) && is_called_exact(after), integral = false;
    if (ok) {
        check_same_values(before, after, &recipe);
        CHECK(!most_faces || count_hull_faces(after) <= count_hull_faces(before) + 2 * (size_t)most_faces,
              "%zu faces under a limit of %ld for each tool", count_hull_faces(after), most_faces);
    }
    if (ok && with_lp) {
        double sign = after->maximize ? 1 : -1, optimum = sign * enumerate_optimum(before, &recipe, true);
        double bound = sign * relax(after, FORMULATION_HULL, NULL, &integral);
        CHECK(bound >= optimum - 1e-7 && (!exact || bound <= optimum + 1e-7),
              "the bound is %.9g, the optimum %.9g", bound, optimum);
        if (exact)
            relax(after, FORMULATION_HULL, random, &integral);
        CHECK(!exact || integral, "an exact hull has a fractional vertex");
    }
    model_free(before);
    model_free(model);
    model_free(after);
    return exact;
}

static void values_are_kept(struct random *random)
{
    unsigned steps = 1 + random_below(random, 15);
    rewrite(random, steps, random_next(random) & 1 ? 1 + random_below(random, 60) : 0, false);
}

static void exact_hulls_are_integral(struct random *random)
{
    size_t exact = 0;
    for (unsigned steps = 1; steps <= 10; steps++)
        exact += rewrite(random, steps, random_below(random, 3) ? 0 : 20, true);
    CHECK(exact > 0, "no hull was exact, so this shows nothing");
}

/* The size of a completion of `count` faces of binary variables, on which each fixes a share of them. */
static size_t completion_size(struct random *random, uint32_t variables, uint32_t count, double share,
                              bool nested)
{
    struct faces faces = {0};
    index_list sizes = {0};
    struct completion completion = {0};
    while (sizes.count < variables)
        PUSH(sizes, 2);
    for (uint32_t f = 0; f < count; f++) {
        faces_add(&faces, f);
        for (uint32_t v = 0; v < (nested ? (f + 1) * variables / count : variables); v++) {
            uint32_t cell = nested ? v & 1 : random_below(random, 2);
            if (v == 0 || random_unit(random) < share)
                faces_add_side(&faces, v, (struct cells){&(struct run){cell, cell}, 1});
        }
    }
    size_t size =
        completion_find(&completion, &faces, &sizes, 1000000) ? completion.faces.list.count : SIZE_MAX;
    completion_free(&completion);
    faces_free(&faces);
    free(sizes.items);
    return size;
}

static void completions_keep_to_their_sizes(struct random *random)
{
    uint32_t n = 20 + random_below(random, 20), m = 1 + random_below(random, 19);
    CHECK(completion_size(random, n, m, 1, false) <= n * m + 1, "%u vertices of %u simplices", m, n);
    CHECK(completion_size(random, n, 3, 0.5, false) <= (size_t)pow(n + 1, 3), "3 faces of %u simplices", n);
    CHECK(completion_size(random, n, m, 1, true) <= n + 1, "a chain of %u faces of %u simplices", m, n);
}

int main(void)
{
    static const struct test TESTS[] = {
        {"rewriting keeps every value, and writes partitions within the limit", values_are_kept, 1500},
        {"a hull that is called exact is integral", exact_hulls_are_integral, 12},
        {"vertices, a few faces and chains have small completions", completions_keep_to_their_sizes, 50},
    };
    return check_main(TESTS, COUNT_OF(TESTS));
}
