/* SPDX-License-Identifier: MIT */
/* Which quantity a column's name stands for, and how surely. */
#ifndef COMMAND_NAMES_H
#define COMMAND_NAMES_H

#include "case.h"

/* The other measure is a diameter, and the other unit is the radian. */
capillary_column_name name_classify(const char *cell);

/* The name under which such a column would be read. */
const char *name_to_suggest(capillary_column_name name);

#endif
