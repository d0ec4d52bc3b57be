/* SPDX-License-Identifier: MIT */
/* The drag of a bridge on its particles, along its axis and across it: the keyword `viscosity`. */
#include "network/block.h"
#include "network/reach.h"
#include "state/ranks.h"

#include <float.h>

enum { VISCOSITY, GAP_MIN };

static const capillary_parameter parameters[] = {
    [VISCOSITY] = {"viscosity", CAPILLARY_PER_PAIR, 0, CAPILLARY_LARGEST, "the viscosity mu"},
    [GAP_MIN] = {"viscosity", CAPILLARY_PER_PAIR | CAPILLARY_CONTINUES, 1e-100, CAPILLARY_LARGEST,
                 "gap_min of viscosity"},
    {0}};

static capillary_wetting wetting_of(const capillary_group *group, const capillary_role *self)
{
  capillary_wetting wetting = group->wetting;
  wetting.viscosity =
      group->liquid->of_processes[self->first_coefficient + VISCOSITY] * group->weight;
  wetting.gap_min = group->liquid->of_processes[self->first_coefficient + GAP_MIN];
  return wetting;
}

static void prepare(capillary_system *system, capillary_role *self)
{
  (void)self;
  system->uses_motion = true;
}

/* ---- The force ----------------------------------------------------------------------------- */

/* The levers meet at the middle of the gap, or of the overlap, which conserves angular momentum. */
static double first_lever(const capillary_block *block, int k)
{
  return block->radius1[k] + block->axes.gap[k] / 2;
}

static void gather_velocities(const capillary_block *block, capillary_sliding *restrict sliding)
{
  static const capillary_vector at_rest = {0};
  const capillary_bodies first = block->first, second = block->second;
  const capillary_ends *upcoming = capillary_upcoming_ends(block);
  for (int k = 0; k < block->count; k++) {
    const int i = block->ends[k].first, j = block->ends[k].second;
    if (second.omega) {
      __builtin_prefetch(&second.v[upcoming[k].second][1]);
      __builtin_prefetch(&second.omega[upcoming[k].second][1]);
      __builtin_prefetch(&second.torque[upcoming[k].second][1]);
    }
    const double a = first_lever(block, k), b = block->axes.distance[k] - a;
    const double *omega1 = first.omega[i], *omega2 = second.omega ? second.omega[j] : at_rest;
    sliding->ux[k] = first.v[i][0] - second.v[j][0];
    sliding->uy[k] = first.v[i][1] - second.v[j][1];
    sliding->uz[k] = first.v[i][2] - second.v[j][2];
    sliding->wx[k] = a * omega1[0] + b * omega2[0];
    sliding->wy[k] = a * omega1[1] + b * omega2[1];
    sliding->wz[k] = a * omega1[2] + b * omega2[2];
  }
}

static void turn(double *torque, double lever, double x, double y, double z)
{
  torque[0] += lever * x;
  torque[1] += lever * y;
  torque[2] += lever * z;
}

static void add_torques(const capillary_block *block, const capillary_sliding *sliding)
{
  capillary_vector *torque1 = block->first.torque, *torque2 = block->second.torque;
  for (int k = 0; k < block->count; k++) {
    const double x = sliding->wx[k], y = sliding->wy[k], z = sliding->wz[k];
    const double a = first_lever(block, k), b = block->axes.distance[k] - a;
    turn(torque1[block->ends[k].first], a, x, y, z);
    if (torque2) turn(torque2[block->ends[k].second], b, x, y, z);
  }
}

static void add_drag(capillary_system *system, capillary_role *self, capillary_block *block)
{
  (void)system;
  const capillary_wetting wetting = wetting_of(block->group, self);
  if (wetting.viscosity == 0) return;
  capillary_sliding sliding;
  capillary_batch batch = block->batch;
  capillary_lane true_gap; /* the drag has gap_min for a roughness, but ends with the bridge */
  if (block->gap != block->axes.gap) {
    for (int k = 0; k < block->count; k++)
      true_gap[k] = capillary_is_overstretched(block, k) ? block->gap[k] : block->axes.gap[k];
    batch.gap = true_gap;
  }
  capillary_drag(&wetting, &batch, sliding.normal_drag, sliding.tangential_drag);
  gather_velocities(block, &sliding);
  const capillary_isa isa = capillary_model_describe(block->model)->isa;
  CAPILLARY_PICK_KERNEL(capillary_viscous_kernel, isa)(&block->axes, &sliding, block->count);
  if (block->exerts) add_torques(block, &sliding);
}

