/* SPDX-License-Identifier: MIT */
/*
 * Bridges, films and open pores as sources of vapour. Evaporation is usually far faster than
 * diffusion, so it is implicit: the field is solved together with what each source loses.
 */
#include "liquid/kelvin.h"
#include "network/block.h"
#include "network/ending.h"
#include "processes/pores/pores.h"
#include "processes/vapour/vapour.h"
#include "state/transfer.h"

#include <string.h>

/* The field is solved again while it assumes losses that are wrong by more than this, in all. */
#define MISMATCH 1e-3
enum { MOST_ROUNDS = 10 };

/* In humid air, a source that loses less than this share of itself cannot pass its equilibrium. */
#define SAFE_SHARE 0.5

static inline double clamp(double value, double low, double high)
{
  return capillary_smaller(capillary_larger(value, low), high);
}

/*
 * `exchange` is that of a flat surface. Under Kelvin's equation the dryness over the liquid rises
 * as it is lost, by the suction that `capacity` gives, which slows it.
 */
static inline void apply_kelvin(const capillary_rules *rules, capillary_source *source,
                                double suction, double capacity)
{
  if (source->exchange == 0 || capacity == 0) return;
  source->dryness = capillary_dryness_over_liquid(rules, suction);
  const double most = capacity * rules->kelvin_pressure;
  source->exchange *= most / (most + source->exchange * (1 - source->dryness));
}

/* The first solution takes every source that has anything to give as unlimited. */
static inline double unlimited_exchange(const capillary_source *source)
{
  return source->most_loss > 0 ? source->exchange : 0;
}

static inline bool can_run_short(const capillary_source *source)
{
  return (source->exchange > source->most_loss) |
         (source->exchange * source->dryness > source->most_gain);
}

static inline void add_source(capillary_vapour_field *field, capillary_source source)
{
  field->levels->sink[source.cell] += unlimited_exchange(&source);
  field->levels->right_side[source.cell] += unlimited_exchange(&source) * source.dryness;
  field->may_run_short |= can_run_short(&source);
  field->sources.at[field->sources.count++] = source;
}

/* ---- The three kinds ----------------------------------------------------------------------- */

/* A bridge is at the middle of its two centres, or at a wall at its particle's. */
static void find_cells(const capillary_vapour_field *field, const capillary_block *block,
                       int *restrict cells)
{
  const capillary_axes *axes = &block->axes;
  const double to_middle = block->group->wall ? 0 : 0.5;
  const int count = block->count;
  capillary_lane middle[3];
  for (int k = 0; k < count; k++) {
    const double *x = block->first.x[block->ends[k].first];
    const double share = capillary_is_overstretched(block, k) ? 0 : to_middle; /* it may be far */
    middle[0][k] = x[0] - share * axes->dx[k];
    middle[1][k] = x[1] - share * axes->dy[k];
    middle[2][k] = x[2] - share * axes->dz[k];
  }
  capillary_place_fn *find_places =
      CAPILLARY_PICK_KERNEL(capillary_place_kernel, capillary_best_isa());
  int places[3][CAPILLARY_BLOCK_SIZE];
  for (int axis = 0; axis < 3; axis++)
    if (!find_places(&field->maps[axis].ruler, (const capillary_lane *)middle, count, places[axis]))
      capillary_fail_off_grid(field);
  const int *x = field->maps[0].offsets.at, *y = field->maps[1].offsets.at,
            *z = field->maps[2].offsets.at;
  for (int k = 0; k < count; k++) cells[k] = x[places[0][k]] + y[places[1][k]] + z[places[2][k]];
}

static void describe_bridges(const capillary_block *block, const capillary_rules rules,
                             capillary_source *restrict sources)
{
  const capillary_evaporation air = block->evaporation;
  capillary_scales scales;
  capillary_find_scales(block, &scales);
  for (int k = 0; k < block->count; k++) {
    const double volume = block->batch.volume[k];
    sources[k] = (capillary_source){
        .exchange = (air.depths ? air.depths[k] : air.depth) * block->area[k],
        .most_loss = capillary_larger(volume - rules.residual * scales.cube[k], 0),
        .smallest = rules.dry * scales.cube[k]};
  }
  for (int k = 0; k < block->count && rules.kelvin_pressure > 0; k++) {
    const double volume = block->batch.volume[k];
    apply_kelvin(&rules, &sources[k], block->pressure[k], scales.capacity[k]);
    sources[k].most_loss = capillary_smaller(sources[k].most_loss, SAFE_SHARE * volume);
    sources[k].most_gain = clamp(scales.largest[k] - volume, 0, volume);
  }
}

