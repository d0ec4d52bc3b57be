/* SPDX-License-Identifier: MIT */
/* What a line says if it is taken as the table's header. */
#ifndef COMMAND_HEADER_H
#define COMMAND_HEADER_H

#include "case.h"
#include "table/cells.h"

typedef struct header {
  long long line;
  char separator;
  size_t width;
  quantity_set present;
  size_t column[QUANTITY_COUNT]; /* of those present */

  /* What tells a header from a title or a row that has a quantity's name in it. */
  int name_count;
  bool commented, has_number;

  /* Columns that are not read, but whose names suggest a quantity that is left at its default. */
  quantity_set resembled;
  excerpt resembling_name[QUANTITY_COUNT];

  problem fault; /* why it cannot serve; no text if it can */
} header;

/*
 * Takes the reader's line as a header, with `supplied` the quantities that need no column.
 * `cells` is scratch space. It fails only if the stream does.
 */
bool header_read(header *head, line_reader *lines, cell_list *cells, quantity_set supplied,
                 problem *why);

static inline bool header_serves(const header *head)
{
  return head->name_count > 0 && head->fault.text[0] == '\0';
}

#endif
