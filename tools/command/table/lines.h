/* SPDX-License-Identifier: MIT */
/* Lines of text from a stream: UTF-8, any 8-bit code page or UTF-16, with any kind of line end. */
#ifndef COMMAND_LINES_H
#define COMMAND_LINES_H

#include "problem.h"

#include <stdio.h>

enum { MAX_LINE_BYTES = 65536 };

typedef enum read_result { READ_OK, READ_END, READ_FAILED } read_result;

typedef enum text_encoding { EIGHT_BIT, UTF16_LITTLE_ENDIAN, UTF16_BIG_ENDIAN } text_encoding;

typedef struct line_reader {
  FILE *stream;
  text_encoding encoding;
  int peeked[4]; /* the first bytes, read to find the encoding */
  size_t peeked_count, peeked_used;
  int pending[2]; /* the rest of a UTF-16 character in UTF-8, last byte first */
  size_t pending_count;
  bool after_carriage_return;

  long long number; /* of the last line read, from 1 */
  size_t length;
  char text[MAX_LINE_BYTES + 1];
} line_reader;

bool lines_open(line_reader *lines, FILE *stream, problem *why);

/* Replaces the text by the next line, without its line end. */
read_result lines_next(line_reader *lines, problem *why);

/* Adds a line break and the next line to the text. */
read_result lines_append(line_reader *lines, problem *why);

#endif
