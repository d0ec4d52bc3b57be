/* SPDX-License-Identifier: MIT */
/* Warnings about a table, wherever the user may expect another value to be used than the one that
 * is. */
#ifndef COMMAND_WARNINGS_H
#define COMMAND_WARNINGS_H

#include "table/table.h"

/* Once the table is open. */
void warn_about_header(const table *source);

/* After each row. A column without a name is reported once, when it first holds something. */
void warn_about_unnamed_columns(table *source);

#endif
