/* SPDX-License-Identifier: MIT */
/*
 * The driver for laws that are a formula for the force between equal spheres. It scales, keeps V*
 * in range, ruptures at the paper's distance, and borrows area, suction and filling angles from
 * the exact bridge. formulas/willett.c is the shortest example of such a law.
 */
#ifndef CAPILLARY_CLASSIC_H
#define CAPILLARY_CLASSIC_H

#include "laws/borrowed.h"

capillary_status capillary_classic_prepare(capillary_model *model, capillary_forces_fn *forces);
capillary_status capillary_classic_tabulate(capillary_model *model, unsigned *bodies,
                                            const capillary_team *team);
void capillary_classic_release(capillary_model *model);
capillary_status capillary_classic_evaluate(const capillary_model *model,
                                            const capillary_batch *batch);

#endif
