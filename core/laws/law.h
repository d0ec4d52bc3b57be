/* SPDX-License-Identifier: MIT */
/* What a law provides, and what a model holds. */
#ifndef CAPILLARY_LAW_H
#define CAPILLARY_LAW_H

#include "capillary.h"

/* The driver hands a law batches whose count is a multiple of this, the widest vector. */
enum { CAPILLARY_BATCH_STEP = 8 };

/* A V* this far outside a law's range, relatively, is the rounding of V / R^3 and no fault. */
#define CAPILLARY_RANGE_SLACK 1e-9

typedef struct capillary_law_record {
  capillary_law law; /* first, so that the public pointer is also one to the record */

  /* Makes model->state for model->spec, whose angles are in range, and sets model->reach. */
  capillary_status (*prepare)(capillary_model *model);

  /* Frees model->state. Also called after a failed prepare. */
  void (*release)(capillary_model *model);

  /* As capillary_evaluate, with the count a multiple of CAPILLARY_BATCH_STEP, the inputs there,
   * and CAPILLARY_SHAPE among the model's features if any of its outputs is asked for. */
  capillary_status (*evaluate)(const capillary_model *model, const capillary_batch *batch);

  /* The same law over a wider range, or NULL if it has none. */
  const struct capillary_law_record *widened;
} capillary_law_record;

struct capillary_model {
  capillary_model_spec spec;
  const capillary_law_record *record;
  double reach; /* no bridge in range ruptures later than at reach * cbrt(volume) */
  void *state;
};

/* At most `most` of the batch's bridges, from `start` on. */
capillary_batch capillary_batch_part(const capillary_batch *batch, size_t start, size_t most);

/* The status of two parts of a batch together: a failure outranks a volume out of range. */
capillary_status capillary_worse_status(capillary_status a, capillary_status b);

/* The angle whose cosine is the mean of the two cosines, by which the fits treat two angles. */
double capillary_mean_angle(const capillary_model_spec *spec);

/* `reach` of a law that ruptures at the paper's distance. */
double capillary_paper_reach(const capillary_model_spec *spec);

/*
 * Laws that borrow from the exact bridge between equal spheres (laws/borrowed.c).
 * Fills those of `area`, `pressure`, `phi1` and `phi2` that are not NULL, from `exact`, a model
 * made by capillary_borrow_prepare, at the same V* and the same fraction of the rupture distance.
 * `batch->rupture` is an input here: the borrowing law's own distance. `force` is left alone.
 */
capillary_status capillary_borrow_prepare(const capillary_model_spec *spec,
                                          capillary_model **exact);
capillary_status capillary_borrow(const capillary_model *exact, const capillary_law *law,
                                  const capillary_batch *batch);

#endif
