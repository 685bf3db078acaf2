#include "symreg/heuristic/archive.h"

static const double LEVEL_WIDTH = 2.5;

size_t archive_level(const struct candidate *candidate)
{
    return (size_t)fmin(candidate->complexity / LEVEL_WIDTH, ARCHIVE_LEVELS - 1);
}

/* The place that the candidate competes for. */
static size_t rival_of(const struct archive *archive, const struct candidate *candidate)
{
    size_t level = archive_level(candidate), place = 0;
    for (; place < MIN(archive->counts[level], ARCHIVE_DEPTH - 1); place++) {
        const struct candidate *other = &archive->levels[level][place];
        if (other->shape == candidate->shape ||
            fabs(other->squares - candidate->squares) <= 1e-6 * other->squares)
            break;
    }
    return place;
}

bool archive_wants(const struct archive *archive, const struct candidate *candidate)
{
    size_t level = archive_level(candidate), place = rival_of(archive, candidate);
    return place == archive->counts[level] || candidate->score < archive->levels[level][place].score - 0.01;
}

void archive_offer(struct archive *archive, const struct candidate *candidate)
{
    if (!archive_wants(archive, candidate))
        return;
    size_t level = archive_level(candidate), place = rival_of(archive, candidate);
    struct candidate *row = archive->levels[level];
    archive->counts[level] += place == archive->counts[level];
    for (; place > 0 && row[place - 1].score > candidate->score; place--)
        candidate_copy(&row[place], &row[place - 1]);
    candidate_copy(&row[place], candidate);
}

const struct candidate *archive_best(const struct archive *archive)
{
    const struct candidate *best = NULL;
    for (size_t level = 0; level < ARCHIVE_LEVELS; level++)
        if (archive->counts[level] && (!best || archive->levels[level][0].score < best->score))
            best = &archive->levels[level][0];
    return best;
}
