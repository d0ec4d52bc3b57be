/* SPDX-License-Identifier: MIT */
/* What the models of all classic laws hold, and their way to the kernel. */
#include "laws/classic.h"

#include <stdlib.h>

typedef struct classic_state {
  capillary_formula formula;
  capillary_surrogate lender;
} classic_state;

capillary_status capillary_classic_prepare(capillary_model *model, capillary_forces_fn *forces)
{
  classic_state *state = model->state = malloc(sizeof *state);
  if (!state) return CAPILLARY_NO_MEMORY;
  const double theta = capillary_mean_angle(&model->spec);
  state->formula = (capillary_formula){forces, {.theta = theta, .cosine = cos(theta)}};
  state->lender = capillary_lender_for(&model->spec);
  model->reach = capillary_paper_reach(&model->spec);
  return CAPILLARY_OK;
}

capillary_status capillary_classic_tabulate(capillary_model *model, unsigned *bodies,
                                            const capillary_team *team)
{
  classic_state *state = model->state;
  *bodies = CAPILLARY_ALL_BODIES;
  return capillary_lender_build(&state->lender, team);
}

void capillary_classic_release(capillary_model *model)
{
  classic_state *state = model->state;
  if (state) capillary_surrogate_free(&state->lender);
  free(state);
}

capillary_status capillary_classic_evaluate(const capillary_model *model,
                                            const capillary_batch *batch)
{
  const classic_state *state = model->state;
  return capillary_borrow(model, &state->lender, &state->formula, batch);
}
