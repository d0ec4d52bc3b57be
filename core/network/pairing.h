/* SPDX-License-Identifier: MIT */
/* Finds each record's two particles among the neighbours, and the pairs that may get a bridge. */
#ifndef CAPILLARY_PAIRING_H
#define CAPILLARY_PAIRING_H

#include "state/system.h"

enum { CAPILLARY_WEIGHT_CLASSES = 4 };

/*
 * Fills the groups of pairs with bridges and candidates, and marks the records that it takes.
 * Within `half_width` a partner has only one periodic image.
 */
void capillary_pair_up(capillary_system *system, const capillary_neighbors *neighbors,
                       const double weights[CAPILLARY_WEIGHT_CLASSES], double half_width);

#endif
