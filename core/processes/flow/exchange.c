/* SPDX-License-Identifier: MIT */
/*
 * Bridges on one grain exchange liquid, after Mani, Kadau and Herrmann: each pair of them passes
 * K (p1 - p2). For one of n partners that sums to n K (p - mean p), so a grain needs only sums.
 */
#include "processes/flow/flow.h"

/* The mean suction is weighted as if a grain had so many partners, before their number is known. */
#define USUAL_PARTNERS 6

/* A grain whose new contact got no bridge takes this share of each of its bridges, as a seed. */
#define SEED_SHARE 0.01

/* In place of a grain's number of partners, while it collects a seed. */
#define SEEDING (-1.0)

static double smaller(double a, double b)
{
  return a < b ? a : b;
}

/* Each bridge gets its place in the list, because the rows change when other bridges end. */
void capillary_note_flowing_bridges(capillary_flow *flow, const capillary_block *block)
{
  const capillary_system *system = flow->system;
  CAPILLARY_RESERVE(&flow->system->call, flow->bridges, flow->bridges.count + block->count);
  double *place = block->group->bridges.field[flow->role->column[PLACE_IN_LIST]] + block->start;
  for (int k = 0; k < block->count; k++) {
    const double radius = capillary_block_radius(block, k), cube = radius * radius * radius;
    place[k] = (double)flow->bridges.count;
    flow->bridges.at[flow->bridges.count++] =
        (capillary_flowing_bridge){.suction = block->pressure[k],
                                   .capacity = capillary_capacity(block, k, radius),
                                   .smallest = system->rules.dry * cube,
                                   .largest = capillary_largest_scaled_volume(block, k) * cube};
  }
}

static capillary_flowing_bridge *noted(const capillary_flow *flow, const capillary_group *group,
                                       size_t row)
{
  return &flow->bridges.at[(size_t)group->bridges.field[flow->role->column[PLACE_IN_LIST]][row]];
}

static int grain_at(const capillary_group *group, size_t row, int end)
{
  return end ? group->bridges.ends[row].second : group->bridges.ends[row].first;
}

/* A free film has no suction however much it gives. In a pore it has the cell's. */
static capillary_flowing_bridge film_as_partner(const capillary_system *system, int i)
{
  if (!system->submersion.is_used) return (capillary_flowing_bridge){.capacity = HUGE_VAL};
  return (capillary_flowing_bridge){
      .suction = system->particles.field[system->submersion.suction][i],
      .capacity = system->particles.field[system->submersion.compliance][i]};
}

/* ---- The mean suction of each grain --------------------------------------------------------- */

static void add_partner(const capillary_flow *flow, int i, const capillary_flowing_bridge *partner,
                        double conductance)
{
  const double weight = smaller(conductance, partner->capacity * (0.5 / USUAL_PARTNERS));
  flow->partners.at[i]++;
  flow->weight.at[i] += weight;
  flow->mean_suction.at[i] += weight * partner->suction;
}

static void find_mean_suctions(capillary_flow *flow, double conductance)
{
  capillary_system *system = flow->system;
  double *const sums[] = {capillary_zero_for_all(system, &flow->partners),
                          capillary_zero_for_all(system, &flow->mean_suction),
                          capillary_zero_for_all(system, &flow->weight)};
  FOR_EACH_GROUP (group, system)
    for (size_t row = 0; row < group->bridges.count; row++)
      for (int end = 0; end < (group->wall ? 1 : 2); end++)
        add_partner(flow, grain_at(group, row, end), noted(flow, group, row), conductance);
  capillary_add_arrays_to_owners(system, sums, 3);

  const double *film = system->particles.field[CAPILLARY_FILM],
               *thirst = system->particles.field[system->thirst];
  for (int i = 0; i < system->scene.owned; i++) {
    const capillary_flowing_bridge of_film = film_as_partner(system, i);
    if (film[i] > 0) add_partner(flow, i, &of_film, conductance);
    if (flow->weight.at[i] > 0) flow->mean_suction.at[i] /= flow->weight.at[i];
    if (thirst[i] > film[i]) flow->partners.at[i] = SEEDING;
  }
  capillary_copy_arrays_to_ghosts(system, sums, 2);
}

/* ---- Wishes -------------------------------------------------------------------------------- */

/* However long the step, a partner goes at most halfway to the mean suction of each of its grains.
 */
static double wish_of(const capillary_flow *flow, int i, const capillary_flowing_bridge *partner,
                      double conductance)
{
  return smaller(flow->partners.at[i] * conductance, partner->capacity / 2) *
         (partner->suction - flow->mean_suction.at[i]);
}

