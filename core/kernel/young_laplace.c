/* SPDX-License-Identifier: MIT */
/*
 * Works on blocks of bridges in short passes, because the chain from a volume to its cell to the
 * rupture distance to the gap's cell is too long for the processor to overlap within one loop.
 */
#include "kernel/young_laplace.h"

#include "kernel/scaling.h"
#include "kernel/young_laplace_axes.h"

enum { BLOCK = 64, VECTORS = BLOCK / LANES, ORDER = SPLINE_EXTRA + 1 };

typedef struct bridge_block {
  size_t start;
  int vectors;
  lanes radius[VECTORS], ratio[VECTORS], gap[VECTORS], root[VECTORS];
} bridge_block;

/* A position along one axis, the first coefficient that counts there, and the weight of each. */
typedef struct stencil {
  lanes position, first;
  lanes weight[ORDER];
} stencil;

/* Where a vector of bridges lies in a table. */
typedef struct location {
  stencil volume, contrast, gap;
  lane_bits rupture_offset, pair_offset;
  lanes rupture, decay;
} location;

/* Whatever the position, NaN too, the stencil stays within the nodes. */
LANES_INLINE void place(stencil *s, int nodes)
{
  const lanes position =
      lanes_min(lanes_max(s->position, lanes_of(0)), lanes_of(nodes - SPLINE_EXTRA - 1e-12));
  s->first = whole_part(position);
  const lanes t = position - s->first, rest = 1 - t;
  const lanes square = t * t, rest_square = rest * rest;
  s->weight[0] = rest_square * (rest * (1.0 / 6));
  s->weight[1] = square * (0.5 * t - 1) + 2.0 / 3;
  s->weight[2] = rest_square * (0.5 * rest - 1) + 2.0 / 3;
  s->weight[3] = square * (t * (1.0 / 6));
}

LANES_INLINE lane_bits to_index(lanes whole)
{
  return (lane_bits)(whole + ROUNDER) - (lane_bits)lanes_of(ROUNDER);
}

/* Reading one lane back from memory is a broadcast for free; from a register it is a shuffle. */
LANES_INLINE double weight_of(const stencil *s, int node, int lane)
{
  return ((const double *)&s->weight[node])[lane];
}

LANES_INLINE lanes combine_rows(const double *row, size_t stride, const stencil *s, int lane)
{
  lanes sum = lanes_load(row) * weight_of(s, 0, lane);
  FOR_UNROLLED (int node = 1; node < ORDER; node++)
    sum += lanes_load(row + node * stride) * weight_of(s, node, lane);
  return sum;
}

/* Sums up `term[0]`, `term[step]` and so on. */
LANES_INLINE lanes combine_terms(const lanes *term, size_t step, const stencil *s)
{
  return (term[0] * s->weight[0] + term[step] * s->weight[1]) +
         (term[2 * step] * s->weight[2] + term[3 * step] * s->weight[3]);
}

/*
 * Along the last axis a bridge's coefficients are neighbours in memory. So the other axes are
 * summed a bridge at a time, and a transposition then stands in for a gather.
 */
LANES_INLINE lanes look_up_rupture(const capillary_table *table, bool sheets, const location *at)
{
  lanes term[LANES > ORDER ? LANES : ORDER];
  FOR_UNROLLED (int first = 0; first < ORDER; first += LANES) {
    FOR_UNROLLED (int lane = 0; lane < LANES; lane++) {
      const double *row = table->rupture + at->rupture_offset[lane] + first;
      term[first + lane] =
          sheets ? combine_rows(row, table->volume_nodes, &at->contrast, lane) : lanes_load(row);
    }
    lanes_transpose(term + first);
  }
  return combine_terms(term, 1, &at->volume);
}

LANES_INLINE void look_up_pair(const capillary_table *table, bool sheets, int pair,
                               const location *at, lanes value[2])
{
  const size_t contrast_stride = 2 * (size_t)table->gap_nodes;
  const size_t volume_stride = contrast_stride * table->contrast_nodes;
  lanes term[2 * ORDER];
  FOR_UNROLLED (int lane = 0; lane < LANES; lane++)
    FOR_UNROLLED (int first = 0; first < 2 * ORDER; first += LANES) {
      const double *row = table->pair[pair] + at->pair_offset[lane] + first;
      lanes sum = combine_rows(row, volume_stride, &at->volume, lane);
      if (sheets) {
        sum *= weight_of(&at->contrast, 0, lane);
        FOR_UNROLLED (int node = 1; node < ORDER; node++)
          sum += combine_rows(row + node * contrast_stride, volume_stride, &at->volume, lane) *
                 weight_of(&at->contrast, node, lane);
      }
      term[first + lane] = sum;
    }
  FOR_UNROLLED (int first = 0; first < 2 * ORDER; first += LANES) lanes_transpose(term + first);
  value[0] = combine_terms(term, 2, &at->gap);
  value[1] = combine_terms(term + 1, 2, &at->gap);
}

