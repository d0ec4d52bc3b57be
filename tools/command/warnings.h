/* SPDX-License-Identifier: MIT */
/* Warnings about a table, wherever the user may expect another value to be used than the one that
 * is. */
#ifndef COMMAND_WARNINGS_H
#define COMMAND_WARNINGS_H

#include "case.h"

/* Once the table is open. */
void warn_about_header(const capillary_table *source, quantity_set supplied);

/* After each row. A column without a name is reported once, when it first holds something. */
void warn_about_unnamed_columns(const capillary_table *source, bool *was_reported);

#endif
