/* SPDX-License-Identifier: MIT */
/* The CSV that `eval` prints. */
#ifndef COMMAND_OUTPUT_H
#define COMMAND_OUTPUT_H

#include "case.h"

enum { MAX_OUTPUT_COLUMNS = 32 };

typedef struct output {
  size_t count;
  int columns[MAX_OUTPUT_COLUMNS];
  bool header_printed;
} output;

/* Takes the columns from a list of names with commas between them, or from the word "all". */
bool output_select(output *csv, const char *names, capillary_problem *why);

/* Whether a column needs CAPILLARY_SHAPE. */
bool output_needs_shape(const output *csv);

/* Prints the header, once. The first row calls it, so that a refused case prints nothing. */
void output_header(output *csv);

bool output_row(output *csv, const bridge_case *bridge, const capillary_solution *result,
                capillary_problem *why);

/* Flushes standard output, and fails if anything was lost on the way. */
bool output_finish(capillary_problem *why);

#endif
