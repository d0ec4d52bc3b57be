/* SPDX-License-Identifier: MIT */
/* The solver against what is known of the exact bridge, and its statuses. */
#include "exact_support.h"

static void matches_the_reference_tables(void **state)
{
  (void)state;
  const exact_row *rows = exact_rows();
  for (int i = 0; i < EXACT_ROWS; i++) {
    const capillary_solution s = solved(rows[i].bridge), expected = rows[i].solution;
    assert_relative(s.force, expected.force, 1e-6);
    assert_relative(s.area, expected.area, 1e-6);
    assert_relative(s.pressure, expected.pressure, 1e-6);
    assert_relative(s.phi1, expected.phi1, 1e-6);
    assert_relative(s.rupture, expected.rupture, 1e-4);
  }
}

static void small_bridges_rupture_as_between_plates(void **state)
{
  (void)state;
  const double limits[][3] = {{0, 1.0035, 1e-4}, {30, 1.2297, 1e-4}, {50, 1.380, 5e-4}};
  for (int i = 0; i < 3; i++) {
    const double theta = limits[i][0];
    assert_relative(solved(scaled_bridge(1e-12, 0, theta, theta)).rupture / 1e-4, limits[i][1],
                    limits[i][2]);
  }
  /* The limit at 90 degrees is a cylinder's, and is approached quadratically. */
  const double at80 = solved(scaled_bridge(1e-12, 0, 80, 80)).rupture / 1e-4;
  const double at85 = solved(scaled_bridge(1e-12, 0, 85, 85)).rupture / 1e-4;
  assert_relative((4 * at85 - at80) / 3, cbrt(CAPILLARY_PI), 2e-4);
}

static void rupture_has_a_cusp_at_symmetry_but_no_jump(void **state)
{
  (void)state;
  const double symmetric = solved(scaled_bridge(1e-4, 0, 60, 60)).rupture;
  assert_relative(1 - solved(scaled_bridge(1e-4, 0, 60, 61)).rupture / symmetric, 0.036, 0.1);

  /* Includes the angles at which the fold and the lopsided mode change places. */
  for (int step = 0; step <= 68; step++) {
    const double theta = step < 51 ? 27 + 0.1 * step : 5.0 * (step - 51);
    const double rupture = solved(scaled_bridge(1e-3, 0, theta, theta)).rupture;
    assert_relative(solved(scaled_bridge(1e-3, 1e-9, theta, theta)).rupture, rupture, 1e-6);
    assert_relative(solved(scaled_bridge(1e-3, 0, theta, fabs(theta - 1e-8))).rupture, rupture,
                    1e-6);
  }
}

enum { SAMPLES = 200 };
enum { AREA, SUCTION_DEFICIT, FILLING_ANGLE };

/* Where on a branch of equal spheres a quantity is least, as a fraction of the rupture distance. */
static double place_of_minimum(int quantity, double volume, double theta)
{
  const capillary_bridge bridge = scaled_bridge(volume, 0, theta, theta);
  const double rupture = solved(bridge).rupture;
  double least = HUGE_VAL, place = 0;
  for (int i = 0; i <= SAMPLES; i++) {
    const double fraction = pow((double)i / SAMPLES, 2);
    const capillary_solution s = solved(at_gap(bridge, fraction * rupture));
    const double value = quantity == AREA            ? s.area
                         : quantity == FILLING_ANGLE ? s.phi1
                                                     : -s.pressure;
    if (value < least) {
      least = value;
      place = fraction;
    }
  }
  return place;
}

static void assert_between(double value, double low, double high)
{
  if (!(value > low && value < high)) fail_msg("%g is not between %g and %g", value, low, high);
}

static void reproduces_the_findings_of_the_paper(void **state)
{
  (void)state;
  assert_between(place_of_minimum(AREA, 1e-4, 0), 0, 0.2);
  assert_between(place_of_minimum(AREA, 1e-2, 20), 0, 0.2);
  assert_true(solved(scaled_bridge(0.1, 0, 42, 42)).pressure > 0);
  assert_true(solved(scaled_bridge(0.1, 0, 45, 45)).pressure < 0);
  assert_between(place_of_minimum(SUCTION_DEFICIT, 0.1, 0), 0, 0.2);
  assert_between(place_of_minimum(FILLING_ANGLE, 1e-2, 0), 0.3, 0.9);
  assert_true(solved(scaled_bridge(0.1, 0, 80, 80)).force < 0);
}

