/* SPDX-License-Identifier: MIT */
#include "exact_support.h"

#include "laws/law.h"

#include <stdlib.h>

static size_t read_table(const char *name, exact_row *rows, size_t count)
{
  enum { RATIO, THETA1, THETA2, VOLUME, GAP, FORCE, AREA, PRESSURE, PHI1, RUPTURE, COLUMNS };
  FILE *table = open_reference(name);
  double row[COLUMNS];
  for (; read_row(table, NULL, row, COLUMNS); count++) {
    assert_true(count < EXACT_ROWS);
    rows[count] =
        (exact_row){{row[VOLUME], row[GAP], 1, row[RATIO] > 0 ? 1 / row[RATIO] : CAPILLARY_WALL,
                     row[THETA1] * CAPILLARY_DEGREE, row[THETA2] * CAPILLARY_DEGREE, 1},
                    {row[FORCE], row[AREA], row[PRESSURE], row[PHI1], 0, row[RUPTURE]}};
    assert_int_equal(row[GAP] == 0, count % ROWS_PER_BRANCH == 0);
  }
  fclose(table);
  return count;
}

const exact_row *exact_rows(void)
{
  static exact_row rows[EXACT_ROWS];
  const size_t equal = read_table("equal_spheres.csv", rows, 0);
  assert_int_equal(read_table("unequal_bodies.csv", rows, equal), EXACT_ROWS);
  return rows;
}

capillary_bridge scaled_bridge(double volume, double contrast, double theta1, double theta2)
{
  return (capillary_bridge){.volume = volume,
                            .radius1 = 1 / (1 + contrast),
                            .radius2 = contrast < 1 ? 1 / (1 - contrast) : CAPILLARY_WALL,
                            .theta1 = theta1 * CAPILLARY_DEGREE,
                            .theta2 = theta2 * CAPILLARY_DEGREE,
                            .gamma = 1};
}

double largest_volume(double contrast)
{
  return 0.1 + 0.2 * (1 - fabs(contrast)) / (1 + fabs(contrast));
}

capillary_bridge at_gap(capillary_bridge bridge, double gap)
{
  bridge.gap = gap;
  return bridge;
}

capillary_bridge with_bodies_swapped(capillary_bridge b)
{
  return (capillary_bridge){b.volume, b.gap, b.radius2, b.radius1, b.theta2, b.theta1, b.gamma};
}

capillary_solution solved(capillary_bridge b)
{
  capillary_solution solution;
  const capillary_status status = capillary_solve(&b, &solution);
  if (status != CAPILLARY_OK)
    fail_msg("%s: volume %.17g, gap %.17g, radii %.17g %.17g, angles %.17g %.17g",
             capillary_status_text(status), b.volume, b.gap, b.radius1, b.radius2, b.theta1,
             b.theta2);
  return solution;
}

capillary_solution evaluated(const capillary_model *model, capillary_bridge b)
{
  capillary_solution s;
  const capillary_batch batch = {1,        b.gamma, &b.gap,     &b.volume,   &b.radius1, &b.radius2,
                                 &s.force, &s.area, &s.rupture, &s.pressure, &s.phi1,    &s.phi2};
  assert_int_equal(capillary_evaluate(model, &batch), CAPILLARY_OK);
  return s;
}

const capillary_model *on_isa(const capillary_model *model, capillary_isa isa)
{
  static capillary_model copy;
  copy = *model;
  copy.spec.isa = isa;
  return &copy;
}

double random_angle(uint64_t *seed)
{
  return fmin(fmax(random_uniform(seed, -8, 93), 0), 85);
}

long count_from_environment(const char *name, long otherwise)
{
  const char *text = getenv(name);
  if (!text) return otherwise;
  char *end;
  const long count = strtol(text, &end, 10);
  if (end == text || *end || count < 0) fail_msg("%s must be a whole number, not '%s'", name, text);
  return count;
}
