/* SPDX-License-Identifier: MIT */
/* What other processes need to know about a particle's film. */
#ifndef CAPILLARY_FILMS_H
#define CAPILLARY_FILMS_H

#include "state/system.h"

/* The liquid of a film, and its angle on the particle in degrees. */
typedef struct capillary_film_liquid {
  bool is_wet; /* else the particle forms no bridges, and the rest is 0 */
  double gamma, theta;
} capillary_film_liquid;

/*
 * By type, in scratch memory: that of the type with itself, or else with its lowest-numbered wet
 * partner.
 */
const capillary_film_liquid *capillary_liquids_of_types(capillary_system *system);

/* That of the particle's type, or else of the first wall that wets it. */
capillary_film_liquid capillary_liquid_of_particle(const capillary_system *system,
                                                   const capillary_film_liquid *of_types, int i);

#endif
