#include "convex/partial_completion.h"

#include "base/context.h"
#include "convex/block_writer.h"
#include "convex/completion.h"
#include "convex/face_clusters.h"

/* The most faces in a group's partition. Each is in a row for every face that holds it. */
enum { SMALLEST_GROUP = 8, LARGEST_GROUP = 1024 };

/* Returns the faces of the group's completion; 0 if there is none within `most`. */
static size_t complete_group(struct rewriter *rewriter, const struct multilinear_set *all,
                             struct indices group, size_t most, bool write)
{
    index_list terms = {0};
    EACH (face, group)
        PUSH(terms, all->faces.list.items[*face].source);
    struct multilinear_set set;
    struct completion completion = {0};
    multilinear_set_build(&set, rewriter, INDICES_OF(terms));
    if (completion_find(&completion, &set.faces, &set.sizes, most) && write) {
        struct block_writer writer;
        block_writer_open(&writer, rewriter, &set, BLOCK_PARTITION, INDICES_OF(terms), NONE);
        EACH (face, completion.faces.list) {
            block_writer_add_sides(&writer, &completion.faces, face);
            block_writer_end_face(&writer, NONE);
        }
        block_writer_close(&writer);
    }
    size_t faces = completion.faces.list.count;
    completion_free(&completion);
    multilinear_set_free(&set);
    free(terms.items);
    return faces;
}

static bool groups_fit(struct rewriter *rewriter, const struct multilinear_set *set,
                       const struct lists *groups, size_t most)
{
    size_t total = 0;
    for (size_t g = 0; g < groups->ends.count && total <= most; g++)
        total += complete_group(rewriter, set, lists_at(groups, g), LARGEST_GROUP, false);
    return groups->ends.count && total <= most;
}

void partial_completion_add(struct rewriter *rewriter, struct indices terms, size_t most)
{
    struct multilinear_set set;
    multilinear_set_build(&set, rewriter, terms);
    struct lists groups = {0};
    size_t size = LARGEST_GROUP;
    for (;; size /= 2) {
        struct lists smaller = face_clusters_find(&set, size);
        if (smaller.ends.count) {
            lists_free(&groups);
            groups = smaller;
        } else {
            lists_free(&smaller);
        }
        if (size == SMALLEST_GROUP || groups_fit(rewriter, &set, &groups, most))
            break;
    }
    notice(rewriter->context, NOTICE_DETAIL, "%zu loose faces are covered by %zu groups of up to %zu faces",
           terms.count, groups.ends.count, size);
    for (size_t g = 0; g < groups.ends.count && most >= SMALLEST_GROUP / 2; g++)
        most -= complete_group(rewriter, &set, lists_at(&groups, g), MIN(most, LARGEST_GROUP), true);
    lists_free(&groups);
    multilinear_set_free(&set);
}
