/* SPDX-License-Identifier: MIT */
/* The cases of a table: what the core's table reader must know of them. */
#ifndef COMMAND_CASES_H
#define COMMAND_CASES_H

#include "case.h"

typedef struct case_reader {
  const bridge_case *fixed; /* what the command line gives */
  quantity_set supplied;    /* the quantities that need no column */
  bridge_case bridge;       /* of the row that was read last */
} case_reader;

/* The reader must outlive the table that gets the form. */
capillary_table_form cases_form(case_reader *reader);

#endif