static void add_wish(const capillary_flow *flow, int i, capillary_holding of, double wish)
{
  const capillary_layout *layout = &flow->system->layout;
  flow->wanted.at[i] += wish > 0 ? wish : 0;
  flow->offered[0].at[i] -= wish > 0 ? 0 : wish;
  for (int c = 1; c < layout->carried_count && wish < 0; c++)
    flow->offered[c].at[i] += capillary_carried_in(layout, of, c, -wish);
}

static void add_wishes_of_bridges(capillary_flow *flow, const capillary_group *group,
                                  double conductance)
{
  const int ends = group->wall ? 1 : 2;
  for (size_t row = 0; row < group->bridges.count; row++) {
    capillary_flowing_bridge *bridge = noted(flow, group, row);
    const double volume = group->bridges.field[CAPILLARY_BRIDGE_VOLUME][row];
    const double room = bridge->largest > volume ? (bridge->largest - volume) / 2 : 0;
    const double spare = volume > bridge->smallest ? (volume - bridge->smallest) / 4 : 0;
    for (int end = 0; end < ends; end++) {
      const int i = grain_at(group, row, end);
      const double wish = flow->partners.at[i] == SEEDING ? -SEED_SHARE * volume
                                                          : wish_of(flow, i, bridge, conductance);
      bridge->wish[end] = -smaller(-smaller(wish, room), spare);
      add_wish(flow, i, (capillary_holding){group->bridges.field, row, true}, bridge->wish[end]);
    }
  }
}

static double wish_of_film(const capillary_flow *flow, int i, double conductance)
{
  const capillary_system *system = flow->system;
  const double film = system->particles.field[CAPILLARY_FILM][i];
  if (flow->partners.at[i] == SEEDING) return system->particles.field[system->thirst][i] - film;
  if (film == 0) return 0;
  const capillary_flowing_bridge of_film = film_as_partner(system, i);
  return -smaller(-wish_of(flow, i, &of_film, conductance), film);
}

/* ---- Each grain's pool --------------------------------------------------------------------- */

static capillary_pool pool_of(const capillary_flow *flow, int i)
{
  capillary_pool pool = {.wanted = flow->wanted.at[i]};
  for (int c = 0; c < flow->system->layout.carried_count; c++)
    pool.offered.amount[c] = flow->offered[c].at[i];
  pool.larger = -smaller(-pool.wanted, -pool.offered.amount[0]);
  return pool;
}

static void settle_film(const capillary_flow *flow, int i, double conductance)
{
  const capillary_system *system = flow->system;
  const capillary_holding film = {system->particles.field, i, false};
  const double wish = wish_of_film(flow, i, conductance);
  system->particles.field[system->thirst][i] = 0;
  if (wish == 0) return;
  add_wish(flow, i, film, wish);
  const capillary_pool pool = pool_of(flow, i);
  capillary_parcel change = {{0}};
  capillary_settle_wish(&system->layout, &pool, film, wish, &change);
  capillary_change_holding(&system->layout, film, &change);
}

static void settle_bridges(const capillary_flow *flow, const capillary_group *group)
{
  const capillary_layout *layout = &flow->system->layout;
  for (size_t row = 0; row < group->bridges.count; row++) {
    const capillary_holding bridge = {group->bridges.field, row, true};
    capillary_parcel change = {{0}};
    for (int end = 0; end < (group->wall ? 1 : 2); end++) {
      const capillary_pool pool = pool_of(flow, grain_at(group, row, end));
      capillary_settle_wish(layout, &pool, bridge, noted(flow, group, row)->wish[end], &change);
    }
    capillary_change_holding(layout, bridge, &change);
    group->bridges.field[flow->role->column[PLACE_IN_LIST]][row] =
        0; /* restart files would keep it */
  }
}

void capillary_exchange_on_grains(capillary_flow *flow, double conductance)
{
  capillary_system *system = flow->system;
  find_mean_suctions(flow, conductance);
  const int count = 1 + system->layout.carried_count;
  double *pools[1 + CAPILLARY_MOST_CARRIED] = {capillary_zero_for_all(system, &flow->wanted)};
  for (int c = 1; c < count; c++) pools[c] = capillary_zero_for_all(system, &flow->offered[c - 1]);
  FOR_EACH_GROUP (group, system) add_wishes_of_bridges(flow, group, conductance);
  capillary_add_arrays_to_owners(system, pools, count);
  for (int i = 0; i < system->scene.owned; i++) settle_film(flow, i, conductance);
  capillary_copy_arrays_to_ghosts(system, pools, count);
  FOR_EACH_GROUP (group, system) settle_bridges(flow, group);
  flow->bridges.count = 0;
}
