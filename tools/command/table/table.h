/* SPDX-License-Identifier: MIT */
/* The cases of a table, one at a time and in constant memory. */
#ifndef COMMAND_TABLE_H
#define COMMAND_TABLE_H

#include "table/row.h"
#include "table/second_header.h"

/* Too large for the stack. */
typedef struct table {
  line_reader lines;
  cell_list cells; /* of the row that was read last */
  cell_list names; /* of the header */
  second_header_scratch scratch;
  row_reader rows;
  quantity_set supplied;
  long long setting_line[QUANTITY_COUNT]; /* of a title like "gamma = 0.072", or 0 */
  bool was_reported[MAX_LINE_BYTES + 1];  /* for warnings about columns without a name */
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
