/* SPDX-License-Identifier: MIT */
/* The faces of the pore cells in a step, one to a lane: volumes, forces, flow and air. */
#include "kernel/faces.h"

#include "kernel/arrows.h"
#include "kernel/rows.h"

/* Air passes on from a cell that is less full than this. */
#define AIR_PASSES_BELOW 0.5

enum { ROWS_AHEAD = 96 };

#define STRIDE_OF(type) (sizeof(type) / sizeof(double))

typedef struct face {
  lane_span span;
  lane_rows holder, partner;
  lanes t;
  lane_mask acts;
  arrow offset, gradient;
} face;

LANES_INLINE arrow load_vector(const capillary_face_rows *faces, int column, lane_span span)
{
  double *const *part = faces->column + column;
  return (arrow){span_load(part[0], span, 0), span_load(part[1], span, 0),
                 span_load(part[2], span, 0)};
}

/* The processor does not look ahead in so many columns at once, nor for partners. */
LANES_INLINE void fetch_ahead(const capillary_face_rows *faces, lane_span span)
{
  if (span.at + ROWS_AHEAD >= faces->end) return;
  __builtin_prefetch(faces->ends + 2 * (span.at + ROWS_AHEAD));
  FOR_UNROLLED (int c = CAPILLARY_FACE_OFFSET; c < CAPILLARY_FACE_RIM_GRADIENT; c++)
    __builtin_prefetch(faces->column[c] + span.at + ROWS_AHEAD, 0, 2);
  __builtin_prefetch(faces->column[CAPILLARY_FACE_AREA_OVER_DISTANCE] + span.at + ROWS_AHEAD, 0, 2);
}

/* Spare lanes are idle faces of the first cell. */
LANES_INLINE void load_face(const capillary_face_rows *faces, lane_span span, face *it)
{
  fetch_ahead(faces, span);
  it->span = span;
  FOR_UNROLLED (int lane = 0; lane < LANES; lane++) {
    it->holder.at[lane] = lane < span.used ? faces->ends[2 * (span.at + lane)] : 0;
    it->partner.at[lane] = lane < span.used ? faces->ends[2 * (span.at + lane) + 1] : 0;
  }
  it->t = span_load(faces->column[CAPILLARY_FACE_AREA_OVER_DISTANCE], span, 0);
  it->acts = it->t > 0;
  it->offset = load_vector(faces, CAPILLARY_FACE_OFFSET, span);
  it->gradient = load_vector(faces, CAPILLARY_FACE_VOLUME_GRADIENT, span);
}

/* ---- Volumes ------------------------------------------------------------------------------- */

LANES_INLINE void end_faces(const capillary_swelling *pass, lane_span span, lane_mask have_parted)
{
  for (int lane = 0; lane < span.used; lane++) {
    if (!have_parted[lane]) continue;
    pass->flags[span.at + lane] |= pass->ended_flag;
    pass->faces.column[CAPILLARY_FACE_AREA_OVER_DISTANCE][span.at + lane] = 0;
  }
}

LANES_INLINE void swell(const capillary_swelling *pass, lane_span span)
{
  face it;
  load_face(&pass->faces, span, &it);
  const double *balls = (const double *)pass->balls;
  const lane_quads a = rows_load_quads(balls, STRIDE_OF(capillary_ball), &it.holder);
  const lane_quads b = rows_load_quads(balls, STRIDE_OF(capillary_ball), &it.partner);
  const arrow offset = {b.part[0] - a.part[0], b.part[1] - a.part[1], b.part[2] - a.part[2]};
  const lanes reach = a.part[3] + b.part[3];
  const lane_mask have_parted = it.acts & (dot(offset, offset) > reach * reach);
  if (pass->flags && lanes_any(have_parted)) end_faces(pass, span, have_parted);

  const lane_mask counts = it.acts & ~have_parted;
  const arrow shift = minus(offset, it.offset);
  const lanes of_holder = dot(it.gradient, shift);
  rows_add(pass->change, &it.holder, lanes_keep(counts, of_holder));
  rows_add(pass->change, &it.partner, lanes_keep(counts, it.t * dot(it.offset, shift) - of_holder));
}

