/* SPDX-License-Identifier: MIT */
/* What the tests of the solver and of its surrogate share. */
#ifndef CAPILLARY_TEST_EXACT_SUPPORT_H
#define CAPILLARY_TEST_EXACT_SUPPORT_H

#include "support.h"

typedef struct exact_row {
  capillary_bridge bridge;
  capillary_solution solution; /* but for phi2, which the tables lack */
} exact_row;

/* Both tables of exact bridges. Each branch is ROWS_PER_BRANCH rows in a run. */
enum { EXACT_ROWS = 960 + 1104, ROWS_PER_BRANCH = 12 };
const exact_row *exact_rows(void);

/*
 * A bridge at contact whose mean radius and surface tension are 1. `contrast` is
 * (R2 - R1) / (R2 + R1), so 0 for equal spheres and 1 for a wall. Angles are in degrees.
 */
capillary_bridge scaled_bridge(double volume, double contrast, double theta1, double theta2);
double largest_volume(double contrast);

capillary_bridge at_gap(capillary_bridge bridge, double gap);
capillary_bridge with_bodies_swapped(capillary_bridge bridge);

/* These fail the test unless the status is CAPILLARY_OK. The model needs CAPILLARY_SHAPE. */
capillary_solution solved(capillary_bridge bridge);
capillary_solution evaluated(const capillary_model *model, capillary_bridge bridge);

/* The same tables, read by the kernel of another instruction set. Valid until the next call. */
const capillary_model *on_isa(const capillary_model *model, capillary_isa isa);

/* In degrees; the two ends of the range come up often. */
double random_angle(uint64_t *seed);

/* The whole number in an environment variable, or `otherwise` if that is not set. */
long count_from_environment(const char *name, long otherwise);

#endif
