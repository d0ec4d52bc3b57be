/* SPDX-License-Identifier: MIT */
/* Decimal numbers as people write them. Unlike strtod, it takes no NaN, infinity or hexadecimal. */
#ifndef COMMAND_NUMBER_H
#define COMMAND_NUMBER_H

#include <stdbool.h>

/* Numbers stay below 10 to this power, so that no volume over a radius cubed can overflow. */
enum { NUMBER_MAX_EXPONENT = 60, NUMBER_MAX_LENGTH = 127 };

typedef enum decimal_mark { MARK_NONE = 0, MARK_POINT = 1, MARK_COMMA = 2 } decimal_mark;

typedef struct number {
  double value; /* with the mark read as a decimal one */
  decimal_mark mark;
  bool may_be_grouped; /* like 1,250 or 1.250, where the mark may set off thousands instead */
} number;

/* NULL on success, or else what is wrong with the text, as the predicate of a sentence. */
const char *number_parse(const char *text, number *result);

#endif
