/* SPDX-License-Identifier: MIT */
/* Where points are on a grid, and which of some particles are near a point. */
#ifndef CAPILLARY_KERNEL_PLACES_H
#define CAPILLARY_KERNEL_PLACES_H

#include "kernel/vectors.h"

/* A place along one axis of a grid is slope . x + origin, and must be from 0 to below `end`. */
typedef struct capillary_ruler {
  double slope[3], origin, end;
} capillary_ruler;

/* Rounds each point's place down. Returns false if any is off the grid. */
typedef bool capillary_place_fn(const capillary_ruler *ruler, const capillary_lane x[3], int count,
                                int *place);
CAPILLARY_DECLARE_KERNEL(capillary_place_fn, capillary_place_kernel);

/* Each array can be read for so many entries beyond its end, and `found` written. */
enum { CAPILLARY_SEARCH_PADDING = 8 };

/* Particles that are sorted by cell, and the runs of them in which to look. */
typedef struct capillary_search {
  const double *x[3];
  const int *index;
  int first[9], end[9];
  double centre[3], range;
  int after; /* only higher indices are wanted */
} capillary_search;

/* Lists the indices within the range, and returns how many there are. */
typedef int capillary_search_fn(const capillary_search *search, int *found);
CAPILLARY_DECLARE_KERNEL(capillary_search_fn, capillary_search_kernel);

#endif
