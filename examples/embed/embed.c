/* SPDX-License-Identifier: MIT */
/*
 * A whole host for Capillary's engine: spheres with linear springs dry on a wet floor.
 * README.md walks through it. Units are reduced: density, surface tension and a radius are near 1.
 */
#include "capillary_system.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define COUNT(array) (sizeof(array) / sizeof *(array))
#define WORDS(array) ((capillary_words){COUNT(array), array})

enum { MOST_SPHERES = 1000, STEPS_PER_ROW = 500 };
static const double TIME_STEP = 0.01, SKIN = 0.2;
static const double STIFFNESS = 500, DASHPOT = 10, AIR_DRAG = 0.5, GRAVITY = 0.1;

/* The words of pair_style capillary, pair_coeff and fix wall/capillary. */
static const char *const keywords[] = {"film", "0.1", "evaporation", "1e-3", "dry", "2e-3"};
static const char *const between_spheres[] = {"1", "20", "0.01", "viscosity", "0.05", "0.02"};
static const char *const at_floor[] = {"1", "30", "0.03", "viscosity", "0.05", "0.02"};

typedef struct packing {
  int count;
  double x[MOST_SPHERES][3], v[MOST_SPHERES][3], omega[MOST_SPHERES][3];
  double force[MOST_SPHERES][3], torque[MOST_SPHERES][3];
  double x_at_link[MOST_SPHERES][3];
  double radius[MOST_SPHERES], mass[MOST_SPHERES];
  int type[MOST_SPHERES];
  int32_t id[MOST_SPHERES];
} packing;

_Noreturn static void stop(const char *message)
{
  fprintf(stderr, "embed: %s\n", message);
  exit(EXIT_FAILURE);
}

/* ---- The host's own mechanics -------------------------------------------------------------- */

static void add_sphere(packing *spheres, char *line)
{
  double number[10] = {0}; /* radius, position, velocity, spin */
  for (size_t k = 0; k < COUNT(number); k++) number[k] = strtod(line, &line);
  if (!(number[0] > 0) || line[strspn(line, " \t\r\n")])
    stop("a line must be a radius above 0, and then up to nine numbers");
  if (spheres->count == MOST_SPHERES) stop("there are too many spheres; raise MOST_SPHERES");
  const int i = spheres->count++;
  spheres->radius[i] = number[0];
  spheres->mass[i] = 4 * CAPILLARY_PI / 3 * pow(number[0], 3);
  spheres->type[i] = 1;
  spheres->id[i] = i + 1;
  memcpy(spheres->x[i], &number[1], sizeof spheres->x[i]);
  memcpy(spheres->v[i], &number[4], sizeof spheres->v[i]);
  memcpy(spheres->omega[i], &number[7], sizeof spheres->omega[i]);
}

static void read_packing(packing *spheres, const char *path)
{
  FILE *file = fopen(path, "r");
  if (!file) stop("cannot open the packing's file");
  char line[512];
  while (fgets(line, sizeof line, file))
    if (line[0] != '#' && line[0] != '\n') add_sphere(spheres, line);
  fclose(file);
}

static double distance_between(const double *a, const double *b)
{
  return hypot(hypot(a[0] - b[0], a[1] - b[1]), a[2] - b[2]);
}

static double repulsion(double overlap, double approach_speed)
{
  return overlap > 0 ? fmax(0, STIFFNESS * overlap + DASHPOT * approach_speed) : 0;
}

static void add_contact(packing *spheres, int i, int j)
{
  const double distance = distance_between(spheres->x[i], spheres->x[j]);
  if (distance == 0) return;
  double normal[3], approach_speed = 0;
  for (int k = 0; k < 3; k++) {
    normal[k] = (spheres->x[i][k] - spheres->x[j][k]) / distance;
    approach_speed += (spheres->v[j][k] - spheres->v[i][k]) * normal[k];
  }
  const double push = repulsion(spheres->radius[i] + spheres->radius[j] - distance, approach_speed);
  for (int k = 0; k < 3; k++) {
    spheres->force[i][k] += push * normal[k];
    spheres->force[j][k] -= push * normal[k];
  }
}

