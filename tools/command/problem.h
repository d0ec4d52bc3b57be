/* SPDX-License-Identifier: MIT */
/* Why something failed, in words for the user. Only main prints them. */
#ifndef COMMAND_PROBLEM_H
#define COMMAND_PROBLEM_H

#include <stdbool.h>

typedef struct problem {
  long long line; /* of the table; 0 if no line is to blame */
  char text[512]; /* empty while all is well */
} problem;

/* Sets the text, and returns false for the caller to return in turn. */
bool fail(problem *why, const char *format, ...) __attribute__((format(printf, 2, 3)));

typedef struct excerpt {
  char text[48];
} excerpt;

/* The start of something that the user wrote, without control characters, for a message. */
excerpt excerpt_of(const char *text);

#endif
