/* SPDX-License-Identifier: MIT */
/* What the log says about the pores, and the warnings about settings that the model cannot bear. */
#include "processes/films/films.h"
#include "processes/pores/pores.h"
#include "state/ranks.h"

/* Over the mean spacing of the grains. Even a regular suspension has gaps with less. */
#define SMALLEST_ENVELOPE 1.5

/* The surface's speed over the capillary one of a grain. Layers crack alike from 0.015 to 0.06. */
#define FASTEST_DRYING 0.15

/* Above this, drying stalls. */
#define DENSEST_PACKING 0.85

#define DENSE_PACKING 0.64

enum { CELLS, OPEN_CELLS, LIQUID, EVAPORATING_AREA, LOSS, SOLID, ADHESION, MASS, TENSION, SUMS };

static void sum_cells(const capillary_pores *pores, double sums[SUMS])
{
  capillary_system *system = pores->system;
  const capillary_film_liquid *liquids = capillary_liquids_of_types(system);
  const capillary_evaporation evaporation = system->evaporation;
  for (int i = 0; i < system->scene.owned; i++) {
    const bool is_open = capillary_retention_of(pores, i).is_open;
    const double exposed = is_open ? capillary_cell_field(pores, EXPOSED_AREA)[i] : 0;
    const double radius = system->scene.radius[i];
    const capillary_film_liquid *liquid = &liquids[system->scene.type[i]];
    sums[CELLS]++;
    sums[OPEN_CELLS] += is_open;
    sums[LIQUID] += system->particles.field[CAPILLARY_FILM][i] + pores->bridge_liquid.at[i];
    sums[EVAPORATING_AREA] += exposed;
    sums[LOSS] += exposed * (evaporation.depths ? evaporation.depths[i] : evaporation.depth);
    sums[SOLID] += capillary_sphere_volume(radius);
    sums[ADHESION] +=
        liquid->gamma * cos(liquid->theta * CAPILLARY_DEGREE) * 4 * CAPILLARY_PI * radius * radius;
    sums[MASS] += capillary_inertia(system, i);
    sums[TENSION] += liquid->gamma;
  }
  capillary_reduce(system, CAPILLARY_SUM, sums, SUMS);
}

static void describe_drying(const capillary_pores *pores, const double sums[SUMS])
{
  capillary_system *system = pores->system;
  if (!capillary_keyword(system, "evaporation")->is_given) return;
  const double loss = sums[LOSS] * (1 - system->rules.humidity);
  if (loss <= 0) {
    capillary_log(system, "  evaporation from the pores: none at present%s",
                  sums[EVAPORATING_AREA] > 0 ? "" : ", as no cell is exposed to the air");
    return;
  }
  /* The last of the liquid leaves through dry pores, and takes about half as long as the rest. */
  capillary_log(system, "  the pores take about %.0f steps to dry",
                ceil(1.5 * sums[LIQUID] / loss));
  if (sums[TENSION] == 0) return;
  const double speed = loss / sums[EVAPORATING_AREA] / system->scene.time_step;
  const double scaled = speed * sqrt(sums[MASS] / sums[TENSION]) / pores->mean_radius;
  if (scaled > FASTEST_DRYING)
    capillary_warn(
        system,
        "The pores dry too fast for the grains to follow: J clock sqrt(m / gamma) / r is "
        "%.2g, and should be about 0.025, and at most %g; lower clock or evaporation",
        scaled, FASTEST_DRYING);
}

static void warn_of_small_envelope(const capillary_pores *pores)
{
  if (pores->start_packing == 0) return;
  const double spacing = pores->mean_radius / cbrt(pores->start_packing);
  if (pores->envelope < SMALLEST_ENVELOPE * spacing)
    capillary_warn(
        pores->system,
        "The envelope of pores, %g, is too small for a start at a packing of about %.2f, "
        "so gaps inside the suspension act as air; use %.3g for evenly spaced grains and "
        "%.3g for random ones, or pores auto",
        pores->envelope, pores->start_packing, 1.6 * spacing, 2.1 * spacing);
}

void capillary_describe_pores(capillary_pores *pores)
{
  capillary_system *system = pores->system;
  double sums[SUMS] = {0};
  sum_cells(pores, sums);
  capillary_log(system, "  pores: envelope %.4g, for a mean radius of %.4g", pores->envelope,
                pores->mean_radius);
  if (sums[CELLS] == 0) return;
  capillary_log(system, "  entry suction %.4g, once the grains are packed at %g",
                sums[ADHESION] / sums[SOLID] * DENSE_PACKING / (1 - DENSE_PACKING), DENSE_PACKING);
  capillary_log(system, "  %.0f of %.0f cells are open to the air (%.1f%%)", sums[OPEN_CELLS],
                sums[CELLS], 100 * sums[OPEN_CELLS] / sums[CELLS]);
  if (pores->role->values[SEEPAGE].number > 0 && !pores->imposed_suction) {
    const double capped = capillary_share_of_capped_faces(pores);
    capillary_log(system, "  %.1f%% of the faces are capped, and flow slower than seepage asks",
                  100 * capped);
    if (capped > 0.5)
      capillary_warn(system,
                     "Over half of the pores' faces cannot flow as fast as seepage and clock ask, "
                     "so the suction gradient is too steep; lower clock, or soften the grains and "
                     "lengthen the time step");
  }
  describe_drying(pores, sums);
  warn_of_small_envelope(pores);
  capillary_warn_of_soft_grains(pores);
}

/* The engine does not know the contacts' stiffness, so it goes by how far they have given way. */
void capillary_warn_of_soft_grains(capillary_pores *pores)
{
  capillary_system *system = pores->system;
  double sums[2] = {0}; /* the solid and the volume of the enclosed cells */
  for (int i = 0; i < system->scene.owned; i++) {
    if (capillary_cell_field(pores, EXPOSED_AREA)[i] > 0) continue;
    sums[0] += capillary_sphere_volume(system->scene.radius[i]);
    sums[1] += capillary_cell_field(pores, BUILT_VOLUME)[i];
  }
  capillary_reduce(system, CAPILLARY_SUM, sums, 2);
  if (sums[0] > DENSEST_PACKING * sums[1])
    capillary_warn(
        system,
        "The grains are too soft for the suction: they are squeezed to a packing above "
        "%g, where drying stalls; raise their modulus E until E r / gamma is 300 or more",
        DENSEST_PACKING);
}