static void add_dry_forces(packing *spheres)
{
  for (int i = 0; i < spheres->count; i++) {
    for (int j = 0; j < i; j++) add_contact(spheres, i, j);
    for (int k = 0; k < 3; k++) spheres->force[i][k] -= AIR_DRAG * spheres->v[i][k];
    spheres->force[i][2] += repulsion(spheres->radius[i] - spheres->x[i][2], -spheres->v[i][2]) -
                            spheres->mass[i] * GRAVITY;
  }
}

static void accelerate(packing *spheres)
{
  for (int i = 0; i < spheres->count; i++) {
    const double inertia = 0.4 * spheres->mass[i] * spheres->radius[i] * spheres->radius[i];
    for (int k = 0; k < 3; k++) {
      spheres->v[i][k] += TIME_STEP * spheres->force[i][k] / spheres->mass[i];
      spheres->omega[i][k] += TIME_STEP * spheres->torque[i][k] / inertia;
    }
  }
}

static void move(packing *spheres)
{
  for (int i = 0; i < spheres->count; i++)
    for (int k = 0; k < 3; k++) spheres->x[i][k] += TIME_STEP * spheres->v[i][k];
}

/* ---- The liquid ---------------------------------------------------------------------------- */

/* Every call on the system goes through here, which also passes on what it has for the log. */
static void check(capillary_system *liquid, capillary_status status)
{
  bool is_warning = false;
  for (const char *note; (note = capillary_system_next_note(liquid, &is_warning));)
    fprintf(stderr, "%s%s\n", is_warning ? "WARNING: " : "", note);
  if (status != CAPILLARY_OK) stop(capillary_system_error(liquid, NULL));
}

static void show_scene(capillary_system *liquid, packing *spheres, long step)
{
  const capillary_scene scene = {.size = sizeof scene,
                                 .owned = spheres->count,
                                 .x = (const double(*)[3])spheres->x,
                                 .v = (const double(*)[3])spheres->v,
                                 .omega = (const double(*)[3])spheres->omega,
                                 .radius = spheres->radius,
                                 .type = spheres->type,
                                 .mass = spheres->mass,
                                 .id = spheres->id,
                                 .force = spheres->force,
                                 .torque = spheres->torque,
                                 .skin = SKIN,
                                 .step = step,
                                 .time_step = TIME_STEP};
  check(liquid, capillary_system_look(liquid, &scene));
}

static capillary_system *create_liquid(packing *spheres)
{
  capillary_settings *settings = capillary_settings_create();
  capillary_system *liquid = capillary_system_create(NULL);
  if (!settings || !liquid) stop("there is no memory");
  if (capillary_settings_keywords(settings, WORDS(keywords)) != CAPILLARY_OK ||
      capillary_settings_pair(settings, 1, 1, WORDS(between_spheres)) != CAPILLARY_OK)
    stop(capillary_settings_error(settings));

  const capillary_wall wall = {.name = "floor", .coefficients = WORDS(at_floor)};
  const capillary_plan plan = {
      .size = sizeof plan, .settings = settings, .types = 1, .wall_count = 1, .walls = &wall};
  show_scene(liquid, spheres, 0);
  check(liquid, capillary_system_prepare(liquid, &plan));
  capillary_settings_destroy(settings);
  return liquid;
}

/* No gap can shrink by the skin while every sphere has moved less than half of it. */
static bool has_used_up_skin(const packing *spheres)
{
  for (int i = 0; i < spheres->count; i++)
    if (distance_between(spheres->x[i], spheres->x_at_link[i]) > SKIN / 2) return true;
  return false;
}

static void place_floor(capillary_system *liquid, const packing *spheres)
{
  static capillary_wall_point points[MOST_SPHERES];
  const double reach = capillary_system_wall_reach(liquid, 0);
  size_t count = 0;
  for (int i = 0; i < spheres->count; i++) {
    const double *x = spheres->x[i];
    if (x[2] > 0 && x[2] - spheres->radius[i] <= reach)
      points[count++] = (capillary_wall_point){.particle = i, .surface = 1, .x = {x[0], x[1], 0}};
  }
  check(liquid, capillary_system_place_wall(liquid, 0, count, points));
}

