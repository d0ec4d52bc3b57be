/* SPDX-License-Identifier: MIT */
/* Cuts a stream into lines, and turns UTF-16 into UTF-8. */
#include "table/lines.h"

#include <errno.h>
#include <string.h>

static const char utf8_mark[] = "\xEF\xBB\xBF";

static bool starts_with(const line_reader *lines, const char *signature)
{
  for (size_t i = 0; signature[i] != '\0'; i++)
    if (i == lines->peeked_count || lines->peeked[i] != (unsigned char)signature[i]) return false;
  return true;
}

bool lines_open(line_reader *lines, FILE *stream, problem *why)
{
  memset(lines, 0, sizeof *lines);
  lines->stream = stream;
  while (lines->peeked_count < sizeof lines->peeked / sizeof *lines->peeked) {
    const int byte = getc(stream);
    if (byte == EOF) break;
    lines->peeked[lines->peeked_count++] = byte;
  }
  if (starts_with(lines, "PK\x03\x04") || starts_with(lines, "\xD0\xCF\x11\xE0"))
    return fail(why, "this is a workbook or an archive, not text; save the table as CSV");
  if (starts_with(lines, "\x1F\x8B"))
    return fail(why, "this is a compressed file; pipe it through zcat into --input -");
  if (starts_with(lines, "\xFF\xFE")) lines->encoding = UTF16_LITTLE_ENDIAN;
  if (starts_with(lines, "\xFE\xFF")) lines->encoding = UTF16_BIG_ENDIAN;
  if (lines->encoding != EIGHT_BIT) lines->peeked_used = 2;
  if (starts_with(lines, utf8_mark)) lines->peeked_used = strlen(utf8_mark);
  return true;
}

static int next_byte(line_reader *lines)
{
  if (lines->peeked_used < lines->peeked_count) return lines->peeked[lines->peeked_used++];
  return getc_unlocked(lines->stream);
}

/* Returns the first byte of a UTF-16 unit in UTF-8, and leaves the others pending. */
static int start_utf8(line_reader *lines, int unit)
{
  if (unit < 0x80) return unit;
  if (unit >= 0xD800 && unit <= 0xDFFF) return '?'; /* half of an emoji or the like */
  lines->pending[lines->pending_count++] = 0x80 | (unit & 0x3F);
  if (unit < 0x800) return 0xC0 | unit >> 6;
  lines->pending[lines->pending_count++] = 0x80 | (unit >> 6 & 0x3F);
  return 0xE0 | unit >> 12;
}

static int next_character(line_reader *lines)
{
  if (lines->pending_count > 0) return lines->pending[--lines->pending_count];
  const int first = next_byte(lines);
  if (first == EOF || lines->encoding == EIGHT_BIT) return first;
  const int second = next_byte(lines);
  if (second == EOF) return '?';
  const bool little = lines->encoding == UTF16_LITTLE_ENDIAN;
  return start_utf8(lines, little ? second << 8 | first : first << 8 | second);
}

static bool store(line_reader *lines, int character, problem *why)
{
  if (lines->length == MAX_LINE_BYTES)
    return fail(why, "the line is longer than %d bytes; remove columns that are not needed",
                MAX_LINE_BYTES);
  /* A NUL would hide the rest of its line. */
  lines->text[lines->length++] = (char)(character == '\0' ? '?' : character);
  return true;
}

static read_result read_onto_text(line_reader *lines, problem *why)
{
  int character = next_character(lines);
  if (character == '\n' && lines->after_carriage_return) character = next_character(lines);
  const bool at_end = character == EOF;
  if (!at_end) why->line = ++lines->number;

  for (; character != EOF && character != '\n' && character != '\r';
       character = next_character(lines))
    if (!store(lines, character, why)) return READ_FAILED;
  lines->after_carriage_return = character == '\r';
  lines->text[lines->length] = '\0';

  if (character == EOF && ferror(lines->stream)) {
    fail(why, "cannot read it: %s", strerror(errno));
    return READ_FAILED;
  }
  return at_end ? READ_END : READ_OK;
}

read_result lines_next(line_reader *lines, problem *why)
{
  lines->length = 0;
  const read_result result = read_onto_text(lines, why);
  /* Files that were joined keep their byte-order marks. */
  const size_t mark = strlen(utf8_mark);
  if (result == READ_OK && strncmp(lines->text, utf8_mark, mark) == 0) {
    lines->length -= mark;
    memmove(lines->text, lines->text + mark, lines->length + 1);
  }
  return result;
}

read_result lines_append(line_reader *lines, problem *why)
{
  return store(lines, '\n', why) ? read_onto_text(lines, why) : READ_FAILED;
}
