/* SPDX-License-Identifier: MIT */
/*
 * A libFuzzer target that restores saved liquid, and runs whatever is accepted. fuzz.sh starts it.
 *
 * An input is parts with SEPARATOR between them: the options, the settings, the shared state, and
 * an entry for each particle. The particles are those of the scripts in this folder.
 */
#include "capillary_system.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);
size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t size, size_t most, unsigned seed);
size_t LLVMFuzzerMutate(uint8_t *data, size_t size, size_t most);

static const char SEPARATOR[] = "--part--";
enum { WORD = 8, HEADER_WORDS = 3, TYPES = 2, SITES = 48, MOST_NAMES = 64 };
enum { OPTIONS, SETTINGS, SHARED, FIRST_ENTRY, MOST_PARTS = FIRST_ENTRY + SITES };
enum option { REPAIRS = 1, OMITS_WALL = 2, DELETES_ONE = 4, SAVES_AT_ONCE = 8 };

/* Each has its own allocation, so that the sanitizer sees a read beyond its end. */
typedef struct part {
  uint64_t *words;
  size_t count;
} part;

typedef struct packing {
  capillary_scene scene;
  double x[SITES][3], v[SITES][3], omega[SITES][3], force[SITES][3], torque[SITES][3];
  double radius[SITES], mass[SITES];
  int type[SITES];
  int32_t id[SITES];
} packing;

/* ---- The input ----------------------------------------------------------------------------- */

static size_t split(const uint8_t *data, size_t size, part parts[MOST_PARTS])
{
  size_t count = 0;
  for (size_t start = 0; start < size && count < MOST_PARTS;) {
    const uint8_t *found = memmem(data + start, size - start, SEPARATOR, WORD);
    const size_t length = found ? (size_t)(found - data) - start : size - start;
    const size_t words = length / WORD;
    parts[count] = (part){malloc(words ? WORD * words : 1), words};
    if (!parts[count].words) abort();
    memcpy(parts[count++].words, data + start, WORD * words);
    start += length + WORD;
  }
  return count;
}

static uint64_t bits_of(double value)
{
  uint64_t bits = 0;
  memcpy(&bits, &value, WORD);
  return bits;
}

/* As docs/restart.md defines it. */
static uint64_t checksum(const uint64_t *words, size_t count)
{
  uint64_t sum = 0xCBF29CE484222325U;
  for (size_t k = 0; k < count; k++) {
    sum = (sum ^ words[k]) * 0x9E3779B97F4A7C15U;
    sum ^= sum >> 29U;
  }
  return sum;
}

static bool is_format_2(part whole)
{
  return whole.count >= HEADER_WORDS && whole.words[0] == bits_of(2);
}

/* Returns the section's number of words, or 0 if too few are left for one. */
static size_t repair_section(uint64_t *words, size_t left)
{
  if (words[0] > WORD * left) return 0;
  const size_t head = 1 + (words[0] + WORD - 1) / WORD + 2; /* name, version and length */
  if (head >= left) return 0;
  if (words[head - 1] > left - head - 1) words[head - 1] = left - head - 1;
  const size_t end = head + words[head - 1];
  words[end] = checksum(words, end);
  return end + 1;
}

static void repair_sections(part whole)
{
  if (!is_format_2(whole)) return;
  size_t next = HEADER_WORDS;
  for (size_t length = 1; length > 0 && next < whole.count; next += length)
    length = repair_section(whole.words + next, whole.count - next);
  whole.words[1] = next - HEADER_WORDS;
  whole.words[2] = ~whole.words[1];
}

/* Without this, nearly every mutation of format 2 would end at a checksum. */
static void repair(part *parts, size_t count)
{
  repair_sections(parts[SETTINGS]);
  repair_sections(parts[SHARED]);
  for (part *entry = parts + FIRST_ENTRY; entry < parts + count; entry++) {
    if (entry->count < 2) continue;
    entry->words[0] = bits_of((double)entry->count);
    if (is_format_2(parts[SHARED]))
      entry->words[entry->count - 1] = checksum(entry->words + 1, entry->count - 2);
  }
}

static capillary_bytes bytes_of(part whole)
{
  return (capillary_bytes){whole.words, WORD * whole.count};
}

/* ---- Mutations ----------------------------------------------------------------------------- */

static uint64_t extreme_word(uint64_t random)
{
  static const int64_t integers[] = {0,     1,     2,     3,         49,        -1,       -1000,
                                     -1001, -1999, -2001, INT32_MAX, INT64_MAX, INT64_MIN};
  static const double numbers[] = {-0.0, 5e-324, 1e-300, 1e-30, 1e-3,  -1e-2, 1,      2,
                                   3,    -1,     1e3,    1e18,  1e100, 1e290, 1.7e308};
  const uint64_t index = random / 2;
  return random % 2 ? (uint64_t)integers[index % (sizeof integers / WORD)]
                    : bits_of(numbers[index % (sizeof numbers / WORD)]);
}