/* Step 0 is the set-up, which gives the films and the first bridges, and takes no time. */
static void find_liquid_forces(capillary_system *liquid, packing *spheres, long step)
{
  memset(spheres->force, 0, spheres->count * sizeof *spheres->force);
  memset(spheres->torque, 0, spheres->count * sizeof *spheres->torque);
  show_scene(liquid, spheres, step);
  if (step == 0 || has_used_up_skin(spheres)) {
    check(liquid, capillary_system_link(liquid, NULL, step == 0));
    memcpy(spheres->x_at_link, spheres->x, sizeof spheres->x);
  }
  check(liquid, capillary_system_begin(liquid, step == 0 ? CAPILLARY_SET_UP : CAPILLARY_STEP));
  place_floor(liquid, spheres);
  check(liquid, capillary_system_advance(liquid, NULL));
}

/* ---- Output: each line starts with a word that says what it is ------------------------------ */

static void print_numbers(const double *numbers, size_t count, const char *ending)
{
  for (size_t k = 0; k < count; k++) printf(" %.15g", numbers[k]);
  fputs(ending, stdout);
}

static void print_totals(capillary_system *liquid, long step)
{
  static const char *const names[] = {"bridges", "volume",   "area",   "film",     "evaporated",
                                      "removed", "supplied", "formed", "ruptured", "dried"};
  double totals[COUNT(names)];
  check(liquid, capillary_system_totals(liquid, WORDS(names), totals));
  printf("totals %ld", step);
  print_numbers(totals, COUNT(totals), "\n");
}

static void print_spheres(capillary_system *liquid, const packing *spheres)
{
  static const char *const names[] = {"film"};
  static double film[MOST_SPHERES];
  check(liquid, capillary_system_particle_values(liquid, WORDS(names), film));
  for (int i = 0; i < spheres->count; i++) {
    printf("sphere %d", i + 1);
    print_numbers(spheres->x[i], 3, "");
    print_numbers(spheres->force[i], 3, "");
    print_numbers(spheres->torque[i], 3, "");
    print_numbers(&film[i], 1, "\n");
  }
}

static void print_bridges(capillary_system *liquid)
{
  static const char *const names[] = {"id1", "id2", "wall", "volume", "force"};
  const capillary_bridge_query query = {.size = sizeof query, .names = WORDS(names)};
  const double *rows = NULL;
  size_t count = 0;
  check(liquid, capillary_system_bridge_values(liquid, &query, &rows, &count));
  for (size_t k = 0; k < count; k++) {
    printf("bridge");
    print_numbers(&rows[k * COUNT(names)], COUNT(names), "\n");
  }
}

/* ---- The run ------------------------------------------------------------------------------- */

static void run(capillary_system *liquid, packing *spheres, long steps, bool glides)
{
  for (long step = 0; step <= steps; step++) {
    if (step > 0 && !glides) accelerate(spheres);
    if (step > 0) move(spheres);
    find_liquid_forces(liquid, spheres, step);
    if (!glides) add_dry_forces(spheres);
    if (step % STEPS_PER_ROW == 0 || step == steps) print_totals(liquid, step);
  }
  check(liquid, capillary_system_end_run(liquid));
}

int main(int argc, char **argv)
{
  char *rest = NULL;
  const long steps = argc > 2 ? strtol(argv[2], &rest, 10) : -1;
  const bool glides = argc == 4 && strcmp(argv[3], "glide") == 0;
  if (steps < 0 || *rest || argc != 3 + glides) stop("usage: embed PACKING STEPS [glide]");

  static packing spheres;
  read_packing(&spheres, argv[1]);
  capillary_system *liquid = create_liquid(&spheres);
  run(liquid, &spheres, steps, glides);
  print_spheres(liquid, &spheres);
  print_bridges(liquid);
  capillary_system_destroy(liquid);
  return EXIT_SUCCESS;
}
