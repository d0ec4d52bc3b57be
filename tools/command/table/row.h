/* SPDX-License-Identifier: MIT */
/* From a line under the header to a case. */
#ifndef COMMAND_ROW_H
#define COMMAND_ROW_H

#include "table/header.h"

typedef struct row_reader {
  header head;
  const bridge_case *fixed; /* what the command line gives */
  unsigned marks_seen;      /* decimal_mark values that were beyond doubt, or-ed */
  problem first_guess;      /* what to say if a mark that was taken on trust proves doubtful */
} row_reader;

/* Whether the line is a comment, the fence of a pasted block, or blank. */
bool row_is_remark(const row_reader *rows, const char *text, cell_list *scratch);

bool row_parse(row_reader *rows, const cell_list *cells, bridge_case *bridge, problem *why);

#endif
