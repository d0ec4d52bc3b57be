/* SPDX-License-Identifier: MIT */
/* The command line. */
#ifndef COMMAND_OPTIONS_H
#define COMMAND_OPTIONS_H

#include "output.h"
#include "sweep.h"

typedef enum action { SHOW_HELP, SHOW_VERSION, LIST_MODELS, EVAL, PROFILE } action;

typedef struct options {
  action action;
  bridge_case fixed; /* the quantities that were given as single values */
  sweep walk;        /* and those given as ranges */
  const char *input; /* NULL without a table */
  output csv;
  size_t profile_points;
} options;

bool options_parse(int argc, char **argv, options *chosen, capillary_problem *why);

extern const char help_text[];

#endif
