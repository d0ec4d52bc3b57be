/* SPDX-License-Identifier: MIT */
/* The cases of a table, one at a time and in constant memory. */
#ifndef COMMAND_TABLE_H
#define COMMAND_TABLE_H

#include "table/row.h"

/* Too large for the stack. */
typedef struct table {
  line_reader lines;
  cell_list cells;
  row_reader rows;
  bool first_case_waits;
  bridge_case first_case;
} table;

/*
 * Finds the header. Cases start from `fixed`, which must outlive the table, and need no column
 * for the quantities in `supplied`. In both calls `why->line` follows the row that is read.
 */
bool table_open(table *source, FILE *stream, const bridge_case *fixed, quantity_set supplied,
                problem *why);

read_result table_next(table *source, bridge_case *bridge, problem *why);

#endif
