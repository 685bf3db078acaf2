#include "convex/partial_completion.h"

#include "base/context.h"
#include "convex/block_writer.h"
#include "convex/completion.h"
#include "convex/face_clusters.h"

/* The most faces in a group's partition. Each is in a row for every face that holds it. */
enum { SMALLEST_GROUP = 8, LARGEST_GROUP = 1024 };

/* Returns the faces of the group's completion; 0 if there is none within `most`. */
static size_t complete_group(struct workshop *workshop, const struct family *all, struct indices group,
                             size_t most, bool write)
{
    index_list terms = {0};
    EACH (face, group)
        PUSH(terms, all->faces.list.items[*face].source);
    struct family family;
    struct completion completion = {0};
    family_build(&family, workshop, INDICES_OF(terms));
    if (completion_find(&completion, &family.faces, &family.sizes, most) && write) {
        struct scribe scribe;
        scribe_open(&scribe, workshop, &family, BLOCK_PARTITION, INDICES_OF(terms), NONE);
        EACH (face, completion.faces.list) {
            scribe_sides(&scribe, &completion.faces, face);
            scribe_end_face(&scribe, NONE);
        }
        scribe_close(&scribe);
    }
    size_t faces = completion.faces.list.count;
    completion_free(&completion);
    family_free(&family);
    free(terms.items);
    return faces;
}

static bool groups_fit(struct workshop *workshop, const struct family *family, const struct lists *groups,
                       size_t most)
{
    size_t total = 0;
    for (size_t g = 0; g < groups->ends.count && total <= most; g++)
        total += complete_group(workshop, family, lists_at(groups, g), LARGEST_GROUP, false);
    return groups->ends.count && total <= most;
}

void cover_terms(struct workshop *workshop, struct indices terms, size_t most)
{
    struct family family;
    family_build(&family, workshop, terms);
    struct lists groups = {0};
    size_t size = LARGEST_GROUP;
    for (;; size /= 2) {
        struct lists smaller = cluster_faces(&family, size);
        if (smaller.ends.count) {
            lists_free(&groups);
            groups = smaller;
        } else {
            lists_free(&smaller);
        }
        if (size == SMALLEST_GROUP || groups_fit(workshop, &family, &groups, most))
            break;
    }
    notice(&process_context, NOTICE_DETAIL, "%zu loose faces are covered by %zu groups of up to %zu faces",
           terms.count, groups.ends.count, size);
    for (size_t g = 0; g < groups.ends.count && most >= SMALLEST_GROUP / 2; g++)
        most -= complete_group(workshop, &family, lists_at(&groups, g), MIN(most, LARGEST_GROUP), true);
    lists_free(&groups);
    family_free(&family);
}