void CAPILLARY_KERNEL(capillary_swelling_kernel)(const capillary_swelling *pass)
{
  const capillary_swelling own = *pass; /* which no store can change */
  FOR_SPANS(span, own.faces.start, own.faces.end, swell(&own, span));
}

/* ---- Forces -------------------------------------------------------------------------------- */

/* A capillary_pore in each lane. */
typedef struct cell {
  lanes suction, saturation, mobility, most_outflow, tension, rattle, most_damping, wide_face;
} cell;

LANES_INLINE cell load_cells(const capillary_pore *cells, const lane_rows *rows)
{
  const lane_quads a = rows_load_quads((const double *)cells, STRIDE_OF(capillary_pore), rows);
  const lane_quads b = rows_load_quads((const double *)cells + 4, STRIDE_OF(capillary_pore), rows);
  return (cell){a.part[0], a.part[1], a.part[2], a.part[3],
                b.part[0], b.part[1], b.part[2], b.part[3]};
}

LANES_INLINE arrow load_velocities(const double *velocities, const lane_rows *rows)
{
  return (arrow){rows_load(velocities, 3, rows), rows_load(velocities + 1, 3, rows),
                 rows_load(velocities + 2, 3, rows)};
}

LANES_INLINE arrow force_of_suction(const face *it, const cell *a, const cell *b)
{
  const lanes pull1 = a->saturation * a->suction, pull2 = b->saturation * b->suction;
  return plus(times(lanes_keep(it->acts, pull1 - pull2), it->gradient),
              times(pull2 * it->t, it->offset));
}

/*
 * Surface tension on the face's arcs. A face that is some steps old keeps grains at a meniscus
 * rattling, which the damping stops.
 */
LANES_INLINE arrow force_at_meniscus(const capillary_exchange *pass, const face *it, const cell *a,
                                     const cell *b, lane_mask where)
{
  const arrow rim = load_vector(&pass->faces, CAPILLARY_FACE_RIM_GRADIENT, it->span);
  const lanes arc = span_load(pass->faces.column[CAPILLARY_FACE_ARC_OVER_DISTANCE], it->span, 0);
  const arrow tension = plus(times(lanes_keep(where, a->tension - b->tension), rim),
                             times(lanes_keep(where, b->tension * arc), it->offset));
  if (!pass->velocities) return tension;

  const lanes imbalance = lanes_abs(a->saturation * a->suction - b->saturation * b->suction);
  const lanes wanted = pass->lag * (imbalance + (a->rattle + b->rattle));
  const lanes damping = it->t * lanes_min(wanted, lanes_min(a->most_damping, b->most_damping));
  const arrow slip = minus(load_velocities(pass->velocities, &it->partner),
                           load_velocities(pass->velocities, &it->holder));
  return plus(tension, times(lanes_keep(where, damping), slip));
}

/* ---- Flow and air -------------------------------------------------------------------------- */

/*
 * From a to b, as a volume in this step. Where the face should conduct more than is stable, it
 * keeps part of its last flux, which gives the same steady flow and stays stable.
 */
