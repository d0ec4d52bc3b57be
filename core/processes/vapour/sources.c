/* SPDX-License-Identifier: MIT */
/*
 * Bridges, films and open pores as sources of vapour. Evaporation is usually far faster than
 * diffusion, so it is implicit: the field is solved together with what each source loses.
 */
#include "network/block.h"
#include "network/ending.h"
#include "processes/pores/pores.h"
#include "processes/vapour/vapour.h"
#include "state/transfer.h"

/* The field is solved again while it assumes losses that are wrong by more than this, in all. */
#define MISMATCH 1e-3
enum { MOST_ROUNDS = 10 };

/* In humid air, a source that loses less than this share of itself cannot pass its equilibrium. */
#define SAFE_SHARE 0.5

static double clamp(double value, double low, double high)
{
  return value < low ? low : value > high ? high : value;
}

/*
 * `exchange` is that of a flat surface. Under Kelvin's equation the dryness over the liquid rises
 * as it is lost, by the suction that `capacity` gives, which slows it.
 */
static capillary_source source_at(const capillary_rules *rules, int cell, double exchange,
                                  double suction, double capacity)
{
  capillary_source source = {.cell = cell, .exchange = exchange};
  if (rules->kelvin_pressure == 0 || exchange == 0 || capacity == 0) return source;
  source.dryness = -expm1(fmin(-suction / rules->kelvin_pressure, 1));
  const double most = capacity * rules->kelvin_pressure;
  source.exchange = exchange * (most / (most + exchange * (1 - source.dryness)));
  return source;
}

static void add_source(capillary_vapour_field *field, capillary_source source)
{
  source.is_limited = source.most_loss == 0;
  CAPILLARY_PUSH(&field->system->call, field->sources, source);
}

/* ---- The three kinds ----------------------------------------------------------------------- */

/* Each bridge gets its place in the list, because the rows change when other bridges end. */
void capillary_list_bridge_sources(capillary_vapour_field *field, const capillary_block *block)
{
  const capillary_rules *rules = &field->system->rules;
  const capillary_axes *axes = &block->axes;
  const capillary_evaporation air = block->evaporation;
  const double to_middle = block->group->wall ? 0 : 0.5;
  const bool is_humid = rules->kelvin_pressure > 0;
  double *place =
      block->group->bridges.field[field->role->column[PLACE_AMONG_SOURCES]] + block->start;
  for (int k = 0; k < block->count; k++) {
    const double *x = block->first.x[block->ends[k].first];
    const double middle[3] = {x[0] - to_middle * axes->dx[k], x[1] - to_middle * axes->dy[k],
                              x[2] - to_middle * axes->dz[k]};
    if (capillary_is_overstretched(block, k)) continue; /* it is about to end */
    const double radius = capillary_block_radius(block, k), cube = radius * radius * radius,
                 volume = block->batch.volume[k];
    capillary_source source = source_at(rules, capillary_index_at(field, middle),
                                        (air.depths ? air.depths[k] : air.depth) * block->area[k],
                                        is_humid ? block->pressure[k] : 0,
                                        is_humid ? capillary_capacity(block, k, radius) : 0);
    source.most_loss =
        clamp(volume - rules->residual * cube, 0, is_humid ? SAFE_SHARE * volume : volume);
    if (is_humid)
      source.most_gain =
          clamp(capillary_largest_scaled_volume(block, k) * cube - volume, 0, volume);
    source.smallest = rules->dry * cube;
    field->gas[source.cell] += volume;
    if (block->exerts) place[k] = (double)field->sources.count;
    add_source(field, source);
  }
}

static capillary_source film_source(const capillary_vapour_field *field, int i, double depth)
{
  const capillary_system *system = field->system;
  const double film = system->particles.field[CAPILLARY_FILM][i], radius = system->scene.radius[i];
  const double cap = system->particles.field[system->cap_shape][i] * cbrt(film * film);
  return (capillary_source){.cell = field->cell_of_particle.at[i],
                            .exchange = depth * fmin(cap, 4 * CAPILLARY_PI * radius * radius),
                            .most_loss = film,
                            .most_gain = film};
}

/* It evaporates from its exposed area, and from as much of its grain as air has reached. */
static capillary_source pore_source(const capillary_vapour_field *field,
                                    const capillary_pores *pores, int i, double depth)
{
  const capillary_system *system = field->system;
  const capillary_retention cell = capillary_retention_of(pores, i);
  const double liquid = system->particles.field[CAPILLARY_FILM][i],
               radius = system->scene.radius[i];
  const double suction = pores->cells.at[i].suction,
               exposed = capillary_cell_field(pores, EXPOSED_AREA)[i];
  const double area = cell.is_open ? exposed + (1 - pores->cells.at[i].saturation) * 4 *
                                                   CAPILLARY_PI * radius * radius
                                   : 0;
  const double held = liquid + cell.compliance * cell.entry_suction,
               scale = fmax(suction, cell.entry_suction);
  const int place = cell.is_open && exposed > 0 ? capillary_gas_beyond(field, i, pores->ball.at[i])
                                                : field->cell_of_particle.at[i];
  capillary_source source = source_at(&system->rules, place, depth * area, suction,
                                      scale > 0 ? cell.exponent * held / (2 * scale) : 0);
  source.most_loss = liquid;
  if (system->rules.kelvin_pressure == 0) return source;
  source.most_loss = fmin(liquid, SAFE_SHARE * held);
  source.most_gain = clamp(capillary_liquid_at(&cell, cell.entry_suction) - liquid, 0, held);
  return source;
}

