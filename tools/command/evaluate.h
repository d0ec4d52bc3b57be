/* SPDX-License-Identifier: MIT */
/* From a case with all its quantities to the core's answer, or to the reason why there is none. */
#ifndef COMMAND_EVALUATE_H
#define COMMAND_EVALUATE_H

#include "capillary_system.h"
#include "case.h"

/* Past rupture it succeeds, with all but `rupture` 0. Suction and angles need `with_shape`. */
bool evaluate_case(capillary_model_cache *cache, const bridge_case *bridge, bool with_shape,
                   capillary_solution *result, capillary_problem *why);

/* The exact meridian. Past rupture it fails. */
bool evaluate_profile(const bridge_case *bridge, size_t count, double *x, double *y,
                      capillary_problem *why);

#endif
