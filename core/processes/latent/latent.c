/* SPDX-License-Identifier: MIT */
/*
 * The keyword `latent`: the heat of evaporation comes from the particles. This process is listed
 * before those that dry the films, and so sees them before and after.
 */
#include "state/ranks.h"

#include <stdlib.h>

enum { HEAT };

static const capillary_parameter parameters[] = {
    [HEAT] = {"latent", 0, 0, CAPILLARY_LARGEST, "the heat of evaporation, latent"}, {0}};

typedef struct losses {
  capillary_numbers of_bridges, film_before;
} losses;

static void prepare(capillary_system *system, capillary_role *self)
{
  if (!capillary_keyword(system, "evaporation")->is_given)
    capillary_refuse(&system->call,
                     "latent is the heat that evaporation takes; give evaporation too");
  if (!self->state) self->state = capillary_extend(&system->call, NULL, 0, 1, sizeof(losses));
  system->uses_heat = true;
}

static void release(capillary_role *self)
{
  losses *lost = self->state;
  free(lost->of_bridges.at);
  free(lost->film_before.at);
  free(lost);
}

static void describe(capillary_system *system, capillary_role *self)
{
  (void)self;
  const double clock = capillary_keyword(system, "clock")->number;
  if (clock > 1)
    capillary_warn(system,
                   "With clock the particles also cool that much faster, but the conduction "
                   "of heat keeps its pace; multiply every conductivity, and any other "
                   "rate of heating, by the same factor");
}

static void start(capillary_system *system, capillary_role *self)
{
  if (system->occasion != CAPILLARY_STEP) return;
  if (system->scene.owned > 0 && !system->scene.heat_flow)
    capillary_fail(&system->call, CAPILLARY_BAD_ARGUMENT,
                   "the scene lacks the heat flows that latent needs");
  system->evaporated_from = capillary_zero_for_all(system, &((losses *)self->state)->of_bridges);
}

static void note_films(capillary_system *system, capillary_role *self)
{
  double *before = capillary_zero_for_all(system, &((losses *)self->state)->film_before);
  for (int i = 0; i < system->scene.owned; i++)
    before[i] = system->particles.field[CAPILLARY_FILM][i];
}

static void take_heat(capillary_system *system, capillary_role *self)
{
  const losses *lost = self->state;
  capillary_add_arrays_to_owners(system, &lost->of_bridges.at, 1);
  if (system->scene.time_step == 0) return;
  const double *film = system->particles.field[CAPILLARY_FILM];
  const double power = self->values[HEAT].number / system->scene.time_step;
  for (int i = 0; i < system->scene.owned; i++)
    system->scene.heat_flow[i] -=
        power * (lost->of_bridges.at[i] + (lost->film_before.at[i] - film[i]));
}

const capillary_process capillary_process_latent = {.name = "latent",
                                                    .version = 1,
                                                    .parameters = parameters,
                                                    .prepare = prepare,
                                                    .release = release,
                                                    .describe = describe,
                                                    .start = start,
                                                    .phase_change = note_films,
                                                    .finish = take_heat};
