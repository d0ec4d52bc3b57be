/* SPDX-License-Identifier: MIT */
/* The paper's fits: the scalar transcription, and the batch call on every instruction set. */
#include "support.h"

enum { THETA, VOLUME, GAP, FORCE, AREA, RUPTURE, COLUMNS };

typedef struct result {
  double force, area, rupture;
  capillary_status status;
} result;

static result evaluate_one(const capillary_model *model, double gap, double volume, double radius1,
                           double radius2)
{
  result r;
  const capillary_batch batch = {1,        1,       &gap,       &volume, &radius1, &radius2,
                                 &r.force, &r.area, &r.rupture, NULL,    NULL,     NULL};
  r.status = capillary_evaluate(model, &batch);
  return r;
}

static void both_paths_match_the_reference(void **state)
{
  (void)state;
  FILE *table = open_reference("paper_fits.csv");
  double row[COLUMNS];
  int rows = 0;
  for (; read_row(table, NULL, row, COLUMNS); rows++) {
    const double theta = row[THETA] * CAPILLARY_DEGREE;
    assert_relative(capillary_paper_force(row[GAP], row[VOLUME], theta), row[FORCE], 1e-9);
    assert_relative(capillary_paper_area(row[GAP], row[VOLUME], theta), row[AREA], 1e-9);
    assert_relative(capillary_paper_rupture(row[VOLUME], theta), row[RUPTURE], 1e-9);
    FOR_EACH_ISA (isa) {
      capillary_model *model = make_model("bagheri", row[THETA], row[THETA], 0, isa);
      const result fast = evaluate_one(model, row[GAP], row[VOLUME], 1, 1);
      assert_int_equal(fast.status, CAPILLARY_OK);
      assert_relative(fast.force, row[FORCE], 1e-9);
      assert_relative(fast.area, row[AREA], 1e-9);
      assert_relative(fast.rupture, row[RUPTURE], 1e-9);
      capillary_model_destroy(model);
    }
  }
  fclose(table);
  assert_int_equal(rows, 360);
}

static void check_random_batch(capillary_isa isa, double degrees, bool unequal, uint64_t *seed)
{
  enum { COUNT = 3003 }; /* no multiple of any vector's width */
  static double gap[COUNT], volume[COUNT], radius1[COUNT], radius2[COUNT], mean[COUNT];
  static double force[COUNT], area[COUNT];
  const double theta = degrees * CAPILLARY_DEGREE, gamma = 0.072;
  for (int i = 0; i < COUNT; i++) {
    radius1[i] = random_logarithmic(seed, 1e-6, 1e-3);
    radius2[i] = unequal ? random_logarithmic(seed, 1e-6, 1e-3) : radius1[i];
    mean[i] = 2 * radius1[i] * radius2[i] / (radius1[i] + radius2[i]);
    const double scaled = random_logarithmic(seed, 1e-6, 0.1);
    volume[i] = scaled * pow(mean[i], 3);
    gap[i] = random_uniform(seed, 0, 1) * capillary_paper_rupture(scaled, theta) * mean[i];
  }
  capillary_model *model = make_model("bagheri", degrees, degrees, CAPILLARY_UNEQUAL_SPHERES, isa);
  const capillary_batch batch = {COUNT, gamma, gap,  volume, radius1, unequal ? radius2 : NULL,
                                 force, area,  NULL, NULL,   NULL,    NULL};
  assert_int_equal(capillary_evaluate(model, &batch), CAPILLARY_OK);
  for (int i = 0; i < COUNT; i++) {
    const double r = mean[i], g = gap[i] / r, v = volume[i] / pow(r, 3);
    assert_relative(force[i], gamma * r * capillary_paper_force(g, v, theta), 1e-9);
    assert_relative(area[i], r * r * capillary_paper_area(g, v, theta), 1e-9);
  }
  capillary_model_destroy(model);
}

static void batches_match_the_scalar_fits_everywhere(void **state)
{
  (void)state;
  uint64_t seed = 1;
  FOR_EACH_ISA (isa)
    for (int degrees = 0; degrees <= 50; degrees += 5)
      check_random_batch(isa, degrees, degrees % 2, &seed);
}

