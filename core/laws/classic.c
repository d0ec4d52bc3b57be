/* SPDX-License-Identifier: MIT */
#include "laws/classic.h"

#include "laws/borrowed.h"

#include <stdlib.h>

typedef struct classic_state {
  capillary_force_formula *formula;
  capillary_angle angle;
  capillary_model *exact;
} classic_state;

capillary_status capillary_classic_prepare(capillary_model *model, capillary_force_formula *formula)
{
  classic_state *state = model->state = calloc(1, sizeof *state);
  if (!state) return CAPILLARY_NO_MEMORY;
  const double theta = capillary_mean_angle(&model->spec);
  state->formula = formula;
  state->angle = (capillary_angle){.theta = theta, .cosine = cos(theta)};
  model->reach = capillary_paper_reach(&model->spec);
  return capillary_borrow_prepare(&model->spec, &state->exact);
}

void capillary_classic_release(capillary_model *model)
{
  classic_state *state = model->state;
  if (!state) return;
  capillary_model_destroy(state->exact);
  free(state);
}

/* capillary_paper_rupture, with one cube root in place of its two powers. */
static double scaled_rupture(double volume, double theta)
{
  const double root = cbrt(volume);
  return (1 + theta / 2) * root * (1 + root / 10);
}

static bool is_valid(double gap, double volume, double radius1, double radius2)
{
  return !isnan(gap) && !isnan(volume) && isfinite(radius1) && !isnan(radius2) && radius1 > 0 &&
         radius2 > 0;
}

static capillary_status fill_force_and_rupture(const capillary_model *model,
                                               const capillary_batch *batch)
{
  const classic_state *state = model->state;
  const double low = model->spec.law->volume_min, high = model->spec.law->volume_max;
  const double *radius2 = batch->radius2 ? batch->radius2 : batch->radius1;
  capillary_status status = CAPILLARY_OK;

  for (size_t i = 0; i < batch->count; i++) {
    const double gap = batch->gap[i];
    if (!is_valid(gap, batch->volume[i], batch->radius1[i], radius2[i]))
      return CAPILLARY_BAD_ARGUMENT;
    const double radius = capillary_mean_radius(batch->radius1[i], radius2[i]);
    const double inverse = 1 / radius;
    double volume = batch->volume[i] * inverse * inverse * inverse;
    if (volume < low * (1 - CAPILLARY_RANGE_SLACK) || volume > high * (1 + CAPILLARY_RANGE_SLACK))
      status = CAPILLARY_VOLUME_OUT_OF_RANGE;
    if (volume < low) volume = low;
    if (volume > high) volume = high;

    batch->rupture[i] = radius * scaled_rupture(volume, state->angle.theta);
    if (!batch->force) continue;
    batch->force[i] = 0;
    if (gap <= batch->rupture[i])
      batch->force[i] =
          batch->gamma * radius * state->formula(gap > 0 ? gap * inverse : 0, volume, state->angle);
  }
  return status;
}

capillary_status capillary_classic_evaluate(const capillary_model *model,
                                            const capillary_batch *batch)
{
  const classic_state *state = model->state;
  const capillary_borrower borrower = {.evaluate_own = fill_force_and_rupture,
                                       .exact = state->exact};
  return capillary_evaluate_borrowing(model, &borrower, batch);
}