/*
 * Each bridge gets its place in the list, because the rows change when other bridges end. One that
 * is about to rupture has no area, and so is a source of nothing.
 */
void capillary_list_bridge_sources(capillary_vapour_field *field, const capillary_block *block)
{
  const int count = block->count;
  CAPILLARY_RESERVE(&field->system->call, field->sources, field->sources.count + count);
  capillary_source *sources = field->sources.at + field->sources.count;
  int cells[CAPILLARY_BLOCK_SIZE];
  find_cells(field, block, cells);
  describe_bridges(block, field->system->rules, sources);
  double *restrict sink = field->levels->sink, *restrict right_side = field->levels->right_side,
                   *restrict filled = field->gas;
  const bool is_humid = field->system->rules.kelvin_pressure > 0;
  bool may_run_short = false;
  for (int k = 0; k < count; k++) {
    const int cell = sources[k].cell = cells[k];
    const double exchange = unlimited_exchange(&sources[k]);
    sink[cell] += exchange;
    if (is_humid) right_side[cell] += exchange * sources[k].dryness;
    filled[cell] += capillary_is_overstretched(block, k) ? 0 : block->batch.volume[k];
    may_run_short |= can_run_short(&sources[k]);
  }
  double *place =
      block->group->bridges.field[field->role->column[PLACE_AMONG_SOURCES]] + block->start;
  const double first = (double)field->sources.count;
  for (int k = 0; k < count && block->exerts; k++) place[k] = first + k;
  field->may_run_short |= may_run_short;
  field->sources.count += count;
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
  capillary_source source = {.cell = place, .exchange = depth * area, .most_loss = liquid};
  if (system->rules.kelvin_pressure == 0) return source;
  apply_kelvin(&system->rules, &source, suction,
               scale > 0 ? cell.exponent * held / (2 * scale) : 0);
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
    CAPILLARY_RESERVE(&system->call, field->sources, field->sources.count + 1);
    add_source(field, source);
  }
}

/* ---- Sources and field together ------------------------------------------------------------- */

static inline double demand_at(const capillary_source *source, const double *dryness)
{
  return source->exchange * (dryness[source->cell] - source->dryness);
}

static inline double loss_at(const capillary_source *source, const double *dryness)
{
  return clamp(demand_at(source, dryness), -source->most_gain, source->most_loss);
}

/* A flat surface can only seem to condense, in a solution that is still too humid. */
static bool is_limited_at(const capillary_source *source, const double *dryness)
{
  const double demand = demand_at(source, dryness);
  return demand > source->most_loss || (demand < -source->most_gain && source->dryness > 0);
}

/* A source that has reached a limit in the last solution counts as giving just that. */
static void gather_sources_again(capillary_vapour_field *field)
{
  const capillary_level *grid = field->levels;
  memcpy(field->assumed, field->dryness, grid->count * sizeof(double));
  capillary_clear_cells(grid, grid->sink);
  capillary_clear_cells(grid, grid->right_side);
  for (size_t k = 0; k < field->sources.count; k++) {
    const capillary_source *source = &field->sources.at[k];
    const bool is_limited = is_limited_at(source, field->assumed);
    grid->sink[source->cell] += is_limited ? 0 : source->exchange;
    grid->right_side[source->cell] +=
        is_limited ? -loss_at(source, field->assumed) : source->exchange * source->dryness;
  }
}

static void solve(capillary_vapour_field *field)
{
  const capillary_level *grid = field->levels;
  capillary_add_to_owned_cells(field, 0, grid->sink);
  capillary_add_to_owned_cells(field, 0, grid->right_side);
  FOR_EACH_OWNED_CELL (at, cell, grid) {
    grid->sink[at] += field->outlet[at];
    grid->right_side[at] += field->outlet[at] * (1 - field->system->rules.humidity);
  }
  capillary_solve_dryness(field);
}