/* Most of libFuzzer's own mutations shift the words out of line, so these work on whole ones. */
size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t size, size_t most, unsigned seed)
{
  enum { SET, COPY, SCRAMBLE, CUT, REPEAT, ANY, KINDS, LONGEST_RUN = 32 };
  uint64_t random[4] = {seed, seed, seed, seed};
  for (size_t k = 0; k < 4; k++) random[k] = checksum(random, k + 1);
  const size_t words = size / WORD, kind = random[0] % KINDS;
  if (words == 0 || kind == ANY) return LLVMFuzzerMutate(data, size, most);

  /* The settings and the shared state come first, and have the most kinds of values. */
  const size_t first = random[1] % (random[3] % 2 ? words : words / 4 + 1);
  const size_t run = WORD * (1 + random[2] % LONGEST_RUN), rest = size - WORD * first;
  const uint64_t extreme = extreme_word(random[2]);
  uint8_t *place = data + WORD * first;
  if (kind == SET) memcpy(place, &extreme, WORD);
  if (kind == COPY) memmove(place, data + WORD * (random[2] % words), WORD);
  if (kind == SCRAMBLE) LLVMFuzzerMutate(place, WORD, WORD);
  if (kind == CUT && run < rest) {
    memmove(place, place + run, rest - run);
    return size - run;
  }
  if (kind == REPEAT && run < rest && size + run <= most) {
    memmove(place + run, place, rest);
    return size + run;
  }
  return size;
}

/* ---- The host ------------------------------------------------------------------------------ */

static void place_particle(packing *all, int i, int id)
{
  const int site[3] = {(id - 1) % 4, (id - 1) / 4 % 4, (id - 1) / 16};
  for (int axis = 0; axis < 3; axis++) {
    all->x[i][axis] = 2 * site[axis] + 1;
    all->v[i][axis] = 0.02 * sin((3 + 2 * axis) * id);
  }
  all->id[i] = id;
  all->type[i] = 1 + (id % 3 == 0);
  all->radius[i] = 1 + 0.075 * sin(7 * id);
  all->mass[i] = 4;
}

/* Each particle has the ID that its entry names, unless that is taken or is no site's. */
static void make_packing(packing *all, const part *entries, int count)
{
  bool is_taken[SITES + 1] = {true};
  for (int i = 0; i < count; i++) {
    uint64_t id = entries[i].count > 1 ? entries[i].words[1] : 0;
    if (id > SITES || is_taken[id])
      for (id = 1; is_taken[id];) id++;
    is_taken[id] = true;
    place_particle(all, i, (int)id);
  }
  all->scene = (capillary_scene){.size = sizeof all->scene,
                                 .owned = count,
                                 .x = (const double(*)[3])all->x,
                                 .v = (const double(*)[3])all->v,
                                 .omega = (const double(*)[3])all->omega,
                                 .radius = all->radius,
                                 .type = all->type,
                                 .mass = all->mass,
                                 .id = all->id,
                                 .force = all->force,
                                 .torque = all->torque,
                                 .skin = 0.3,
                                 .time_step = 1};
}

static capillary_status place_plates(capillary_system *system, const packing *all)
{
  const double reach = capillary_system_wall_reach(system, 0);
  capillary_wall_point points[2 * SITES];
  size_t count = 0;
  for (int i = 0; i < all->scene.owned; i++)
    for (int side = 0; side < 2; side++) {
      const double *x = all->x[i], height = 6 * side;
      if (fabs(x[2] - height) - all->radius[i] > reach) continue;
      points[count++] = (capillary_wall_point){i, side + 1, {x[0], x[1], height}, {0}, {0}};
    }
  return capillary_system_place_wall(system, 0, count, points);
}

static capillary_status give_inputs(capillary_system *system)
{
  const double value = 1e-3;
  capillary_status status = CAPILLARY_OK;
  capillary_input input;
  for (size_t k = 0; !status && capillary_system_input(system, k, &input); k++)
    if (input.is_needed) status = capillary_system_give(system, k, &value, false);
  return status;
}

/* This and the functions below return whether all went well. */
static bool advance(capillary_system *system, packing *all, capillary_occasion occasion)
{
  for (int i = 0; occasion == CAPILLARY_STEP && i < all->scene.owned; i++)
    for (int axis = 0; axis < 3; axis++) all->x[i][axis] += all->v[i][axis];
  all->scene.step += occasion == CAPILLARY_STEP;
  return !(capillary_system_look(system, &all->scene) ||
           capillary_system_link(system, NULL, occasion == CAPILLARY_SET_UP) ||
           capillary_system_begin(system, occasion) || place_plates(system, all) ||
           give_inputs(system) || capillary_system_supply(system) || give_inputs(system) ||
           capillary_system_advance(system, NULL));
}

