/* SPDX-License-Identifier: MIT */
/* Builds the tables of table.h: one branch of the solver for each node of volume and contrast. */
#include "surrogate/table.h"

#include "solver/branch.h"
#include "surrogate/ridge.h"
#include "surrogate/spline.h"

#include <stdlib.h>

typedef struct resolution {
  int volume, sheet, gap; /* cells */
} resolution;

/* The finer the table, the longer the start-up and the more of the cache it takes. */
static const resolution resolutions[TABLES] = {
    [TABLE_EQUAL] = {44, 0, 44}, [TABLE_WALL] = {32, 0, 32}, [TABLE_UNEQUAL] = {26, 10, 24}};

enum { PART_CELLS_MIN = 7 };

/* The kernel reads whole vectors, and may so pass the last rupture coefficient. */
enum { PADDING = 8 };

/* On a square-root scale the farthest cell is twice as wide as the mean one. */
static int cells_beside_cusp(double length, resolution wanted)
{
  const double cells = ceil(2 * wanted.volume * length / (SIZE_HIGHEST - SIZE_LOWEST));
  return (int)fmax(cells, PART_CELLS_MIN);
}

static void lay_out(capillary_table *table, resolution wanted)
{
  const double above = SIZE_HIGHEST - table->ridge.entry;
  if (table->ridge.exists) {
    const double below = table->ridge.entry - SIZE_LOWEST;
    table->cells_above = cells_beside_cusp(above, wanted);
    table->cells_below = cells_beside_cusp(below, wanted);
    table->density_above = table->cells_above / sqrt(above);
    table->density_below = table->cells_below / sqrt(below);
    table->volume_nodes = table->cells_below + SPLINE_EXTRA;
  } else {
    table->cells_above = wanted.volume;
    table->density_above = table->cells_above / above;
  }
  table->volume_nodes += table->cells_above + SPLINE_EXTRA;
  table->sheet_cells = wanted.sheet;
  table->contrast_nodes = table->sheets ? table->sheets * (wanted.sheet + SPLINE_EXTRA) : 1;
  table->gap_cells = wanted.gap;
  table->gap_nodes = wanted.gap + SPLINE_EXTRA;
}

/* Both parts of the axis run away from the ridge's entry; the upper one comes first. */
static double size_at(const capillary_table *table, int node)
{
  const int nodes_above = table->cells_above + SPLINE_EXTRA;
  const double entry = table->ridge.entry;
  if (node >= nodes_above) {
    const double part = capillary_spline_node(node - nodes_above, table->cells_below);
    return entry - part * part * (entry - SIZE_LOWEST);
  }
  const double part = capillary_spline_node(node, table->cells_above);
  return entry + (table->ridge.exists ? part * part : part) * (SIZE_HIGHEST - entry);
}

/* Nodes are even in the square root of the distance from the sheet's cusp. */
static double contrast_at(const capillary_table *table, int volume_node, int node)
{
  if (!table->sheets) return table->contrast;
  const int sheet_nodes = table->sheet_cells + SPLINE_EXTRA;
  const int sheet = node / sheet_nodes;
  const double part = pow(capillary_spline_node(node % sheet_nodes, table->sheet_cells), 2);
  if (sheet == SHEET_NEGATIVE) return -part;
  const double ridge = volume_node < table->cells_above + SPLINE_EXTRA
                           ? capillary_ridge_contrast(&table->ridge, size_at(table, volume_node))
                           : 1;
  return ridge + part * (sheet == SHEET_BEYOND ? 1 - ridge : -ridge);
}

/* The kernel's position along the gap axis is a quadratic equation for the stretch. */
static double stretch_at(const capillary_table *table, int node, double root)
{
  const double part = capillary_spline_node(node, table->gap_cells);
  const double near = NEAR_SCALE * root, even = 1 - NEAR_SHARE;
  const double linear = even * near + NEAR_SHARE * (1 + near) - part;
  return 2 * part * near / (linear + sqrt(linear * linear + 4 * even * part * near));
}

static void store(const capillary_table *table, size_t at, const capillary_state *state,
                  double root, double stretch)
{
  const double decay = 1 / (1 + stretch / (DECAY_SCALE * root * root));
  const double cube = root * root * root;
  const double *unknown = state->meridian.unknown;
  const double values[PAIRS][2] = {
      [FORCE_AND_AREA] = {state->force / (decay * decay),
                          state->area / (cube * cube * root * root)},
      [ARCS] = {exp(unknown[MERIDIAN_LOG_ARC1]) / cube, exp(unknown[MERIDIAN_LOG_ARC2]) / cube},
      [PRESSURE] = {state->pressure * cube * cube / decay, 0}};
  for (int pair = 0; pair < PAIRS && table->pair[pair]; pair++)
    for (int i = 0; i < 2; i++) table->pair[pair][2 * at + i] = values[pair][i];
}

