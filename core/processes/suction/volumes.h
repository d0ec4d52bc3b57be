/* SPDX-License-Identifier: MIT */
/* The volumes that a group's bridges have at a given suction, for any process that needs them. */
#ifndef CAPILLARY_SUCTION_VOLUMES_H
#define CAPILLARY_SUCTION_VOLUMES_H

#include "state/system.h"

/* A table takes a moment to make, so a list keeps one for each model. It starts as NULL. */
typedef struct capillary_known_table capillary_known_table;
void capillary_free_known_tables(capillary_known_table *tables);

/* A volume is 0 where there can be no bridge. */
void capillary_find_volumes_at(capillary_system *system, capillary_known_table **tables,
                               double suction, const capillary_group *group,
                               const capillary_batch *bodies, double *volume);

#endif
