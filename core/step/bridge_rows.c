/* SPDX-License-Identifier: MIT */
/* A row of values for each bridge, as docs/compute_capillary_local.md lists them. */
#include "network/block.h"
#include "state/ranks.h"
#include "step/step.h"

#include <string.h>

/* clang-format off */
enum { ID1, ID2, WALL, DIST, GAP, VOLUME, AREA, FORCE, FX, FY, FZ,
       PRESSURE, PHI1, PHI2, WIDTH, X1, Y1, Z1, X2, Y2, Z2, VALUES };

static const char *const value_names[VALUES] = {
    "id1", "id2", "wall", "dist", "gap", "volume", "area", "force", "fx", "fy", "fz",
    "pressure", "phi1", "phi2", "width", "x1", "y1", "z1", "x2", "y2", "z2"};
/* clang-format on */

const char *capillary_bridge_value_name(size_t index)
{
  return index < VALUES ? value_names[index] : NULL;
}

typedef struct row_maker {
  const capillary_bridge_query *query;
  int *value; /* for each name; from VALUES on it is a column of the bridges */
  bool wants_shape;
  double *home[3]; /* where each particle really is, since a ghost may be a periodic image */
  size_t rows;
} row_maker;

static int find_value(capillary_system *system, const char *name)
{
  for (int value = 0; value < VALUES; value++)
    if (strcmp(name, value_names[value]) == 0) return value;
  const int column = capillary_printed_column(&system->layout, CAPILLARY_PER_BRIDGE, name);
  if (column < 0) capillary_refuse_output(system, name);
  return VALUES + column;
}

static void find_homes(capillary_system *system, double *home[3])
{
  const capillary_scene *scene = &system->scene;
  for (int axis = 0; axis < 3; axis++) {
    home[axis] = capillary_scratch(&system->call, scene->owned + scene->ghosts, sizeof(double));
    for (int i = 0; i < scene->owned; i++) home[axis][i] = scene->x[i][axis];
  }
  capillary_copy_arrays_to_ghosts(system, home, 3);
}

static row_maker plan_rows(capillary_system *system, const capillary_bridge_query *query)
{
  row_maker maker = {query, capillary_scratch(&system->call, query->names.count, sizeof(int))};
  bool wants_positions = false;
  for (size_t k = 0; k < query->names.count; k++) {
    const int value = maker.value[k] = find_value(system, query->names.word[k]);
    maker.wants_shape |= value >= PRESSURE && value <= WIDTH;
    wants_positions |= value >= X1 && value <= Z2;
  }
  if (wants_positions) find_homes(system, maker.home);
  return maker;
}

/* `is_turned` says that id1, the lower ID, is the block's second body. */
static void fill_values(double values[VALUES], const capillary_block *block, int k, bool is_turned)
{
  const capillary_axes *axes = &block->axes;
  const double sign = is_turned ? -1 : 1;
  values[WALL] = capillary_surface_id(block->group, block->ends[k]);
  values[DIST] = axes->distance[k];
  values[GAP] = fmax(axes->gap[k], 0);
  values[VOLUME] = block->batch.volume[k];
  values[AREA] = block->area[k];
  values[FORCE] = axes->force[k];
  values[FX] = sign * axes->fx[k] + 0.0; /* adding 0 turns -0 into 0 */
  values[FY] = sign * axes->fy[k] + 0.0;
  values[FZ] = sign * axes->fz[k] + 0.0;
  values[X2] = values[X1] - sign * axes->dx[k];
  values[Y2] = values[Y1] - sign * axes->dy[k];
  values[Z2] = values[Z1] - sign * axes->dz[k];
  if (!block->batch.phi1) return;
  values[PRESSURE] = block->pressure[k];
  values[is_turned ? PHI2 : PHI1] = block->phi1[k] / CAPILLARY_DEGREE;
  values[is_turned ? PHI1 : PHI2] = block->phi2[k] / CAPILLARY_DEGREE;
  const double radius = is_turned ? capillary_second_radius(block, k) : block->radius1[k];
  values[WIDTH] = 2 * radius * sin(is_turned ? block->phi2[k] : block->phi1[k]);
}

static void add_row(capillary_system *system, row_maker *maker, const capillary_block *block, int k)
{
  const capillary_group *group = block->group;
  const int i = block->ends[k].first, j = group->wall ? i : block->ends[k].second;
  const int bit = maker->query->mask_bit;
  if (!capillary_has_bit(system, i, bit) || !capillary_has_bit(system, j, bit)) return;
  const bool is_turned = capillary_id(system, j) < capillary_id(system, i);
  const int first = is_turned ? j : i, second = is_turned ? i : j;
  double values[VALUES] = {(double)capillary_id(system, first),
                           group->wall ? 0 : (double)capillary_id(system, second)};
  for (int axis = 0; axis < 3 && maker->home[0]; axis++)
    values[X1 + axis] = maker->home[axis][first];
  fill_values(values, block, k, is_turned);

  double *row = system->bridge_rows.at + maker->rows++ * maker->query->names.count;
  for (size_t c = 0; c < maker->query->names.count; c++) {
    const int value = maker->value[c];
    const double *field = value < VALUES ? NULL : group->bridges.field[value - VALUES];
    row[c] = value < VALUES ? values[value] : field ? field[block->start + k] : 0;
  }
}

size_t capillary_find_bridge_values(capillary_system *system, const capillary_bridge_query *query)
{
  capillary_require_link(system);
  capillary_rupture_before_output(system);
  row_maker maker = plan_rows(system, query);
  CAPILLARY_RESERVE(&system->call, system->bridge_rows,
                    (size_t)capillary_count_bridges(system) * query->names.count + 1);
  FOR_EACH_GROUP (group, system) {
    if (group->wall && query->without_walls) continue;
    capillary_block block;
    capillary_open_block(&block, system, group, 0);
    if (maker.wants_shape) capillary_want_shape(&block);
    while (capillary_next_block(&block)) {
      capillary_find_forces(&block);
      for (int k = 0; k < block.count; k++) add_row(system, &maker, &block, k);
    }
  }
  return maker.rows;
}