/* The share of all losses that the last solution has got wrong. */
static double find_mismatch(const capillary_vapour_field *field, bool is_first_round)
{
  double error = 0, total = 0;
  for (size_t k = 0; k < field->sources.count; k++) {
    const capillary_source *source = &field->sources.at[k];
    double assumed = demand_at(source, field->dryness);
    if (is_first_round && source->most_loss == 0) assumed = 0;
    if (!is_first_round && is_limited_at(source, field->assumed))
      assumed = loss_at(source, field->assumed);
    error += fabs(loss_at(source, field->dryness) - assumed);
    total += fabs(assumed);
  }
  double sums[2] = {error, total};
  capillary_reduce(field->system, CAPILLARY_SUM, sums, 2);
  return sums[0] > sums[1] ? 1 : sums[0] > 0 ? sums[0] / sums[1] : 0;
}

void capillary_balance_sources(capillary_vapour_field *field)
{
  capillary_system *system = field->system;
  capillary_measure_gas(field);
  list_film_sources(field);
  field->iterations = 0;
  solve(field);
  const bool may_run_short = capillary_reduce_one(system, CAPILLARY_MAX, field->may_run_short) != 0;
  double mismatch = may_run_short ? find_mismatch(field, true) : 0;
  for (int round = 1; round < MOST_ROUNDS && mismatch > MISMATCH; round++) {
    gather_sources_again(field);
    solve(field);
    mismatch = find_mismatch(field, false);
  }
  if (mismatch > 100 * MISMATCH)
    capillary_warn(system, "A step is too long for the vapour field to follow the drying, which is "
                           "therefore slower than it should be; lower clock");
  double *humidity = system->particles.field[field->role->column[HUMIDITY_OF_PARTICLE]];
  for (int i = 0; i < system->scene.owned; i++)
    humidity[i] = 1 - field->dryness[field->cell_of_particle.at[i]];
}

/* ---- Losses -------------------------------------------------------------------------------- */

/* The ledger gets the change of each number itself, so that rounding cannot open it. */
static void take_from_bridges(capillary_vapour_field *field, capillary_group *group)
{
  capillary_system *system = field->system;
  double *place = group->bridges.field[field->role->column[PLACE_AMONG_SOURCES]];
  double *volume = group->bridges.field[CAPILLARY_BRIDGE_VOLUME];
  for (size_t start = 0; start < group->bridges.count; start += CAPILLARY_BLOCK_SIZE) {
    double lost = 0;
    for (size_t row = start; row < start + CAPILLARY_BLOCK_SIZE && row < group->bridges.count;
         row++) {
      const capillary_source *source = &field->sources.at[(int64_t)place[row]];
      place[row] = 0; /* restart files would keep it */
      double left = volume[row] - loss_at(source, field->dryness);
      if (left < source->smallest && left < volume[row]) {
        left = 0;
        CAPILLARY_PUSH(&system->call, system->ending, row);
      }
      lost += volume[row] - left;
      if (system->evaporated_from) capillary_share_out_loss(system, group, row, volume[row] - left);
      volume[row] = left;
    }
    capillary_sum_add(&system->accounts[CAPILLARY_EVAPORATED], lost);
  }
  system->accounts[CAPILLARY_DRIED].high += (double)system->ending.count;
  capillary_end_listed_bridges(system, group);
}

void capillary_take_losses(capillary_vapour_field *field)
{
  capillary_system *system = field->system;
  double *film = system->particles.field[CAPILLARY_FILM];
  for (int i = 0; i < system->scene.owned; i++) {
    if (field->source_of_film.at[i] < 0) continue;
    const double left =
        film[i] - loss_at(&field->sources.at[field->source_of_film.at[i]], field->dryness);
    capillary_sum_add(&system->accounts[CAPILLARY_EVAPORATED], film[i] - left);
    film[i] = left;
  }
  FOR_EACH_GROUP (group, system) take_from_bridges(field, group);
  if (system->layout.carried_count > 1) capillary_deliver(system); /* what dried bridges carried */
}