static void results_are_in_the_callers_units(void **state)
{
  (void)state;
  const double length = 3e-5, gamma = 0.072;
  const capillary_bridge unit = at_gap(scaled_bridge(0.01, -0.4, 20, 50), 0.1);
  const capillary_bridge si = {unit.volume * pow(length, 3),
                               unit.gap * length,
                               unit.radius1 * length,
                               unit.radius2 * length,
                               unit.theta1,
                               unit.theta2,
                               gamma};
  const capillary_solution a = solved(unit), b = solved(si);
  assert_relative(b.force, a.force * gamma * length, 1e-10);
  assert_relative(b.area, a.area * length * length, 1e-10);
  assert_relative(b.pressure, a.pressure * gamma / length, 1e-10);
  assert_relative(b.phi2, a.phi2, 1e-10);
  assert_relative(b.rupture, a.rupture * length, 1e-8);
}

static double cap_volume(double height, double base_radius)
{
  return CAPILLARY_PI * height * (3 * base_radius * base_radius + height * height) / 6;
}

static void check_profile(capillary_bridge bridge)
{
  enum { POINTS = 2001, LAST = POINTS - 1 };
  static double x[POINTS], y[POINTS];
  bridge.gap = 0.8 * solved(bridge).rupture;
  const capillary_solution s = solved(bridge);
  assert_int_equal(capillary_solve_profile(&bridge, POINTS, x, y), CAPILLARY_OK);

  assert_relative(y[0], bridge.radius1 * sin(s.phi1), 1e-9);
  assert_relative(x[0], -bridge.radius1 * 2 * pow(sin(s.phi1 / 2), 2), 1e-9);
  assert_relative(x[LAST], bridge.gap + y[LAST] * tan(s.phi2 / 2), 1e-7);
  if (isfinite(bridge.radius2)) assert_relative(y[LAST], bridge.radius2 * sin(s.phi2), 1e-9);
  assert_true(fabs(atan2(x[1] - x[0], y[0] - y[1]) - s.phi1 - bridge.theta1) < 5e-3);
  assert_true(fabs(atan2(x[LAST] - x[LAST - 1], y[LAST] - y[LAST - 1]) - s.phi2 - bridge.theta2) <
              5e-3);

  /* As a stack of cones. */
  double volume = -cap_volume(-x[0], y[0]) - cap_volume(x[LAST] - bridge.gap, y[LAST]), area = 0;
  for (int i = 0; i < LAST; i++) {
    const double step = hypot(x[i + 1] - x[i], y[i + 1] - y[i]);
    assert_relative(step, hypot(x[1] - x[0], y[1] - y[0]), 1e-4);
    volume += CAPILLARY_PI / 3 * (x[i + 1] - x[i]) *
              (y[i] * y[i] + y[i] * y[i + 1] + y[i + 1] * y[i + 1]);
    area += CAPILLARY_PI * step * (y[i] + y[i + 1]);
  }
  assert_relative(volume, bridge.volume, 1e-5);
  assert_relative(area, s.area, 1e-5);
}

static void profiles_join_the_bodies_and_hold_the_volume(void **state)
{
  (void)state;
  check_profile(scaled_bridge(1e-12, 0, 0, 0));
  check_profile(scaled_bridge(0.3, 0, 85, 85));
  check_profile(scaled_bridge(0.1, 1, 85, 0));
  check_profile(scaled_bridge(0.1, 1, 0, 85));
  check_profile((capillary_bridge){1e-14, 0, 3e-4, 1e-4, 0.2, 0.7, 0.072});
}

static capillary_status status_of(capillary_bridge bridge)
{
  capillary_solution solution;
  double x[2], y[2];
  const capillary_status status = capillary_solve(&bridge, &solution);
  assert_int_equal(capillary_solve_profile(&bridge, 2, x, y), status);
  if (status != CAPILLARY_OK)
    assert_true(solution.force == 0 && solution.area == 0 && solution.pressure == 0 &&
                solution.phi1 == 0 && solution.phi2 == 0);
  return status;
}

