/* SPDX-License-Identifier: MIT */
/* A whole batch call for a law that has some values of its own and borrows the rest. */
#ifndef CAPILLARY_BORROWED_H
#define CAPILLARY_BORROWED_H

#include "laws/law.h"

typedef struct capillary_borrower {
  /* Fills the law's own values, as a record's `evaluate` does. `rupture` is never NULL. */
  capillary_status (*evaluate_own)(const capillary_model *model, const capillary_batch *batch);
  bool has_own_area;
  const capillary_model *exact; /* from capillary_borrow_prepare */
} capillary_borrower;

capillary_status capillary_evaluate_borrowing(const capillary_model *model,
                                              const capillary_borrower *borrower,
                                              const capillary_batch *batch);

#endif
