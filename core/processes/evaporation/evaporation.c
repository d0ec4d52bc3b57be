/* SPDX-License-Identifier: MIT */
/* Bridges and films lose liquid in proportion to their area, or gain it from humid air. */
#include "network/block.h"
#include "processes/films/films.h"
#include "state/ranks.h"
#include "state/transfer.h"

#include <float.h>

enum { RATE, HUMIDITY, KELVIN_PRESSURE, RESIDUAL };
enum { CAP_SHAPE };
enum { FEWEST_STEPS = 10 };

static const capillary_parameter parameters[] = {
    [RATE] = {"evaporation", CAPILLARY_MAY_VARY | CAPILLARY_MAY_DIFFER | CAPILLARY_CONSERVES, 0,
              CAPILLARY_LARGEST},
    [HUMIDITY] = {"humidity", CAPILLARY_MAY_VARY, 0, 1},
    [KELVIN_PRESSURE] = {"humidity", CAPILLARY_CONTINUES, 1e-100, DBL_MAX,
                         "the Kelvin pressure of humidity"},
    [RESIDUAL] = {"residual", 0, 1e-100, CAPILLARY_LARGEST},
    {0}};

static const capillary_field fields[] = {[CAP_SHAPE] = {"cap_shape", CAPILLARY_PER_PARTICLE, 0},
                                         {0}};

static void check(capillary_call *call, const capillary_value *values)
{
  if (values[HUMIDITY].is_given && !values[RATE].is_given)
    capillary_refuse(call, "humidity only changes the rate of evaporation; give evaporation too");
}

static void prepare(capillary_system *system, capillary_role *self)
{
  system->rules.kelvin_pressure = self->values[KELVIN_PRESSURE].number;
  system->cap_shape = self->column[CAP_SHAPE];
  system->rules.residual = self->values[RESIDUAL].number;
  system->needs_suctions |= self->values[HUMIDITY].is_given;
}

/* A film that nothing wets any more is a hemisphere. */
static void find_cap_shapes(capillary_system *system, capillary_role *self)
{
  const capillary_film_liquid *of_types = capillary_liquids_of_types(system);
  double *type_shape = capillary_scratch(&system->call, system->types + 1, sizeof *type_shape);
  for (int type = 1; type <= system->types; type++)
    if (of_types[type].is_wet)
      type_shape[type] = capillary_cap_shape(of_types[type].theta * CAPILLARY_DEGREE);

  double *shape = system->particles.field[self->column[CAP_SHAPE]];
  for (int i = 0; i < system->scene.owned; i++) {
    shape[i] = type_shape[system->scene.type[i]];
    if (shape[i] > 0) continue;
    const capillary_film_liquid liquid = capillary_liquid_of_particle(system, of_types, i);
    shape[i] = capillary_cap_shape((liquid.is_wet ? liquid.theta : 90) * CAPILLARY_DEGREE);
  }
}

/* A depth is the rate times the time step. */
static void find_depths(capillary_system *system, capillary_role *self)
{
  const capillary_value *rate = &self->values[RATE];
  const double time = system->liquid_step;
  if (time < 0 && rate->is_given && system->occasion == CAPILLARY_STEP)
    capillary_refuse(&system->call,
                     "the time step is %g, so evaporation would make liquid; use a time step >= 0, "
                     "or leave out evaporation to run backwards",
                     system->scene.time_step);
  system->rules.humidity = self->values[HUMIDITY].number;
  system->evaporation = (capillary_evaporation){.depth = rate->number * time};
  if (!rate->each) return;
  const int count = system->scene.owned + system->scene.ghosts;
  CAPILLARY_RESERVE(&system->call, system->depths, count + 1);
  for (int i = 0; i < count; i++) system->depths.at[i] = rate->each[i] * time;
  system->evaporation.depths = system->depths.at;
}

static void evaporate_bridges(capillary_system *system, capillary_role *self,
                              capillary_block *block)
{
  (void)self;
  block->evaporation.depth = system->evaporation.depth;
  if (!system->evaporation.depths) return;
  capillary_gather_means(block, system->evaporation.depths, block->depths);
  block->evaporation.depths = block->depths;
}

/* Otherwise the pores or the vapour field dry the films, and set how long it takes. */
static bool dries_in_open_air(const capillary_system *system, const capillary_role *self)
{
  return self->values[RATE].is_given && !system->submersion.is_used &&
         !capillary_has_vapour_field(system);
}

static void evaporate_films(capillary_system *system, capillary_role *self)
{
  if (!dries_in_open_air(system, self)) return;
  capillary_ledger ledger = {0};
  capillary_evaporate_films(&system->rules, system->evaporation, system->scene.owned,
                            system->scene.radius, system->particles.field[self->column[CAP_SHAPE]],
                            system->particles.field[CAPILLARY_FILM], &ledger);
  capillary_book(system, &ledger);
}

static double mean_depth(capillary_system *system)
{
  if (!system->evaporation.depths) return system->evaporation.depth;
  double sums[2] = {0, system->scene.owned};
  for (int i = 0; i < system->scene.owned; i++) sums[0] += system->evaporation.depths[i];
  capillary_reduce(system, CAPILLARY_SUM, sums, 2);
  return sums[1] > 0 ? sums[0] / sums[1] : 0;
}

static void estimate_drying_time(capillary_system *system, capillary_role *self)
{
  if (!dries_in_open_air(system, self)) return;
  const bool is_humid = self->values[HUMIDITY].is_given;
  const double depth = mean_depth(system) * (1 - system->rules.humidity);
  if (depth <= 0) {
    capillary_log(system, "  evaporation: none at present");
  } else if (system->census.area > 0) {
    /* Near contact the area goes as V^(3/4), so drying takes 4 times as long as at first. */
    const double steps = ceil(4 * system->census.volume / (depth * system->census.area));
    capillary_log(system, "  a typical bridge takes about %.0f steps to dry%s", steps,
                  is_humid ? ", unless humidity stops it" : "");
    if (steps < FEWEST_STEPS && capillary_keyword(system, "clock")->is_given)
      capillary_warn(system,
                     "With this clock a capillary bridge dries in under %d steps, too few to "
                     "follow its drying; lower clock",
                     FEWEST_STEPS);
  }
}

const capillary_process capillary_process_evaporation = {.name = "evaporation",
                                                         .version = 1,
                                                         .parameters = parameters,
                                                         .fields = fields,
                                                         .check = check,
                                                         .prepare = prepare,
                                                         .look_for_work = find_cap_shapes,
                                                         .describe = estimate_drying_time,
                                                         .start = find_depths,
                                                         .bridge_phase_change = evaporate_bridges,
                                                         .phase_change = evaporate_films};
