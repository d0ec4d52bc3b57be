/* SPDX-License-Identifier: MIT */
/* Three neighbouring cells of a row are adjacent in memory, so a search is nine straight runs. */
#include "network/grid.h"

#include <stdlib.h>
#include <string.h>

typedef struct resident {
  capillary_vector x;
  int index;
} resident;

typedef struct capillary_grid {
  capillary_vector corner;
  double inverse_size;
  size_t cells[3]; /* with an empty layer all round, so that no search leaves the grid */
  CAPILLARY_ARRAY(int) layer[3]; /* of each slab, which is one cell thick */
  CAPILLARY_ARRAY(int) cell_start;
  CAPILLARY_ARRAY(resident) residents; /* by cell, x running fastest */
  CAPILLARY_ARRAY(int) found;
} capillary_grid;

static void find_extent(capillary_system *system, int count, double low[3], double extent[3])
{
  const capillary_vector *x = system->scene.x;
  capillary_vector least = {x[0][0], x[0][1], x[0][2]}, most = {x[0][0], x[0][1], x[0][2]};
  double sum = 0;
  for (int i = 0; i < count; i++)
    for (int axis = 0; axis < 3; axis++) {
      least[axis] = capillary_smaller(x[i][axis], least[axis]);
      most[axis] = capillary_larger(x[i][axis], most[axis]);
      sum += x[i][axis];
    }
  if (!isfinite(sum))
    capillary_fail(&system->call, CAPILLARY_BAD_ARGUMENT,
                   "a particle's position is not a number on step %lld. If the motion has become "
                   "unstable, shorten the time step",
                   (long long)system->scene.step);
  for (int axis = 0; axis < 3; axis++) {
    low[axis] = least[axis];
    extent[axis] = most[axis] - least[axis];
  }
}

static int slab_of(const capillary_grid *grid, const double *position, int axis)
{
  return (int)((position[axis] - grid->corner[axis]) * grid->inverse_size);
}

/* Gives each slab across an axis its layer of cells. Empty slabs in a row share one. */
static void number_layers(capillary_system *system, int count, int axis, size_t slabs, bool skips)
{
  capillary_grid *grid = system->grid;
  CAPILLARY_RESERVE(&system->call, grid->layer[axis], slabs);
  int *layer = grid->layer[axis].at;
  for (size_t slab = 0; slab < slabs; slab++) layer[slab] = !skips;
  for (int i = 0; i < count && skips; i++) layer[slab_of(grid, system->scene.x[i], axis)] = 1;
  int last = 0;
  bool follows_particles = true;
  for (size_t slab = 0; slab < slabs; slab++) {
    const bool has_particles = layer[slab];
    layer[slab] = last += has_particles || follows_particles;
    follows_particles = has_particles;
  }
  grid->cells[axis] = (size_t)last + 2;
}

/* A stray particle costs only a layer or two. Many of them in a vast box get larger cells. */
static void fit_grid(capillary_system *system, int count, double size)
{
  capillary_grid *grid = system->grid;
  capillary_vector extent;
  find_extent(system, count, grid->corner, extent);
  const double most = 64.0 * count + 4096;
  for (grid->inverse_size = (1 - 1e-9) / size;; grid->inverse_size /= 2) {
    capillary_vector slabs;
    for (int axis = 0; axis < 3; axis++) slabs[axis] = extent[axis] * grid->inverse_size + 2;
    if (slabs[0] + slabs[1] + slabs[2] > fmin(most, INT32_MAX)) continue;
    const bool is_sparse = slabs[0] * slabs[1] * slabs[2] > 4.0 * count;
    for (int axis = 0; axis < 3; axis++)
      number_layers(system, count, axis, (size_t)slabs[axis], is_sparse);
    if ((double)grid->cells[0] * (double)grid->cells[1] * (double)grid->cells[2] <= most) return;
  }
}

static size_t cell_of(const capillary_grid *grid, const double *position)
{
  size_t cell = 0;
  for (int axis = 2; axis >= 0; axis--)
    cell = cell * grid->cells[axis] + grid->layer[axis].at[slab_of(grid, position, axis)];
  return cell;
}

void capillary_sort_into_grid(capillary_system *system, double longest_range)
{
  capillary_call *call = &system->call;
  const int count = system->scene.owned + system->scene.ghosts;
  if (count == 0) return;
  if (!system->grid) system->grid = capillary_extend(call, NULL, 0, 1, sizeof *system->grid);
  capillary_grid *grid = system->grid;
  fit_grid(system, count, longest_range);
  const size_t cells = grid->cells[0] * grid->cells[1] * grid->cells[2] + 1;
  CAPILLARY_RESERVE(call, grid->cell_start, cells);
  CAPILLARY_RESERVE(call, grid->residents, count);
  CAPILLARY_RESERVE(call, grid->found, count + 1);

  const capillary_vector *x = system->scene.x;
  int *start = memset(grid->cell_start.at, 0, cells * sizeof *start);
  for (int i = 0; i < count; i++) start[cell_of(grid, x[i])]++;
  for (size_t cell = 1; cell < cells; cell++) start[cell] += start[cell - 1];
  for (int i = count - 1; i >= 0; i--)
    grid->residents.at[--start[cell_of(grid, x[i])]] = (resident){{x[i][0], x[i][1], x[i][2]}, i};
}

const int *capillary_search_grid(const capillary_system *system, int i, int after, double range,
                                 int *count)
{
  const capillary_grid *grid = system->grid;
  const double *position = system->scene.x[i];
  const double x = position[0], y = position[1], z = position[2], range2 = range * range;
  const size_t row = grid->cells[0], layer = row * grid->cells[1];
  const size_t first_row = cell_of(grid, position) - layer - row;
  const int *start = grid->cell_start.at;
  int *next = grid->found.at;
  for (size_t in_layer = first_row; in_layer <= first_row + 2 * layer; in_layer += layer)
    for (size_t in_row = in_layer; in_row <= in_layer + 2 * row; in_row += row) {
      const resident *end = grid->residents.at + start[in_row + 2];
      for (const resident *other = grid->residents.at + start[in_row - 1]; other < end; other++) {
        const double dx = other->x[0] - x, dy = other->x[1] - y, dz = other->x[2] - z;
        /* Every index is written, but kept only if the pointer moves on. A branch here would often
         * be mispredicted. */
        const int index = other->index;
        *next = index;
        next += (dx * dx + dy * dy + dz * dz <= range2) & (index > after);
      }
    }
  *count = (int)(next - grid->found.at);
  return grid->found.at;
}

void capillary_free_grid(capillary_grid *grid)
{
  if (!grid) return;
  for (int axis = 0; axis < 3; axis++) free(grid->layer[axis].at);
  free(grid->cell_start.at);
  free(grid->residents.at);
  free(grid->found.at);
  free(grid);
}

double capillary_grid_bytes(const capillary_grid *grid)
{
  return grid ? CAPILLARY_BYTES_OF(grid->cell_start) + CAPILLARY_BYTES_OF(grid->residents) +
                    CAPILLARY_BYTES_OF(grid->found)
              : 0;
}
