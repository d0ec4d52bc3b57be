/* SPDX-License-Identifier: MIT */
/* How much of each grid cell is gas, and how well vapour then passes from cell to cell. */
#include "processes/vapour/vapour.h"

/* Even a flooded cell counts as having this share, so that the equation has a solution. */
#define LEAST_GAS 0.01

/* A cell with this share is in the open air. */
#define OPEN_AIR 0.75

/* Less than this is no reason to prefer a cell, so that rounding never decides. */
#define CLEARLY_MORE_GAS 0.05

/* Until it is measured, `gas` collects the volumes of all that is not gas. */
void capillary_empty_grid(capillary_vapour_field *field)
{
  const capillary_system *system = field->system;
  for (int axis = 0; axis < 3; axis++)
    for (int k = 0; k < 3; k++)
      field->to_cells[axis][k] = system->scene.box_inverse[axis][k] * system->vapour.cells[axis];
  capillary_clear_cells(field->levels, field->gas);
  field->sources.count = 0;
}

/* What a particle covers of one axis, in units of cells. */
typedef struct extent {
  double low, high;
  int first, last;
} extent;

static double overlap(extent of, int cell)
{
  return (cell == of.last ? of.high : cell + 1) - (cell == of.first ? of.low : cell);
}

/* Over the particle's bounding cube, so that cells narrower than a grain see the mean porosity. */
static void spread_particle(capillary_vapour_field *field, int i, const double cells_a_length[3])
{
  const capillary_system *system = field->system;
  const double radius = system->scene.radius[i];
  const double volume =
      capillary_sphere_volume(radius) + system->particles.field[CAPILLARY_FILM][i];
  const double half = volume > 8 * radius * radius * radius ? cbrt(volume) / 2 : radius;
  double place[3], covered = 1;
  capillary_place_in_grid(field, system->scene.x[i], place);
  extent along[3];
  field->cell_of_particle.at[i] = 0;
  for (int axis = 0; axis < 3; axis++) {
    const double low = place[axis] - half * cells_a_length[axis],
                 high = place[axis] + half * cells_a_length[axis];
    along[axis] =
        (extent){low, high, capillary_cell_at(field, low), capillary_cell_at(field, high)};
    covered *= high - low;
    field->cell_of_particle.at[i] +=
        capillary_offset_of(field, axis, capillary_cell_at(field, place[axis]));
  }
  if (covered == 0) return;
  for (int z = along[2].first; z <= along[2].last; z++)
    for (int y = along[1].first; y <= along[1].last; y++) {
      double *row =
          field->gas + capillary_offset_of(field, 2, z) + capillary_offset_of(field, 1, y);
      const double in_row = volume / covered * overlap(along[2], z) * overlap(along[1], y);
      for (int x = along[0].first; x <= along[0].last; x++)
        row[capillary_offset_of(field, 0, x)] += in_row * overlap(along[0], x);
    }
}

static void find_gas_shares(capillary_vapour_field *field, double cell_volume)
{
  capillary_system *system = field->system;
  double cells_a_length[3];
  for (int axis = 0; axis < 3; axis++)
    cells_a_length[axis] = 1 / capillary_cell_width(system, system->vapour.cells, axis);
  CAPILLARY_RESERVE(&system->call, field->cell_of_particle, system->scene.owned);
  for (int i = 0; i < system->scene.owned; i++) spread_particle(field, i, cells_a_length);
  capillary_add_to_owned_cells(field, 0, field->gas);
  FOR_EACH_OWNED_CELL (at, cell, field->levels)
    field->gas[at] = fmax(1 - field->gas[at] / cell_volume, LEAST_GAS);
  capillary_copy_to_ghost_cells(field, 0, field->gas);
}

/* The length of open air that resists as much as half of this cell does, over its width. */
static double half_resistance(double gas)
{
  return 0.5 / (gas * sqrt(gas));
}

static void find_conductances(capillary_vapour_field *field, int axis, double cell_volume)
{
  const capillary_vapour *air = &field->system->vapour;
  const capillary_level *grid = field->levels;
  const double width = capillary_cell_width(field->system, grid->cells, axis);
  const double of_open_air = air->density_ratio * air->diffusivity * field->system->liquid_step *
                             cell_volume / (width * width);
  const int last = grid->cells[axis] - 1;
  FOR_EACH_OWNED_CELL (at, cell, grid) {
    const double own = half_resistance(field->gas[at]);
    const bool has_next = cell[axis] < last || (grid->is_periodic[axis] && last > 0);
    grid->conductance[axis][at] =
        has_next ? of_open_air / (own + half_resistance(field->gas[at + grid->stride[axis]])) : 0;
    for (int side = 0; side < 2; side++)
      if (air->is_open[axis][side] && cell[axis] == side * last)
        field->outlet[at] += of_open_air / (own + air->still_layer[axis][side] / width);
  }
  capillary_copy_to_ghost_cells(field, 0, grid->conductance[axis]);
}

void capillary_measure_gas(capillary_vapour_field *field)
{
  const int *cells = field->levels->cells;
  const double cell_volume = field->system->scene.box_volume / cells[0] / cells[1] / cells[2];
  find_gas_shares(field, cell_volume);
  capillary_clear_cells(field->levels, field->outlet);
  for (int axis = 0; axis < 3; axis++) find_conductances(field, axis, cell_volume);
  capillary_coarsen_conductances(field);
}

/*
 * The cell into which a particle's exposed area evaporates. Its own may be flooded, so this goes on
 * along the axis that leads to most gas, up to a cell beyond the given distance.
 */
int capillary_gas_beyond(const capillary_vapour_field *field, int i, double distance)
{
  const int own = field->cell_of_particle.at[i];
  int best = own;
  double place[3];
  capillary_place_in_grid(field, field->system->scene.x[i], place);
  for (int axis = 0; axis < 3 && field->gas[best] < OPEN_AIR; axis++) {
    const int from = capillary_cell_at(field, place[axis]);
    const int base = own - capillary_offset_of(field, axis, from);
    const int most =
        1 + (int)(distance / capillary_cell_width(field->system, field->levels->cells, axis));
    for (int steps = 1; steps <= most && field->gas[best] < OPEN_AIR; steps++)
      for (int way = -1; way <= 1; way += 2) {
        const int other = base + capillary_offset_of(field, axis, from + way * steps);
        if (field->gas[other] > field->gas[best] + CLEARLY_MORE_GAS) best = other;
      }
  }
  return best;
}
