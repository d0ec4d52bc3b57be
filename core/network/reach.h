/* SPDX-License-Identifier: MIT */
/* Works out, from the radii and the volumes, which models are needed and how far bridges reach. */
#ifndef CAPILLARY_REACH_H
#define CAPILLARY_REACH_H

#include "state/system.h"

/* Where radii can change, lists allow for this much growth, and are renewed at half of it. */
#define CAPILLARY_GROWTH 0.05

static inline double capillary_headroom(const capillary_system *system)
{
  return system->radii_vary ? 1 + CAPILLARY_GROWTH : 1;
}

/* Collective, while parked. `inserted_radius` is the plan's. */
void capillary_start_sizes(capillary_system *system, const double *inserted_radius);
void capillary_find_stored_volumes(capillary_system *system);

/* Collective. Refuses radii that no bridge can have. */
void capillary_measure_radii(capillary_system *system);

/* Collective. Whether a particle has grown more since the link than its lists allow for. */
bool capillary_radii_outran_lists(capillary_system *system);

/* The radii that one end of a bridge can have. The smallest is 0 if the host may add particles. */
typedef struct capillary_radii {
  double smallest, largest;
} capillary_radii;

capillary_radii capillary_radii_of_type(const capillary_system *system, int type);

/* Collective. Refuses radii that no bridge can have. */
capillary_radii capillary_radii_at_wall(capillary_system *system, const capillary_known_wall *wall);

/* Its tables are made later, as tabulation.h says. */
const capillary_model *capillary_get_model(capillary_system *system,
                                           const capillary_model_spec *spec);

/* Each sets all of a group but its bridges, and returns false if it has no particles. */
bool capillary_define_pairs(capillary_system *system, capillary_group *group, int a, int b);
bool capillary_define_wall(capillary_system *system, capillary_group *group, int number);

/* The gap up to which any process acts between bodies of these radii, or else `bridge_reach`. */
double capillary_reach_of_processes(const capillary_system *system, double bridge_reach,
                                    double radius1, double radius2);
double capillary_largest_bound(const capillary_system *system);

bool capillary_cutoffs_are_outgrown(capillary_system *system);
void capillary_set_cutoffs(capillary_system *system);

/* Collective. Half the narrowest periodic width. Refuses it if two images could be in reach. */
double capillary_check_half_width(capillary_system *system);

#endif
