/* SPDX-License-Identifier: MIT */
/*
 * The driver for laws that are a formula for the force between equal spheres. It scales, keeps V*
 * in range, ruptures at the paper's distance, and borrows area, suction and filling angles from
 * the exact bridge. willett.c is the shortest example of such a law.
 */
#ifndef CAPILLARY_CLASSIC_H
#define CAPILLARY_CLASSIC_H

#include "laws/law.h"

/* The contact angle, with the function of it that most formulas would work out for each bridge. */
typedef struct capillary_angle {
  double theta, cosine;
} capillary_angle;

/* F*, for 0 <= gap* <= the rupture distance, and V* and the angle in the law's range. */
typedef double capillary_force_formula(double gap, double volume, capillary_angle angle);

capillary_status capillary_classic_prepare(capillary_model *model,
                                           capillary_force_formula *formula);
void capillary_classic_release(capillary_model *model);
capillary_status capillary_classic_evaluate(const capillary_model *model,
                                            const capillary_batch *batch);

/* Defines the record capillary_law_<id>. The other members of capillary_law follow the formula. */
#define CAPILLARY_CLASSIC_LAW(id, formula, ...)                                                    \
  static capillary_status prepare(capillary_model *model)                                          \
  {                                                                                                \
    return capillary_classic_prepare(model, formula);                                              \
  }                                                                                                \
  const capillary_law_record capillary_law_##id = {.law = {.name = #id, __VA_ARGS__},              \
                                                   .prepare = prepare,                             \
                                                   .release = capillary_classic_release,           \
                                                   .evaluate = capillary_classic_evaluate}

#endif
