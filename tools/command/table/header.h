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
  quantity_set with_unit;             /* named with a unit, and so not read */
  size_t column[QUANTITY_COUNT];      /* of those two kinds */
  quantity_set diameters, in_radians; /* what the names say of those columns' values */

  /* What tells a header from a title or a row that has a quantity's name in it. */
  int name_count;
  bool has_own_name, commented, has_number, is_prose;

  problem fault; /* why it cannot serve; no text if it can */
} header;

/*
 * Takes the reader's line as a header, with `supplied` the quantities that need no column.
 * `cells` is scratch space. It fails only if the stream does.
 */
bool header_read(header *head, line_reader *lines, cell_list *cells, quantity_set supplied,
                 problem *why);

/* The same for a text without its #, and without the lines that its quotes may span. */
header header_of_text(const char *text, cell_list *cells, quantity_set supplied);

/* The length of what comes before the names. NumPy, gnuplot and LAMMPS write headers as comments.
 */
size_t header_offset(const char *line);

static inline bool header_serves(const header *head)
{
  return head->name_count > 0 && head->fault.text[0] == '\0';
}

#endif