LANES_INLINE lanes seep(const capillary_exchange *pass, const face *it, const cell *a,
                        const cell *b)
{
  double *fluxes = pass->faces.column[CAPILLARY_FACE_FLUX];
  __builtin_prefetch(fluxes + it->span.at + ROWS_AHEAD, 0, 2);
  __builtin_prefetch(pass->faces.column[CAPILLARY_FACE_PERMEANCE] + it->span.at + ROWS_AHEAD, 0, 2);
  const lanes drive = b->suction - a->suction;
  const lanes stable = it->t * lanes_min(a->mobility, b->mobility);
  const lanes upstream = lanes_select(drive > 0, a->saturation, b->saturation);
  const lanes wanted =
      span_load(pass->faces.column[CAPILLARY_FACE_PERMEANCE], it->span, 0) * pass->fluidity;
  const lanes conductance =
      lanes_min(wanted * upstream * upstream * upstream, CAPILLARY_MOST_ACCELERATION * stable);
  const lane_mask remembers = conductance > stable;
  const lanes memory =
      lanes_keep(remembers, 1 - stable / lanes_select(remembers, conductance, lanes_of(1)));
  const lanes unbounded =
      memory * span_load(fluxes, it->span, 0) + lanes_min(conductance, stable) * drive;
  const lanes flux =
      lanes_max(lanes_min(unbounded, it->t * a->most_outflow), -it->t * b->most_outflow);
  span_store(fluxes, it->span, flux);
  return flux;
}

/* `t` is 0 where nothing passes. */
LANES_INLINE void look_across(const capillary_airing *sums, lanes t, lanes area,
                              const lane_rows *own, lanes wide_face, const lane_rows *other,
                              lanes other_saturation)
{
  const lane_mask lets_air_in = (other_saturation < AIR_PASSES_BELOW) & (area > wide_face);
  if (lanes_any(lets_air_in)) rows_add(sums->air, own, lanes_keep(lets_air_in, lanes_of(1)));
  rows_add(sums->dry_neighbours, own, t * rows_load(sums->dryness, 1, other));
  rows_add(sums->vapour_faces, own, t);
}

LANES_INLINE void let_air_in(const capillary_airing *sums, const face *it, const cell *a,
                             const cell *b)
{
  const lane_mask has_air = it->acts & (a->saturation + b->saturation != 2);
  if (!lanes_any(has_air)) return;
  const lanes t = lanes_keep(has_air, it->t), area = t * lanes_sqrt(dot(it->offset, it->offset));
  look_across(sums, t, area, &it->holder, a->wide_face, &it->partner, b->saturation);
  look_across(sums, t, area, &it->partner, b->wide_face, &it->holder, a->saturation);
}

LANES_INLINE void exchange(const capillary_exchange *pass, lane_span span)
{
  face it;
  load_face(&pass->faces, span, &it);
  const cell a = load_cells(pass->cells, &it.holder), b = load_cells(pass->cells, &it.partner);
  arrow force = force_of_suction(&it, &a, &b);
  const lane_mask at_meniscus =
      it.acts & ((a.saturation != b.saturation) | (a.rattle + b.rattle != 0));
  if (lanes_any(at_meniscus))
    force = plus(force, force_at_meniscus(pass, &it, &a, &b, at_meniscus));
  const lanes flux = pass->seeps ? seep(pass, &it, &a, &b) : lanes_of(0);
  if (pass->airing.dryness) let_air_in(&pass->airing, &it, &a, &b);

  if (pass->gains) {
    double *gains = (double *)pass->gains;
    rows_add_quads(gains, STRIDE_OF(capillary_pore_gain), &it.holder,
                   (lane_quads){{force.x, force.y, force.z, -flux}});
    rows_add_quads(gains, STRIDE_OF(capillary_pore_gain), &it.partner,
                   (lane_quads){{-force.x, -force.y, -force.z, flux}});
  }
  if (pass->force[0]) {
    const lane_span place = {span.at - pass->faces.start, span.used};
    span_store(pass->force[0], place, force.x);
    span_store(pass->force[1], place, force.y);
    span_store(pass->force[2], place, force.z);
  }
}

void CAPILLARY_KERNEL(capillary_exchange_kernel)(const capillary_exchange *pass)
{
  const capillary_exchange own = *pass; /* which no store can change */
  FOR_SPANS(span, own.faces.start, own.faces.end, exchange(&own, span));
}
