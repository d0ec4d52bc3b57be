/* SPDX-License-Identifier: MIT */
/* What passes through the faces in a step: liquid by Darcy's law, air, and word of dry neighbours.
 */
#include "processes/pores/pores.h"
#include "state/ranks.h"
#include "state/transfer.h"

/* A face conducts at most so many times what an explicit step could bear without its memory. */
#define MOST_ACCELERATION 20

/* Air passes on from a cell that is less full than this. */
#define AIR_PASSES_BELOW 0.5

/* The step of the liquid's clock over its viscosity, which is endless without one. */
static double fluidity_of(const capillary_pores *pores)
{
  const double viscosity = pores->role->values[SEEPAGE].number, time = pores->system->liquid_step;
  if (time == 0) return 0;
  return viscosity * CAPILLARY_LARGEST > time ? time / viscosity : CAPILLARY_LARGEST;
}

/*
 * From a to b, as a volume in this step. Where the face should conduct more than is stable, it
 * keeps part of its last flux, which gives the same steady flow and stays stable.
 */
static double find_flux(const capillary_pore *a, const capillary_pore *b, double area_over_distance,
                        double wanted, double last_flux)
{
  const double drive = b->suction - a->suction;
  const double stable = area_over_distance * capillary_smaller(a->mobility, b->mobility);
  const double upstream =
      a->saturation == b->saturation || drive > 0 ? a->saturation : b->saturation;
  const double conductance =
      capillary_smaller(wanted * upstream * upstream * upstream, MOST_ACCELERATION * stable);
  const double flux = conductance <= stable
                          ? conductance * drive
                          : (1 - stable / conductance) * last_flux + stable * drive;
  return capillary_larger(capillary_smaller(flux, area_over_distance * a->most_outflow),
                          -area_over_distance * b->most_outflow);
}

static void move_liquid(capillary_pores *pores)
{
  capillary_system *system = pores->system;
  const capillary_edges *faces = capillary_faces(pores);
  const capillary_pore *cells = pores->cells.at;
  const double *area_over_distance = *capillary_face_field(pores, AREA_OVER_DISTANCE);
  const double *permeance = *capillary_face_field(pores, PERMEANCE);
  double *flux = *capillary_face_field(pores, FLUX);
  const double fluidity = fluidity_of(pores);
  capillary_share_concentrations(system);
  for (size_t row = 0; row < faces->count; row++) {
    if ((faces->flags[row] & CAPILLARY_ENDED) || faces->partner[row] < 0) continue;
    const int i = faces->ends[row].first, j = faces->ends[row].second;
    flux[row] = find_flux(&cells[i], &cells[j], area_over_distance[row], permeance[row] * fluidity,
                          flux[row]);
    capillary_transfer_between_films(system, i, j, flux[row]);
  }
}

static void look_across(const capillary_pores *pores, int i, int j, double area,
                        double area_over_distance)
{
  const capillary_pore *own = &pores->cells.at[i], *other = &pores->cells.at[j];
  pores->air.at[i] += other->saturation < AIR_PASSES_BELOW && area > own->wide_face;
  pores->dry_neighbours.at[i] += area_over_distance * other->dryness;
  pores->vapour_faces.at[i] += area_over_distance;
}

static void let_air_in(capillary_pores *pores)
{
  capillary_system *system = pores->system;
  double *const sums[] = {capillary_zero_for_all(system, &pores->air),
                          capillary_zero_for_all(system, &pores->dry_neighbours),
                          capillary_zero_for_all(system, &pores->vapour_faces)};
  const capillary_edges *faces = capillary_faces(pores);
  const double *area = *capillary_face_field(pores, FACE_AREA);
  const double *area_over_distance = *capillary_face_field(pores, AREA_OVER_DISTANCE);
  const double *saturation = capillary_cell_field(pores, SATURATION);
  for (size_t row = 0; row < faces->count; row++) {
    if ((faces->flags[row] & CAPILLARY_ENDED) || faces->partner[row] < 0) continue;
    const int i = faces->ends[row].first, j = faces->ends[row].second;
    if (saturation[i] + saturation[j] == 2) continue; /* no air or vapour between two full cells */
    look_across(pores, i, j, area[row], area_over_distance[row]);
    look_across(pores, j, i, area[row], area_over_distance[row]);
  }
  capillary_load_arrays(&system->waiting, sums, 3);
}

void capillary_seep(capillary_pores *pores)
{
  if (!pores->imposed_suction) move_liquid(pores);
  let_air_in(pores);
}

double capillary_share_of_capped_faces(capillary_pores *pores)
{
  const capillary_edges *faces = capillary_faces(pores);
  const capillary_pore *cells = pores->cells.at;
  double counts[2] = {0, 0};
  for (size_t row = 0; row < faces->count; row++) {
    if ((faces->flags[row] & CAPILLARY_ENDED) || faces->partner[row] < 0) continue;
    const double stable = capillary_face_field(pores, AREA_OVER_DISTANCE)[0][row] *
                          capillary_smaller(cells[faces->ends[row].first].mobility,
                                            cells[faces->ends[row].second].mobility);
    counts[0] += capillary_face_field(pores, PERMEANCE)[0][row] * fluidity_of(pores) >
                 MOST_ACCELERATION * stable;
    counts[1]++;
  }
  capillary_reduce(pores->system, CAPILLARY_SUM, counts, 2);
  return counts[1] > 0 ? counts[0] / counts[1] : 0;
}
