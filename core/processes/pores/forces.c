/* SPDX-License-Identifier: MIT */
/*
 * The pores' forces. Suction pulls each particle the way that would shrink the cells, and surface
 * tension the way that would shrink their exposed area. Without the second, the gaps between
 * envelopes grow into false bubbles.
 */
#include "network/queries.h"
#include "network/virial.h"
#include "processes/pores/pores.h"

typedef struct face_columns {
  const double *volume1[3], *volume2[3], *exposed1[3], *exposed2[3];
  const double *area_over_distance;
  double lag; /* the time from one build to the next */
} face_columns;

static face_columns columns_of(const capillary_pores *pores)
{
  face_columns face = {.area_over_distance = *capillary_face_field(pores, AREA_OVER_DISTANCE),
                       .lag = CAPILLARY_BUILD_INTERVAL * pores->system->scene.time_step};
  for (int axis = 0; axis < 3; axis++) {
    face.volume1[axis] = capillary_face_field(pores, VOLUME_GRADIENT_1)[axis];
    face.volume2[axis] = capillary_face_field(pores, VOLUME_GRADIENT_2)[axis];
    face.exposed1[axis] = capillary_face_field(pores, EXPOSED_GRADIENT_1)[axis];
    face.exposed2[axis] = capillary_face_field(pores, EXPOSED_GRADIENT_2)[axis];
  }
  return face;
}

/* A face that is some steps old keeps grains at a meniscus rattling, which this damping stops. */
static inline double damping_for_unit_t(const capillary_pore *a, const capillary_pore *b,
                                        double lag)
{
  const double rattle = a->rattle + b->rattle;
  if (a->saturation == b->saturation && rattle == 0) return 0;
  const double wanted =
      lag * (fabs(a->saturation * a->suction - b->saturation * b->suction) + rattle);
  const double most = a->most_damping < b->most_damping ? a->most_damping : b->most_damping;
  return wanted < most ? wanted : most;
}

/* On the face's holder. Its partner gets the opposite. */
static inline void find_force(const face_columns *face, size_t row, const capillary_pore *a,
                              const capillary_pore *b, const double *velocity1,
                              const double *velocity2, double force[3])
{
  const double pull1 = a->saturation * a->suction, pull2 = b->saturation * b->suction;
  for (int axis = 0; axis < 3; axis++)
    force[axis] = pull1 * face->volume1[axis][row] - pull2 * face->volume2[axis][row];
  const double damping = damping_for_unit_t(a, b, face->lag) * face->area_over_distance[row];
  if (damping == 0 && a->rattle + b->rattle == 0) return; /* an enclosed face has no arcs */
  for (int axis = 0; axis < 3; axis++)
    force[axis] += a->tension * face->exposed1[axis][row] - b->tension * face->exposed2[axis][row] +
                   damping * (velocity2[axis] - velocity1[axis]);
}

/* It acts along the wall's present normal, which turns with the wall. */
static void add_force_at_wall(const capillary_pores *pores, const face_columns *face, size_t row)
{
  const capillary_group *group = capillary_find_wall_point(pores, row);
  if (!group) return;
  const capillary_scene *scene = &pores->system->scene;
  const capillary_ends ends = capillary_faces(pores)->ends[row];
  double offset[3], rim[3];
  for (int axis = 0; axis < 3; axis++) {
    offset[axis] = group->points.x[ends.second][axis] - scene->x[ends.first][axis];
    rim[axis] = face->exposed1[axis][row];
  }
  const double distance = sqrt(capillary_dot(offset, offset));
  if (distance == 0) return;
  const capillary_pore *cell = &pores->cells.at[ends.first];
  const double pull =
      cell->saturation * cell->suction * capillary_face_field(pores, FACE_AREA)[0][row] +
      cell->tension * sqrt(capillary_dot(rim, rim));
  for (int axis = 0; axis < 3; axis++) {
    scene->force[ends.first][axis] += pull * offset[axis] / distance;
    group->points.force[ends.second][axis] -= pull * offset[axis] / distance;
  }
}

static capillary_pair_force pair_force(const capillary_scene *scene, int i, int j,
                                       const double *force)
{
  const capillary_vector *x = scene->x;
  return (capillary_pair_force){i,
                                j,
                                {x[i][0] - x[j][0], x[i][1] - x[j][1], x[i][2] - x[j][2]},
                                {force[0], force[1], force[2]}};
}

void capillary_add_face_forces(capillary_pores *pores)
{
  capillary_system *system = pores->system;
  const capillary_scene *scene = &system->scene;
  const capillary_edges *faces = capillary_faces(pores);
  const face_columns face = columns_of(pores);
  const capillary_pore *cells = pores->cells.at;
  const bool wants_virial = capillary_wants_virial(system);
  for (size_t row = 0; row < faces->count; row++) {
    if (faces->flags[row] & CAPILLARY_ENDED) continue;
    if (faces->partner[row] < 0) {
      add_force_at_wall(pores, &face, row);
      continue;
    }
    const int i = faces->ends[row].first, j = faces->ends[row].second;
    double force[3];
    find_force(&face, row, &cells[i], &cells[j], scene->v[i], scene->v[j], force);
    for (int axis = 0; axis < 3; axis++) {
      scene->force[i][axis] += force[axis];
      scene->force[j][axis] -= force[axis];
    }
    if (!wants_virial) continue;
    const capillary_pair_force pair = pair_force(scene, i, j, force);
    capillary_add_to_virial(system, &pair);
  }
}

/* For output: without the damping, which depends on when it is asked for. */
static void visit_forces_at_rest(capillary_pores *pores,
                                 void (*visit)(capillary_system *, const capillary_pair_force *))
{
  static const capillary_vector at_rest = {0};
  const capillary_edges *faces = capillary_faces(pores);
  const face_columns face = columns_of(pores);
  capillary_gather_for_faces(pores);
  for (size_t row = 0; row < faces->count; row++) {
    if ((faces->flags[row] & CAPILLARY_ENDED) || faces->partner[row] < 0) continue;
    const int i = faces->ends[row].first, j = faces->ends[row].second;
    double force[3];
    find_force(&face, row, &pores->cells.at[i], &pores->cells.at[j], at_rest, at_rest, force);
    const capillary_pair_force pair = pair_force(&pores->system->scene, i, j, force);
    visit(pores->system, &pair);
  }
}

void capillary_list_face_pulls(capillary_pores *pores)
{
  visit_forces_at_rest(pores, capillary_list_central_part);
}

void capillary_add_face_virial(capillary_pores *pores)
{
  visit_forces_at_rest(pores, capillary_add_to_virial);
}