LANES_INLINE lane_mask is_of_kind(lanes ratio, int kind)
{
  if (kind == TABLE_UNEQUAL) return (ratio != 1) & (ratio != 0);
  return ratio == (kind == TABLE_EQUAL ? 1.0 : 0.0);
}

/* One table's pass over a block. */
typedef struct pass {
  capillary_table table;
  capillary_batch batch;
  int kind;
  double swap_above; /* the R1 / R2 beyond which body 2 is the table's body 1 */
  bool overwrite;    /* no earlier pass has left results in this block */
} pass;

LANES_INLINE void find_setting(const pass *p, bool sheets, lanes root, lanes ratio, location *at)
{
  const capillary_table *table = &p->table;
  const lanes own = sheets ? (1 - ratio) / (1 + ratio) : lanes_of(table->contrast);
  const lanes magnitude = lanes_abs(own);
  const lanes size = root * (SIZE_AT_EQUAL + SIZE_PER_CONTRAST * magnitude);
  at->volume.position = volume_position(table, size);
  if (!sheets) return;
  const lanes contrast = lanes_select(ratio > p->swap_above, -own, own);
  at->contrast.position = contrast_position(table, size, contrast);
}

LANES_INLINE void locate_setting(const capillary_table *table, bool sheets, location *at)
{
  place(&at->volume, table->volume_nodes);
  lanes offset = at->volume.first;
  if (sheets) {
    place(&at->contrast, table->contrast_nodes);
    offset += at->contrast.first * (double)table->volume_nodes;
  }
  at->rupture_offset = to_index(offset);
}

LANES_INLINE void locate_gap(const capillary_table *table, bool sheets, location *at)
{
  place(&at->gap, table->gap_nodes);
  lanes branch = at->volume.first;
  if (sheets) branch = branch * (double)table->contrast_nodes + at->contrast.first;
  at->pair_offset = to_index(2 * (branch * (double)table->gap_nodes + at->gap.first));
}

LANES_INLINE void put(const pass *p, const bridge_block *block, int v, double *output, lanes value)
{
  if (!output) return;
  double *to = output + block->start + (size_t)v * LANES;
  if (!p->overwrite)
    value = lanes_select(is_of_kind(block->ratio[v], p->kind), value, lanes_load(to));
  lanes_store(to, value);
}

LANES_INLINE void put_force_and_area(const pass *p, bool sheets, const bridge_block *block, int v,
                                     const location *at)
{
  lanes value[2];
  look_up_pair(&p->table, sheets, FORCE_AND_AREA, at, value);
  const lanes radius = lanes_keep(block->gap[v] <= at->rupture, block->radius[v]);
  const lanes square = block->root[v] * block->root[v];
  const lanes length = square * square * radius;
  put(p, block, v, p->batch.force, value[0] * (at->decay * at->decay * (p->batch.gamma * radius)));
  put(p, block, v, p->batch.area, value[1] * (length * length));
}

LANES_INLINE void put_pressure(const pass *p, bool sheets, const bridge_block *block, int v,
                               const location *at)
{
  lanes value[2];
  look_up_pair(&p->table, sheets, PRESSURE, at, value);
  const lanes cube = block->root[v] * block->root[v] * block->root[v];
  const lanes pressure = value[0] * at->decay * p->batch.gamma / (cube * cube * block->radius[v]);
  put(p, block, v, p->batch.pressure, lanes_keep(block->gap[v] <= at->rupture, pressure));
}

LANES_INLINE void put_filling_angles(const pass *p, bool sheets, const bridge_block *block, int v,
                                     const location *at)
{
  lanes arc[2];
  look_up_pair(&p->table, sheets, ARCS, at, arc);
  const lanes root = block->root[v];
  const lanes cube = lanes_keep(block->gap[v] <= at->rupture, root * root * root);
  const lane_mask swap = block->ratio[v] > p->swap_above;
  const lanes curvature = 2 / (1 + block->ratio[v]);
  put(p, block, v, p->batch.phi1, lanes_select(swap, arc[1], arc[0]) * cube * curvature);
  put(p, block, v, p->batch.phi2,
      lanes_select(swap, arc[0], arc[1]) * cube * curvature * block->ratio[v]);
}

