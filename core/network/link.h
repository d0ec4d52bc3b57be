/* SPDX-License-Identifier: MIT */
/* Turns the records and the pairs of neighbours into groups of bridges and of candidates. */
#ifndef CAPILLARY_LINK_H
#define CAPILLARY_LINK_H

#include "state/system.h"

/* The choices of the keywords `start` and `form`. */
typedef enum capillary_range {
  CAPILLARY_AT_CONTACT,
  CAPILLARY_WITHIN_REACH,
  CAPILLARY_NEVER
} capillary_range;

/*
 * Collective. While the start rule is pending, new pairs are candidates as far as it looks.
 * Bridges to walls stay detached until their walls are placed.
 */
void capillary_link(capillary_system *system, const capillary_neighbors *neighbors);

/* Collective. For work on the records where no link follows: settles, and gives all particles keys.
 */
void capillary_settle_with_keys(capillary_system *system);

/* The group at the plan's wall of this index, or NULL. */
capillary_group *capillary_group_at_wall(const capillary_system *system, size_t index_in_plan);

/* Matches the wall's bridges with its new points. Those without a point become detached. */
void capillary_place_wall(capillary_system *system, capillary_group *group, size_t count,
                          const capillary_wall_point *points);

/* The index of the point of a particle and a surface, or -1. */
int capillary_find_point(const capillary_points *points, int particle, int surface);

void capillary_free_group(capillary_group *group);

#endif
