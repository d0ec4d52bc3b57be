/* SPDX-License-Identifier: MIT */
/*
 * The pores' forces. Suction pulls each particle the way that would shrink the cells, and surface
 * tension the way that would shrink their exposed area. Without the second, the gaps between
 * envelopes grow into false bubbles.
 */
#include "network/queries.h"
#include "network/virial.h"
#include "processes/pores/pores.h"

#include <string.h>

/* The faces whose single forces are kept at a time, where somebody wants to see them. */
enum { BLOCK = 256 };

typedef void force_visitor(capillary_system *system, const capillary_pair_force *pair);

/* It acts along the wall's present normal, which turns with the wall. */
static void add_force_at_wall(const capillary_pores *pores, size_t row)
{
  int point = 0;
  const capillary_points *wall = capillary_find_wall_point(pores, row, &point);
  if (!wall) return;
  const capillary_scene *scene = &pores->system->scene;
  const int i = capillary_faces(pores)->ends[row].first;
  double offset[3];
  for (int axis = 0; axis < 3; axis++) offset[axis] = wall->x[point][axis] - scene->x[i][axis];
  const double distance = sqrt(capillary_dot(offset, offset));
  if (distance == 0) return;
  const capillary_pore *cell = &pores->cells.at[i];
  const double pull =
      cell->saturation * cell->suction * capillary_face_length(pores, VOLUME_GRADIENT, row) +
      cell->tension * capillary_cell_field(pores, BUILT_BALL)[i] *
          capillary_face_length(pores, RIM, row);
  for (int axis = 0; axis < 3; axis++) {
    scene->force[i][axis] += pull * offset[axis] / distance;
    wall->force[point][axis] -= pull * offset[axis] / distance;
  }
}

/* Makes the pass a block at a time, and shows each force between two particles to the visitor. */
static void visit_forces(const capillary_pores *pores, capillary_exchange pass,
                         force_visitor *visit)
{
  const capillary_vector *x = pores->system->scene.x;
  const capillary_ends *ends = capillary_faces(pores)->ends;
  const double *area_over_distance = *capillary_face_field(pores, AREA_OVER_DISTANCE);
  capillary_pore_gain each[BLOCK];
  pass.each = each;
  for (size_t start = 0, count = pass.faces.end; start < count; start += BLOCK) {
    pass.faces.start = start;
    pass.faces.end = start + BLOCK < count ? start + BLOCK : count;
    CAPILLARY_PICK_KERNEL(capillary_exchange_kernel, pores->isa)(&pass);
    for (size_t row = start, k = 0; row < pass.faces.end; row++, k++) {
      if (area_over_distance[row] == 0) continue;
      const int i = ends[row].first, j = ends[row].second;
      visit(pores->system,
            &(capillary_pair_force){i,
                                    j,
                                    {x[i][0] - x[j][0], x[i][1] - x[j][1], x[i][2] - x[j][2]},
                                    {each[k].force[0], each[k].force[1], each[k].force[2]}});
    }
  }
}

void capillary_add_face_forces(capillary_pores *pores)
{
  capillary_system *system = pores->system;
  const capillary_scene *scene = &system->scene;
  const int count = scene->owned + scene->ghosts;
  capillary_pore_gain *gains = memset(pores->gains, 0, count * sizeof *gains);
  capillary_exchange pass = {.faces = capillary_all_face_rows(pores),
                             .cells = pores->cells.at,
                             .built_balls = capillary_cell_field(pores, BUILT_BALL),
                             .velocities = (const double *)scene->v,
                             .lag = CAPILLARY_BUILD_INTERVAL * scene->time_step,
                             .gains = gains};
  if (system->occasion == CAPILLARY_STEP) capillary_ask_for_seepage(pores, &pass);
  if (capillary_wants_virial(system))
    visit_forces(pores, pass, capillary_add_to_virial);
  else
    CAPILLARY_PICK_KERNEL(capillary_exchange_kernel, pores->isa)(&pass);
  for (int i = 0; scene->owned > 0 && i < count; i++)
    for (int axis = 0; axis < 3; axis++) scene->force[i][axis] += gains[i].force[axis];
  for (size_t k = 0; k < pores->wall_faces.count; k++)
    add_force_at_wall(pores, pores->wall_faces.at[k]);
}

/* For output: without the damping, which depends on when it is asked for. */
static void visit_forces_at_rest(capillary_pores *pores, force_visitor *visit)
{
  capillary_gather_for_faces(pores);
  const capillary_exchange pass = {.faces = capillary_all_face_rows(pores),
                                   .cells = pores->cells.at,
                                   .built_balls = capillary_cell_field(pores, BUILT_BALL)};
  visit_forces(pores, pass, visit);
}

void capillary_list_face_pulls(capillary_pores *pores)
{
  visit_forces_at_rest(pores, capillary_list_central_part);
}

void capillary_add_face_virial(capillary_pores *pores)
{
  visit_forces_at_rest(pores, capillary_add_to_virial);
}