static void overlap_is_contact_and_rupture_is_nothing(void **state)
{
  (void)state;
  FOR_EACH_ISA (isa) {
    capillary_model *model = make_model("bagheri", 20, 20, 0, isa);
    const result touching = evaluate_one(model, 0, 0.01, 1, 1);
    assert_relative(evaluate_one(model, -0.3, 0.01, 1, 1).force, touching.force, 0);
    assert_true(evaluate_one(model, touching.rupture, 0.01, 1, 1).force > 0);
    const result broken = evaluate_one(model, touching.rupture * (1 + 1e-12), 0.01, 1, 1);
    assert_true(broken.status == CAPILLARY_OK && broken.force == 0 && broken.area == 0);
    assert_true(evaluate_one(model, 1e300, 0.01, 1, 1).force == 0);
    capillary_model_destroy(model);
  }
}

static void walls_and_two_angles_reduce_to_equal_spheres(void **state)
{
  (void)state;
  const double mean_angle = acos((1 + cos(40 * CAPILLARY_DEGREE)) / 2);
  capillary_model *model = make_model("bagheri", 0, 40, CAPILLARY_WALLS, CAPILLARY_ISA_BEST);
  assert_relative(evaluate_one(model, 0.1, 0.08, 1, CAPILLARY_WALL).force,
                  2 * capillary_paper_force(0.05, 0.01, mean_angle), 1e-9);
  capillary_model_destroy(model);
}

static void bad_input_gets_its_status(void **state)
{
  (void)state;
  trap_floating_point_faults(false);
  FOR_EACH_ISA (isa) {
    capillary_model *model = make_model("bagheri", 0, 0, 0, isa);
    const result large = evaluate_one(model, 0, 0.5, 1, 1), small = evaluate_one(model, 0, 0, 1, 1);
    assert_int_equal(large.status, CAPILLARY_VOLUME_OUT_OF_RANGE);
    assert_int_equal(small.status, CAPILLARY_VOLUME_OUT_OF_RANGE);
    assert_relative(large.force, capillary_paper_force(0, 0.1, 0), 1e-9);
    assert_relative(small.area, capillary_paper_area(0, 1e-6, 0), 1e-9);
    assert_int_equal(evaluate_one(model, NAN, 0.01, 1, 1).status, CAPILLARY_BAD_ARGUMENT);
    assert_int_equal(evaluate_one(model, 0, NAN, 1, 1).status, CAPILLARY_BAD_ARGUMENT);
    assert_int_equal(evaluate_one(model, 0, 0.01, 0, 1).status, CAPILLARY_BAD_ARGUMENT);
    assert_int_equal(evaluate_one(model, 0, 0.01, 1, -1).status, CAPILLARY_BAD_ARGUMENT);
    capillary_model_destroy(model);
  }
  trap_floating_point_faults(true);

  const capillary_model_spec steep = {.law = capillary_law_find("bagheri"), .theta2 = 0.9};
  capillary_model *model;
  assert_int_equal(capillary_model_create(&steep, &model), CAPILLARY_ANGLE_OUT_OF_RANGE);
  assert_null(model);
}

/* The fits are rough, so this pins down their form: the misprinted suction has the wrong sign. */
static void contact_fits_are_near_the_exact_bridge(void **state)
{
  (void)state;
  enum { ANGLE = 1, EXACT_VOLUME = 3, EXACT_GAP, PRESSURE = 7, FILLING_ANGLE, EXACT_COLUMNS };
  FILE *table = open_reference("equal_spheres.csv");
  double row[EXACT_COLUMNS];
  int rows = 0;
  while (read_row(table, NULL, row, EXACT_COLUMNS)) {
    const double volume = row[EXACT_VOLUME];
    if (row[ANGLE] != 0 || row[EXACT_GAP] != 0 || volume < 1e-6 || volume > 0.01) continue;
    assert_relative(capillary_paper_contact_pressure(volume), row[PRESSURE], 0.12);
    assert_relative(capillary_paper_contact_filling_angle(volume), row[FILLING_ANGLE], 0.05);
    rows++;
  }
  fclose(table);
  assert_true(rows >= 3);
}

int main(void)
{
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(both_paths_match_the_reference),
      cmocka_unit_test(batches_match_the_scalar_fits_everywhere),
      cmocka_unit_test(overlap_is_contact_and_rupture_is_nothing),
      cmocka_unit_test(walls_and_two_angles_reduce_to_equal_spheres),
      cmocka_unit_test(bad_input_gets_its_status),
      cmocka_unit_test(contact_fits_are_near_the_exact_bridge),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
