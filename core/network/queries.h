/* SPDX-License-Identifier: MIT */
/* Questions about how the linked particles are joined. The public header describes each. */
#ifndef CAPILLARY_QUERIES_H
#define CAPILLARY_QUERIES_H

#include "state/system.h"

void capillary_find_clusters(capillary_system *system, int mask_bit, double *labels,
                             double smallest, double *count);

void capillary_share_bridges(capillary_system *system);
double capillary_attraction(capillary_system *system, int i, int j, double distance, double weight);

/* For a process's `list_pulls`: the part of a force along the line of centres. */
void capillary_list_central_part(capillary_system *system, const capillary_pair_force *pair);

/* For whenever the bridges have changed. */
static inline void capillary_forget_keyed_bridges(capillary_system *system)
{
  system->keyed_bridges.count = 0;
  system->has_own_keyed = system->has_shared_keyed = system->has_sorted_keyed = false;
}

#endif
