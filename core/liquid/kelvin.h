/* SPDX-License-Identifier: MIT */
#ifndef CAPILLARY_KELVIN_H
#define CAPILLARY_KELVIN_H

#include "capillary.h"

enum { CAPILLARY_KELVIN_BLOCK = 128 };

/*
 * Turns depths of evaporation into dry air into the depths that a batch of at most
 * CAPILLARY_KELVIN_BLOCK bridges really loses in humid air; they are negative for condensation.
 */
void capillary_kelvin_depths(const capillary_rules *rules, const capillary_model *model,
                             const capillary_batch *batch, capillary_evaporation evaporation,
                             double *depths);

#endif
