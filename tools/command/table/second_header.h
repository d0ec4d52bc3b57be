/* SPDX-License-Identifier: MIT */
/* Tells a second header, as where two files were joined, from a comment or a faulty row. */
#ifndef COMMAND_SECOND_HEADER_H
#define COMMAND_SECOND_HEADER_H

#include "table/header.h"

typedef enum header_relation {
  NO_HEADER,    /* prose, a row, or a note that keeps the header's order */
  SAME_HEADER,  /* it names the same columns */
  OTHER_HEADER, /* the rows below it may mean something else than the first header says */
} header_relation;

/* Too large for the stack. */
typedef struct second_header_scratch {
  char text[MAX_LINE_BYTES + 1];
  cell_list cells;
} second_header_scratch;

header_relation second_header_compare(const header *first, const char *line, quantity_set supplied,
                                      second_header_scratch *scratch);

#endif
