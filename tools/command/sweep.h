/* SPDX-License-Identifier: MIT */
/* Ranges on the command line, and the walk through all their combinations. */
#ifndef COMMAND_SWEEP_H
#define COMMAND_SWEEP_H

#include "case.h"

typedef struct range {
  double from, to;
  size_t count, position;
  bool logarithmic;
} range;

typedef struct sweep {
  quantity_set swept;
  range ranges[NUMERIC_QUANTITY_COUNT];
} sweep;

/* Reads FROM:TO:COUNT or FROM:TO:COUNT:log. */
bool sweep_add(sweep *walk, quantity which, const char *text, capillary_problem *why);

/* Writes the present combination into a case. */
void sweep_apply(const sweep *walk, bridge_case *bridge);

/* Moves to the next combination. After the last it returns false, and is back at the first. */
bool sweep_advance(sweep *walk);

/* Reads a whole number from 2 to `limit`. */
bool parse_point_count(const char *text, size_t limit, size_t *count);

#endif