/* ---- Warnings ------------------------------------------------------------------------------ */

typedef struct new_bridge {
  double rupture;
  double drag; /* on the fastest of the ways to move */
} new_bridge;

static new_bridge bridge_at_contact(const capillary_system *system,
                                    const capillary_wetting *wetting, double radius1,
                                    double radius2)
{
  capillary_request_entry entry = {.radius1 = radius1, .radius2 = radius2};
  capillary_request(&system->rules, wetting, false, 1, &entry);
  double rupture = 0, normal = 0, tangential = 0;
  const capillary_batch batch = {1,        1,        &entry.gap,         &entry.volume,
                                 &radius1, &radius2, .rupture = &rupture};
  capillary_evaluate(wetting->model, &batch);
  capillary_drag(wetting, &batch, &normal, &tangential);
  return (new_bridge){rupture, fmax(normal, 3.5 * tangential)}; /* sliding turns it too: 1 + 5/2 */
}

/*
 * The shortest time in which a bridge's drag would stop its particles, on any rank. Each particle
 * is tried against one like itself, since a larger partner adds drag and mass alike.
 */
static double braking_time(capillary_system *system, const capillary_group *group,
                           const capillary_wetting *wetting)
{
  double shortest = DBL_MAX, radius = 0, drag = 0;
  for (int i = 0; i < system->scene.owned; i++) {
    if (!capillary_may_join(system, group, i)) continue;
    if (system->scene.radius[i] != radius) {
      radius = system->scene.radius[i];
      drag = bridge_at_contact(system, wetting, radius, group->wall ? CAPILLARY_WALL : radius).drag;
    }
    const double reduced_mass = capillary_inertia(system, i) / (group->wall ? 1 : 2);
    if (drag > 0) shortest = fmin(shortest, reduced_mass / drag);
  }
  return -capillary_reduce_one(system, CAPILLARY_MAX, -shortest);
}

static void warn_of_group(capillary_system *system, const capillary_group *group,
                          const capillary_wetting *wetting)
{
  const capillary_radii first =
      group->wall ? capillary_radii_at_wall(system, &system->walls.at[group->wall - 1])
                  : capillary_radii_of_type(system, group->type1);
  const double second =
      group->wall ? CAPILLARY_WALL : capillary_radii_of_type(system, group->type2).largest;
  if (first.largest == 0 || second == 0) return;

  const char *bodies = capillary_name_of_bodies(system, group->type1, group->type2, group->wall);
  const double rupture = bridge_at_contact(system, wetting, first.largest, second).rupture;
  if (wetting->gap_min > rupture)
    capillary_warn(system,
                   "Capillary bridges of %s: gap_min %g is beyond the rupture distance %.3g, so "
                   "the viscous force does not depend on the gap; gap_min is a length, the "
                   "roughness",
                   bodies, wetting->gap_min, rupture);
  const double time = braking_time(system, group, wetting);
  if (system->scene.time_step > time)
    capillary_warn(system,
                   "Capillary bridges of %s: the time step %g is too large for the viscous force, "
                   "which stops a particle in %.3g; use a timestep below that, or a larger gap_min",
                   bodies, system->scene.time_step, time);
}

static void warn_of_misuse(capillary_system *system, capillary_role *self)
{
  FOR_EACH_GROUP (group, system) {
    const capillary_wetting wetting = wetting_of(group, self);
    if (wetting.viscosity > 0) warn_of_group(system, group, &wetting);
  }
}

const capillary_process capillary_process_viscous = {.name = "viscous",
                                                     .version = 1,
                                                     .parameters = parameters,
                                                     .prepare = prepare,
                                                     .describe = warn_of_misuse,
                                                     .bridge_forces = add_drag};
