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

/* A law's range: V* from `low` to `high`, and angles up to `degrees`. */
#define CAPILLARY_RANGE(low, high, degrees)                                                        \
  .volume_min = (low), .volume_max = (high), .theta_max = CAPILLARY_DEGREE * (degrees)

/*
 * Defines the record capillary_law_<id>, and its twin for capillary_law_widened.
 *
 * The `usual` range sets a script's default `dry` and the cap on its volumes, so it must not change
 * once released. The `wide` range contains it. There the force must be finite and positive, and
 * must not rise with the gap. Neither can go beyond the exact bridge between equal spheres, which
 * lends the area: V* from 1e-12 to 0.3, and 85 degrees.
 */
#define CAPILLARY_CLASSIC_LAW(id, formula, source, usual, wide)                                    \
  static capillary_status prepare(capillary_model *model)                                          \
  {                                                                                                \
    return capillary_classic_prepare(model, formula);                                              \
  }                                                                                                \
  static const capillary_law_record widened = {.law = {.name = #id, .reference = (source), wide},  \
                                               .prepare = prepare,                                 \
                                               .release = capillary_classic_release,               \
                                               .evaluate = capillary_classic_evaluate};            \
  const capillary_law_record capillary_law_##id = {                                                \
      .law = {.name = #id, .reference = (source), usual},                                          \
      .prepare = prepare,                                                                          \
      .release = capillary_classic_release,                                                        \
      .evaluate = capillary_classic_evaluate,                                                      \
      .widened = &widened}

#endif
