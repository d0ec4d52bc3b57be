/* SPDX-License-Identifier: MIT */
/* Ruptures bridges, and takes away those that have dried out. */
#ifndef CAPILLARY_ENDING_H
#define CAPILLARY_ENDING_H

#include "state/system.h"

/* Those at the rows in the system's `ending`. Films get the liquid at the next delivery. */
void capillary_end_listed_bridges(capillary_system *system, capillary_group *group);

#endif