/* `sheets` is a constant in each of the two copies that the compiler makes of this. */
LANES_INLINE void run_pass(const pass *restrict p, bool sheets, const bridge_block *restrict block)
{
  location at[VECTORS];
  const int vectors = block->vectors;
  for (int v = 0; v < vectors; v++)
    find_setting(p, sheets, block->root[v], block->ratio[v], &at[v]);
  for (int v = 0; v < vectors; v++) locate_setting(&p->table, sheets, &at[v]);
  for (int v = 0; v < vectors; v++) {
    const lanes square = block->root[v] * block->root[v];
    at[v].rupture =
        look_up_rupture(&p->table, sheets, &at[v]) * (square * square * block->radius[v]);
    put(p, block, v, p->batch.rupture, at[v].rupture);
  }
  const bool force = p->batch.force || p->batch.area, angles = p->batch.phi1 || p->batch.phi2;
  if (!force && !angles && !p->batch.pressure) return;
  lanes stretch[VECTORS];
  for (int v = 0; v < vectors; v++) stretch[v] = stretch_of(block->gap[v], at[v].rupture);
  for (int v = 0; v < vectors; v++)
    at[v].gap.position = gap_position(&p->table, block->root[v], stretch[v], &at[v].decay);
  for (int v = 0; v < vectors; v++) locate_gap(&p->table, sheets, &at[v]);
  for (int v = 0; force && v < vectors; v++) put_force_and_area(p, sheets, block, v, &at[v]);
  for (int v = 0; p->batch.pressure && v < vectors; v++) put_pressure(p, sheets, block, v, &at[v]);
  for (int v = 0; angles && v < vectors; v++) put_filling_angles(p, sheets, block, v, &at[v]);
}

/* Never inlined: one copy of the arithmetic gives a bridge the same bits in any company. */
__attribute__((noinline)) static void apply_table(const pass *restrict p,
                                                  const bridge_block *restrict block)
{
  if (p->table.sheets)
    run_pass(p, true, block);
  else
    run_pass(p, false, block);
}

LANES_INLINE void load_block(const capillary_batch *batch, const capillary_law *law, size_t start,
                             bridge_block *block, input_faults *faults)
{
  block->start = start;
  block->vectors = (int)(batch->count - start < BLOCK ? batch->count - start : BLOCK) / LANES;
  for (int v = 0; v < block->vectors; v++) {
    const scaled_lanes scaled = scale_lanes(batch, start + (size_t)v * LANES, law, faults);
    block->radius[v] = scaled.radius;
    block->ratio[v] = scaled.ratio;
    block->root[v] = scaled.volume;
    block->gap[v] = gap_lanes(batch, start + (size_t)v * LANES, faults);
  }
  for (int v = 0; v < block->vectors; v++) block->root[v] = binary_log(block->root[v]) * (1.0 / 12);
  for (int v = 0; v < block->vectors; v++) block->root[v] = binary_exp(block->root[v]);
}

LANES_INLINE bool holds_kind(const bridge_block *block, int kind)
{
  lane_mask found = (lane_mask)lanes_of(0);
  for (int v = 0; v < block->vectors; v++) found |= is_of_kind(block->ratio[v], kind);
  return lanes_any(found);
}

capillary_status CAPILLARY_KERNEL(capillary_young_laplace_kernel)(
    const capillary_surrogate *surrogate, const capillary_law *law, const capillary_batch *batch)
{
  /* Local copies, so that the compiler knows that no store to an output changes them. */
  const capillary_batch own_batch = *batch;
  const capillary_law own_law = *law;
  pass p = {.batch = own_batch, .kind = TABLES, .swap_above = surrogate->swap_above};
  input_faults faults = {0};
  for (size_t start = 0; start < own_batch.count; start += BLOCK) {
    bridge_block block;
    load_block(&own_batch, &own_law, start, &block, &faults);
    p.overwrite = true;
    FOR_UNROLLED (int kind = 0; kind < TABLES; kind++) {
      if (own_batch.radius2 ? !holds_kind(&block, kind) : kind != TABLE_EQUAL) continue;
      if (!surrogate->table[kind].rupture)
        return lanes_any(faults.bad) ? CAPILLARY_BAD_ARGUMENT : CAPILLARY_NOT_PREPARED;
      if (p.kind != kind) p.table = surrogate->table[kind];
      p.kind = kind;
      apply_table(&p, &block);
      p.overwrite = false;
    }
  }
  return status_of_faults(&faults);
}
