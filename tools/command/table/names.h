/* SPDX-License-Identifier: MIT */
/* Which quantity a column's name stands for, and how surely. */
#ifndef COMMAND_NAMES_H
#define COMMAND_NAMES_H

#include "case.h"

/* Of several columns for one quantity, the one that comes last in this list counts. */
typedef enum likeness {
  UNRELATED,
  RESEMBLES, /* radius_mm: not read */
  AMBIGUOUS, /* d, a diameter or a distance: not read */
  SYMBOL,    /* r, sigma: read, with a warning, since they have other meanings too */
  HAS_UNIT,  /* radius (mm): not read, as units are not converted */
  SYNONYM,   /* Tension, Radii, a Greek gamma: read */
  OWN_NAME   /* Radius, radius 1, theta (deg): read, even where an option gives the quantity */
} likeness;

typedef struct column_name {
  likeness match;
  quantity meaning;
  bool is_diameter, in_radians;
} column_name;

column_name name_classify(const char *cell);

/* The name under which such a column would be read. */
const char *name_to_suggest(column_name name);

/* Whether the text has a word like "and" or "the", as a sentence does and a list of names not. */
bool is_prose(const char *text);

#endif