static bool sample_branch(capillary_table *table, const double theta[2], int volume_node,
                          int contrast_node)
{
  const capillary_setting setting = capillary_setting_of(
      theta, size_at(table, volume_node), contrast_at(table, volume_node, contrast_node));
  capillary_branch branch;
  if (!capillary_branch_follow(&setting, &branch)) return false;

  const double root = pow(setting.volume, 1.0 / 12);
  const double rupture = capillary_branch_end(&branch)->gap;
  const double reach = rupture / cbrt(setting.volume);
  table->rupture[contrast_node * table->volume_nodes + volume_node] = reach;
  table->reach = fmax(table->reach, reach);

  const size_t first =
      (size_t)(volume_node * table->contrast_nodes + contrast_node) * table->gap_nodes;
  for (int node = 0; node < table->gap_nodes; node++) {
    const double stretch = stretch_at(table, node, root);
    capillary_state state;
    if (!capillary_branch_at(&branch, fmin(stretch * (2 - stretch), 1) * rupture, &state))
      return false;
    store(table, first + node, &state, root, stretch);
  }
  return true;
}

/* Fits `count` runs of splines that follow one another, each `width` splines side by side. */
static void fit_runs(double *values, int count, int cells, size_t width)
{
  for (int run = 0; run < count; run++)
    capillary_spline_fit(values + run * width * (cells + SPLINE_EXTRA), cells, width);
}

static void fit_volume_axis(const capillary_table *table, double *values, size_t width)
{
  capillary_spline_fit(values, table->cells_above, width);
  if (table->ridge.exists)
    capillary_spline_fit(values + (table->cells_above + SPLINE_EXTRA) * width, table->cells_below,
                         width);
}

static void fit(const capillary_table *table)
{
  for (int node = 0; node < table->contrast_nodes; node++)
    fit_volume_axis(table, table->rupture + (size_t)node * table->volume_nodes, 1);
  fit_runs(table->rupture, table->sheets, table->sheet_cells, table->volume_nodes);

  const size_t row = 2 * (size_t)table->gap_nodes;
  for (int pair = 0; pair < PAIRS && table->pair[pair]; pair++) {
    double *values = table->pair[pair];
    fit_runs(values, table->volume_nodes * table->contrast_nodes, table->gap_cells, 2);
    fit_runs(values, table->volume_nodes * table->sheets, table->sheet_cells, row);
    fit_volume_axis(table, values, table->contrast_nodes * row);
  }
}

static capillary_status build(capillary_table *table, const double theta[2], resolution wanted,
                              unsigned features)
{
  lay_out(table, wanted);
  const size_t branches = (size_t)table->volume_nodes * table->contrast_nodes;
  table->rupture = calloc(branches + PADDING, sizeof(double));
  if (!table->rupture) return CAPILLARY_NO_MEMORY;
  for (int pair = 0; pair < (features & CAPILLARY_SHAPE ? PAIRS : 1); pair++) {
    table->pair[pair] = calloc(branches * table->gap_nodes * 2, sizeof(double));
    if (!table->pair[pair]) return CAPILLARY_NO_MEMORY;
  }
  for (int volume_node = 0; volume_node < table->volume_nodes; volume_node++)
    for (int contrast_node = 0; contrast_node < table->contrast_nodes; contrast_node++)
      if (!sample_branch(table, theta, volume_node, contrast_node)) return CAPILLARY_NO_CONVERGENCE;
  fit(table);
  return CAPILLARY_OK;
}

capillary_status capillary_surrogate_build(const capillary_model_spec *spec,
                                           capillary_surrogate *surrogate)
{
  const double theta[2] = {fmin(spec->theta1, spec->theta2), fmax(spec->theta1, spec->theta2)};
  const bool swapped = spec->theta1 > spec->theta2, one_angle = spec->theta1 == spec->theta2;
  surrogate->swap_above = one_angle ? 1 : swapped ? -HUGE_VAL : HUGE_VAL;
  const bool wanted[TABLES] = {[TABLE_EQUAL] = true,
                               [TABLE_WALL] = spec->features & CAPILLARY_WALLS,
                               [TABLE_UNEQUAL] = spec->features & CAPILLARY_UNEQUAL_SPHERES};

  const capillary_ridge none = {.entry = SIZE_LOWEST};
  capillary_ridge ridge = none;
  if ((wanted[TABLE_WALL] || wanted[TABLE_UNEQUAL]) && !capillary_ridge_find_entry(theta, &ridge))
    return CAPILLARY_NO_CONVERGENCE;
  if (wanted[TABLE_UNEQUAL] && !capillary_ridge_trace(theta, &ridge))
    return CAPILLARY_NO_CONVERGENCE;

  capillary_table *table = surrogate->table;
  table[TABLE_EQUAL] = (capillary_table){.ridge = none};
  table[TABLE_WALL] = swapped ? (capillary_table){.ridge = none, .contrast = -1}
                              : (capillary_table){.ridge = ridge, .contrast = 1};
  table[TABLE_UNEQUAL] = (capillary_table){.ridge = ridge, .sheets = 1 + !one_angle + ridge.exists};

  capillary_status status = CAPILLARY_OK;
  for (int kind = 0; kind < TABLES && status == CAPILLARY_OK; kind++)
    if (wanted[kind]) status = build(&table[kind], theta, resolutions[kind], spec->features);
  return status;
}

void capillary_surrogate_free(capillary_surrogate *surrogate)
{
  for (int kind = 0; kind < TABLES; kind++) {
    free(surrogate->table[kind].rupture);
    for (int pair = 0; pair < PAIRS; pair++) free(surrogate->table[kind].pair[pair]);
  }
}
