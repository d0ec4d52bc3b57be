/* SPDX-License-Identifier: MIT */
/* The liquid as text, for a host that is not LAMMPS: with 64-bit IDs, and without a box matrix. */
#include "host.h"

#include "capillary_text.h"

#include <errno.h>
#include <string.h>

typedef struct page {
  char text[4096];
  size_t length, read;
  bool fails_at_end;
} page;

static void write_to_page(void *context, const char *text, size_t length)
{
  page *paper = context;
  assert_true(paper->length + length < sizeof paper->text);
  memcpy(paper->text + paper->length, text, length);
  paper->length += length;
}

static ptrdiff_t read_one_byte(void *context, char *buffer, size_t size)
{
  page *paper = context;
  errno = EIO;
  if (size == 0 || paper->read == paper->length) return paper->fails_at_end ? -1 : 0;
  *buffer = paper->text[paper->read++];
  return 1;
}

static page page_of(const char *text)
{
  page paper = {0};
  write_to_page(&paper, text, strlen(text));
  return paper;
}

static page written(host *h)
{
  page paper = {0};
  const capillary_text_output output = {
      .size = sizeof output, .context = &paper, .write = write_to_page};
  assert_ok(capillary_system_write_text(h->system, &output));
  return paper;
}

static capillary_status read_page(host *h, page paper)
{
  const capillary_text_input input = {
      .size = sizeof input, .name = "page", .source = {&paper, read_one_byte}};
  return capillary_system_read_text(h->system, &input);
}

static void assert_refused(host *h, page paper, const char *words)
{
  const page before = written(h);
  assert_int_equal(read_page(h, paper), CAPILLARY_BAD_ARGUMENT);
  assert_non_null(strstr(capillary_system_error(h->system, NULL), words));
  const page after = written(h);
  assert_string_equal(after.text, before.text);
}

static void a_state_brings_back_the_liquid(void **state)
{
  host *h = *state;
  for (int i = 0; i < 3; i++) add_sphere(h, 2.05 * i);
  const capillary_words keywords = WORDS("film", "0.1", "evaporation", "1e-3");
  set_up(h, keywords);
  advance(h, CAPILLARY_STEP);
  assert_ok(capillary_system_end_run(h->system));
  const page first = written(h);
  const double evaporated = total(h, "evaporated");
  advance(h, CAPILLARY_STEP);
  assert_true(total(h, "evaporated") > evaporated);

  assert_ok(read_page(h, first));
  assert_true(total(h, "evaporated") == evaporated && total(h, "bridges") == 2);
  prepare(h, keywords);
  const page second = written(h);
  assert_string_equal(second.text, first.text);
}

static void long_ids_keep_every_digit_and_bridges_cross_the_boundary(void **state)
{
  host *h = *state;
  add_sphere(h, 1);
  add_sphere(h, 8.9);
  prepare(h, WORDS("start", "none"));
  const int64_t ids[] = {9007199254740993, 9007199254740992};
  capillary_scene scene = scene_of(h);
  scene.long_id = ids;
  assert_ok(capillary_system_look(h->system, &scene));
  const page table = page_of("id1 id2 volume\n9007199254740993 9007199254740992 0.0078125\n");
  assert_refused(h, table, "line 2: the bridge between");

  scene.periodic_width[0] = 10;
  assert_ok(capillary_system_look(h->system, &scene));
  assert_ok(read_page(h, table));
  assert_true(total(h, "volume") == 0.0078125);
  const page paper = written(h);
  assert_non_null(strstr(paper.text, "\n9007199254740992 9007199254740993 0 0 "));
}

static void bad_sources_and_calls_are_refused(void **state)
{
  host *h = *state;
  add_sphere(h, 0);
  look(h);
  page films = page_of("id film\n1 0.5\n");
  assert_int_equal(read_page(h, films), CAPILLARY_BAD_ARGUMENT); /* before a plan */
  prepare(h, WORDS("liquid", "conserved"));
  assert_int_equal(capillary_system_read_text(h->system, NULL), CAPILLARY_BAD_ARGUMENT);
  assert_int_equal(capillary_system_write_text(h->system, NULL), CAPILLARY_BAD_ARGUMENT);
  films.fails_at_end = true;
  assert_refused(h, films, "cannot read it");
}

int main(void)
{
  const struct CMUnitTest tests[] = {TEST(a_state_brings_back_the_liquid),
                                     TEST(long_ids_keep_every_digit_and_bridges_cross_the_boundary),
                                     TEST(bad_sources_and_calls_are_refused)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
