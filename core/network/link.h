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

/* A new bridge spans at most this gap, plus so much of the sum of its bodies' radii. */
typedef struct capillary_forming_limit {
  double gap, per_radii;
} capillary_forming_limit;

/* A scaled volume's reach goes as the mean radius of two bodies, which is at most half that sum. */
static inline capillary_forming_limit capillary_limit_of_forming(const capillary_system *system,
                                                                 const capillary_group *group)
{
  if (!system->rules.scaled_volume || group->wall || system->new_volumes)
    return (capillary_forming_limit){group->forming_reach, 0};
  const double first = system->sizes.at[group->type1].bound,
               second = system->sizes.at[group->type2].bound;
  return (capillary_forming_limit){0,
                                   group->forming_reach * (first + second) / (4 * first * second)};
}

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