static void list_film_sources(capillary_vapour_field *field)
{
  capillary_system *system = field->system;
  const capillary_evaporation air = system->evaporation;
  const capillary_pores *pores =
      system->submersion.is_used
          ? system->layout.roles[capillary_find_role(&system->layout, "pores")].state
          : NULL;
  const bool may_condense = pores && system->rules.kelvin_pressure > 0;
  CAPILLARY_RESERVE(&system->call, field->source_of_film, system->scene.owned);
  for (int i = 0; i < system->scene.owned; i++) {
    const double depth = air.depths ? air.depths[i] : air.depth;
    field->source_of_film.at[i] = -1;
    if (depth == 0 || (system->particles.field[CAPILLARY_FILM][i] == 0 && !may_condense)) continue;
    const capillary_source source =
        pores ? pore_source(field, pores, i, depth) : film_source(field, i, depth);
    if (source.exchange == 0) continue;
    field->source_of_film.at[i] = (int)field->sources.count;
    add_source(field, source);
  }
}

/* ---- Sources and field together ------------------------------------------------------------- */

static void gather_sources(capillary_vapour_field *field)
{
  const capillary_level *grid = field->levels;
  capillary_clear_cells(grid, grid->sink);
  capillary_clear_cells(grid, grid->right_side);
  for (const capillary_source *source = field->sources.at;
       source < field->sources.at + field->sources.count; source++) {
    grid->sink[source->cell] += source->is_limited ? 0 : source->exchange;
    grid->right_side[source->cell] +=
        source->is_limited ? -source->loss : source->exchange * source->dryness;
  }
  capillary_add_to_owned_cells(field, 0, grid->sink);
  capillary_add_to_owned_cells(field, 0, grid->right_side);
  FOR_EACH_OWNED_CELL (at, cell, grid) {
    grid->sink[at] += field->outlet[at];
    grid->right_side[at] += field->outlet[at] * (1 - field->system->rules.humidity);
  }
}

/* Sets each source's loss, and returns the share of them all that the field has got wrong. */
static double find_losses(capillary_vapour_field *field)
{
  double sums[2] = {0, 0}; /* the error, and the losses that the field assumed */
  for (capillary_source *source = field->sources.at;
       source < field->sources.at + field->sources.count; source++) {
    const double demand = source->exchange * (field->dryness[source->cell] - source->dryness);
    const double assumed = source->is_limited ? source->loss : demand;
    source->loss = clamp(demand, -source->most_gain, source->most_loss);
    source->is_limited =
        demand > source->most_loss || (demand < -source->most_gain && source->dryness > 0);
    sums[0] += fabs(source->loss - assumed);
    sums[1] += fabs(assumed);
  }
  capillary_reduce(field->system, CAPILLARY_SUM, sums, 2);
  return sums[0] > sums[1] ? 1 : sums[0] > 0 ? sums[0] / sums[1] : 0;
}

void capillary_balance_sources(capillary_vapour_field *field)
{
  capillary_system *system = field->system;
  capillary_measure_gas(field);
  list_film_sources(field);
  CAPILLARY_RESERVE(&system->call, field->sources, 1); /* so that it has an address */
  field->iterations = 0;
  double mismatch = 1;
  for (int round = 0; round < MOST_ROUNDS && mismatch > MISMATCH; round++) {
    gather_sources(field);
    capillary_solve_dryness(field);
    mismatch = find_losses(field);
  }
  if (mismatch > 100 * MISMATCH)
    capillary_warn(system, "A step is too long for the vapour field to follow the drying, which is "
                           "therefore slower than it should be; lower clock");
  double *humidity = system->particles.field[field->role->column[HUMIDITY_OF_PARTICLE]];
  for (int i = 0; i < system->scene.owned; i++)
    humidity[i] = 1 - field->dryness[field->cell_of_particle.at[i]];
}

/* ---- Losses -------------------------------------------------------------------------------- */

/* The ledger gets the change of the number itself, so that rounding cannot open it. */
static void lose(capillary_system *system, double *liquid, double left)
{
  capillary_sum_add(&system->accounts[CAPILLARY_EVAPORATED], *liquid - left);
  *liquid = left;
}

static void take_from_bridges(capillary_vapour_field *field, capillary_group *group)
{
  capillary_system *system = field->system;
  double *place = group->bridges.field[field->role->column[PLACE_AMONG_SOURCES]];
  double *volume = group->bridges.field[CAPILLARY_BRIDGE_VOLUME];
  for (size_t row = 0; row < group->bridges.count; row++) {
    const capillary_source *source = &field->sources.at[(size_t)place[row]];
    place[row] = 0; /* restart files would keep it */
    const double left = volume[row] - source->loss;
    const bool dries_out = source->loss > 0 && left < source->smallest;
    lose(system, &volume[row], dries_out ? 0 : left);
    if (dries_out) CAPILLARY_PUSH(&system->call, system->ending, row);
  }
  system->accounts[CAPILLARY_DRIED].high += (double)system->ending.count;
  capillary_end_listed_bridges(system, group);
}

void capillary_take_losses(capillary_vapour_field *field)
{
  capillary_system *system = field->system;
  double *film = system->particles.field[CAPILLARY_FILM];
  for (int i = 0; i < system->scene.owned; i++)
    if (field->source_of_film.at[i] >= 0)
      lose(system, &film[i], film[i] - field->sources.at[field->source_of_film.at[i]].loss);
  FOR_EACH_GROUP (group, system) take_from_bridges(field, group);
  if (system->layout.carried_count > 1) capillary_deliver(system); /* what dried bridges carried */
}