static bool prepare(capillary_system *system, const capillary_settings *settings, bool with_wall)
{
  static const char *const liquid[] = {"1", "30", "0.05"};
  const capillary_wall plates = {.name = "plates", .coefficients = {3, liquid}};
  const capillary_plan plan = {.size = sizeof plan,
                               .settings = settings,
                               .types = TYPES,
                               .wall_count = with_wall,
                               .walls = &plates};
  return !capillary_system_prepare(system, &plan);
}

static void read_outputs(capillary_system *system)
{
  char names[MOST_NAMES][CAPILLARY_NAME_SIZE];
  const char *words[MOST_NAMES];
  double values[MOST_NAMES];
  size_t count = 0;
  for (; count < MOST_NAMES && capillary_output_name(CAPILLARY_TOTALS, count, names[count]);
       count++)
    words[count] = names[count];
  capillary_system_totals(system, (capillary_words){count, words}, values);
}

static bool save(capillary_system *system, const packing *all)
{
  capillary_bytes shared;
  int longest = 0;
  if (capillary_system_save(system, &shared, &longest)) return false;
  double *entry = malloc(sizeof *entry * (longest + 1));
  for (int i = 0; i < all->scene.owned; i++)
    if (capillary_system_save_particle(system, i, entry) > longest) abort();
  free(entry);
  return true;
}

/* ---- One input ----------------------------------------------------------------------------- */

static uint64_t fingerprint(capillary_settings *settings)
{
  capillary_bytes saved;
  if (capillary_settings_save(settings, true, &saved)) abort();
  return checksum(saved.data, saved.size / WORD);
}

/* Settings that are refused must leave no trace. */
static bool restore_settings_2(capillary_settings *settings, part saved)
{
  const uint64_t before = fingerprint(settings);
  const bool is_accepted = !capillary_settings_restore(settings, TYPES, bytes_of(saved));
  if (fingerprint(settings) != before && !is_accepted) abort();
  return is_accepted;
}

/* The settings of format 1 are LAMMPS's business, so these stand in if the part is empty. */
static bool restore_settings(capillary_settings *settings, part saved)
{
  static const char *const keywords[] = {"evaporation", "6e-4", "film", "0.05", "form", "reach"};
  static const char *const liquid[] = {"1", "20", "0.01", "viscosity", "0.01", "0.02"};
  if (saved.count > 0) return restore_settings_2(settings, saved);
  return !(capillary_settings_keywords(settings, (capillary_words){6, keywords}) ||
           capillary_settings_pair(settings, 1, 1, (capillary_words){3, liquid}) ||
           capillary_settings_pair(settings, 1, 2, (capillary_words){6, liquid}));
}

static bool restore(capillary_system *system, const packing *all, const part *parts)
{
  if (capillary_system_look(system, &all->scene) ||
      capillary_system_restore(system, TYPES, bytes_of(parts[SHARED])))
    return false;
  for (int i = 0; i < all->scene.owned; i++) {
    const part entry = parts[FIRST_ENTRY + i];
    capillary_system_restore_particle(system, i, (const double *)entry.words, entry.count);
  }
  return !capillary_system_finish_restore(system);
}

static void run(capillary_system *system, const capillary_settings *settings, packing *all,
                uint64_t options)
{
  read_outputs(system);
  if ((options & DELETES_ONE) && all->scene.owned > 0) {
    all->scene.owned--;
    capillary_system_look(system, &all->scene);
  }
  if ((options & SAVES_AT_ONCE) && !save(system, all)) return;
  if (!prepare(system, settings, !(options & OMITS_WALL)) ||
      !advance(system, all, CAPILLARY_SET_UP) || !advance(system, all, CAPILLARY_STEP) ||
      !advance(system, all, CAPILLARY_STEP) || capillary_system_end_run(system))
    return;
  read_outputs(system);
  save(system, all);
}

static void restore_and_run(part *parts, size_t count)
{
  const uint64_t options = parts[OPTIONS].count > 0 ? parts[OPTIONS].words[0] : 0;
  if (options & REPAIRS) repair(parts, count);
  packing all = {0};
  make_packing(&all, parts + FIRST_ENTRY, (int)count - FIRST_ENTRY);
  capillary_settings *settings = capillary_settings_create();
  capillary_system *system = capillary_system_create(NULL);
  if (restore_settings(settings, parts[SETTINGS]) && restore(system, &all, parts))
    run(system, settings, &all, options);
  capillary_system_destroy(system);
  capillary_settings_destroy(settings);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
  part parts[MOST_PARTS] = {{0}};
  const size_t count = split(data, size, parts);
  if (count >= FIRST_ENTRY) restore_and_run(parts, count);
  for (size_t k = 0; k < count; k++) free(parts[k].words);
  return 0;
}