static void overlap_is_contact_and_rupture_is_a_status(void **state)
{
  (void)state;
  const capillary_bridge bridge = {1e-14, 0, 3e-4, 1e-4, 0.2, 0.7, 0.072};
  const capillary_solution contact = solved(bridge);
  assert_true(solved(at_gap(bridge, -1e-5)).force == contact.force);
  assert_int_equal(status_of(at_gap(bridge, contact.rupture)), CAPILLARY_OK);
  assert_int_equal(status_of(at_gap(bridge, nextafter(contact.rupture, 1))), CAPILLARY_RUPTURED);

  const capillary_bridge far = at_gap(bridge, HUGE_VAL);
  capillary_solution broken;
  assert_int_equal(capillary_solve(&far, &broken), CAPILLARY_RUPTURED);
  assert_true(broken.rupture == contact.rupture);
}

static void bad_input_gets_its_status(void **state)
{
  (void)state;
  const double volumes[] = {-1, 0, 1e-320, 0.99e-12, 0.301, 1e308, HUGE_VAL};
  for (size_t i = 0; i < sizeof volumes / sizeof *volumes; i++)
    assert_int_equal(status_of(scaled_bridge(volumes[i], 0, 0, 0)), CAPILLARY_VOLUME_OUT_OF_RANGE);
  assert_int_equal(status_of(scaled_bridge(0.101, 1, 0, 0)), CAPILLARY_VOLUME_OUT_OF_RANGE);
  assert_int_equal(status_of((capillary_bridge){1, 0, 1e-200, 1e200, 0, 0, 1}),
                   CAPILLARY_VOLUME_OUT_OF_RANGE);
  assert_int_equal(status_of(scaled_bridge(0.01, 0, -0.1, 0)), CAPILLARY_ANGLE_OUT_OF_RANGE);
  assert_int_equal(status_of(scaled_bridge(0.01, 0, 0, 85.1)), CAPILLARY_ANGLE_OUT_OF_RANGE);

  const capillary_bridge bad[] = {{NAN, 0, 1, 1, 0, 0, 1},
                                  {0.01, NAN, 1, 1, 0, 0, 1},
                                  {0.01, 0, NAN, 1, 0, 0, 1},
                                  {0.01, 0, 1, NAN, 0, 0, 1},
                                  {0.01, 0, 1, 1, NAN, 0, 1},
                                  {0.01, 0, 1, 1, 0, NAN, 1},
                                  {0.01, 0, 1, 1, 0, 0, NAN},
                                  {0.01, 0, 0, 1, 0, 0, 1},
                                  {0.01, 0, 1, -1, 0, 0, 1},
                                  {0.01, 0, 1, 1, 0, 0, -1},
                                  {0.01, 0, CAPILLARY_WALL, 1, 0, 0, 1}};
  for (size_t i = 0; i < sizeof bad / sizeof *bad; i++)
    assert_int_equal(status_of(bad[i]), CAPILLARY_BAD_ARGUMENT);

  const capillary_bridge good = scaled_bridge(0.01, 0, 0, 0);
  capillary_solution solution;
  double x[2], y[2];
  assert_int_equal(capillary_solve(NULL, &solution), CAPILLARY_BAD_ARGUMENT);
  assert_int_equal(capillary_solve(&good, NULL), CAPILLARY_BAD_ARGUMENT);
  assert_int_equal(capillary_solve_profile(&good, 1, x, y), CAPILLARY_BAD_ARGUMENT);
  assert_int_equal(capillary_solve_profile(&good, 2, x, NULL), CAPILLARY_BAD_ARGUMENT);
}

int main(void)
{
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(matches_the_reference_tables),
      cmocka_unit_test(small_bridges_rupture_as_between_plates),
      cmocka_unit_test(rupture_has_a_cusp_at_symmetry_but_no_jump),
      cmocka_unit_test(reproduces_the_findings_of_the_paper),
      cmocka_unit_test(results_are_in_the_callers_units),
      cmocka_unit_test(profiles_join_the_bodies_and_hold_the_volume),
      cmocka_unit_test(overlap_is_contact_and_rupture_is_a_status),
      cmocka_unit_test(bad_input_gets_its_status),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
