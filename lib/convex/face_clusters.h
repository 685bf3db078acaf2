/* Groups of faces that overlap much, and so gain the most from a common completion. */
#ifndef MOP_CONVEX_FACE_CLUSTERS_H
#define MOP_CONVEX_FACE_CLUSTERS_H

#include "convex/multilinear_set.h"

/*
 * Groups of a set's faces, each with a cycle and with a completion of at most `size` faces. A face may be
 * in several, or in none. The work is about linear in the size of the set.
 */
struct lists face_clusters_find(const struct multilinear_set *set, size_t size);

#endif
