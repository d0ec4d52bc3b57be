/* SPDX-License-Identifier: MIT */
/* How `young_laplace` behaves in the batch call: features, symmetry, smoothness and statuses. */
#include "exact_support.h"

#include "laws/law.h"

enum { EVERYTHING = CAPILLARY_UNEQUAL_SPHERES | CAPILLARY_WALLS | CAPILLARY_SHAPE };

/* With the two angles, the rupture distance has a cusp between unequal spheres and at a wall. */
enum { ONE_ANGLE, TWO_ANGLES, TWO_ANGLES_SWAPPED, MODELS };
static const double angles[MODELS][2] = {{20, 20}, {50, 60}, {60, 50}};
static capillary_model *models[MODELS];

static capillary_model *model_with(int which, unsigned features)
{
  return make_model("young_laplace", angles[which][0], angles[which][1], features,
                    CAPILLARY_ISA_BEST);
}

static int make_models(void **state)
{
  (void)state;
  for (int which = 0; which < MODELS; which++) models[which] = model_with(which, EVERYTHING);
  return 0;
}

static int destroy_models(void **state)
{
  (void)state;
  for (int which = 0; which < MODELS; which++) capillary_model_destroy(models[which]);
  return 0;
}

static capillary_bridge bridge_for(int which, double volume, double contrast)
{
  return scaled_bridge(volume, contrast, angles[which][0], angles[which][1]);
}

/* In SI units. Some overlap, and some are past rupture. */
static capillary_bridge random_bridge(int which, double contrast, uint64_t *seed)
{
  const double volume = random_logarithmic(seed, 1e-12, largest_volume(contrast));
  const double length = random_logarithmic(seed, 1e-7, 1e-2);
  capillary_bridge b = bridge_for(which, volume * pow(length, 3), contrast);
  b.radius1 *= length;
  b.radius2 *= length;
  b.gamma = 0.072;
  return at_gap(b, random_uniform(seed, -0.3, 1.1) * evaluated(models[which], b).rupture);
}

enum { COUNT = 333 }; /* several blocks, and no multiple of any vector's width */
typedef struct arrays {
  double gap[COUNT], volume[COUNT], radius1[COUNT], radius2[COUNT];
  double force[COUNT], area[COUNT], rupture[COUNT], pressure[COUNT], phi1[COUNT], phi2[COUNT];
} arrays;

static capillary_batch batch_of(arrays *a, const capillary_bridge bridges[COUNT])
{
  for (int i = 0; i < COUNT; i++) {
    a->gap[i] = bridges[i].gap;
    a->volume[i] = bridges[i].volume;
    a->radius1[i] = bridges[i].radius1;
    a->radius2[i] = bridges[i].radius2;
  }
  return (capillary_batch){COUNT,      bridges[0].gamma, a->gap,   a->volume,
                           a->radius1, a->radius2,       a->force, a->area,
                           a->rupture, a->pressure,      a->phi1,  a->phi2};
}

static void a_bridge_is_the_same_in_any_company(void **state)
{
  (void)state;
  uint64_t seed = 7;
  capillary_bridge bridges[COUNT];
  static arrays a;
  for (int which = 0; which < MODELS; which++) {
    for (int i = 0; i < COUNT; i++)
      bridges[i] = random_bridge(which, i % 3 < 2 ? i % 3 : random_uniform(&seed, -1, 1), &seed);
    const capillary_batch batch = batch_of(&a, bridges);
    FOR_EACH_ISA (isa) {
      assert_int_equal(capillary_evaluate(on_isa(models[which], isa), &batch), CAPILLARY_OK);
      for (int i = 0; i < COUNT; i++) {
        const capillary_solution mixed = {a.force[i], a.area[i], a.pressure[i],
                                          a.phi1[i],  a.phi2[i], a.rupture[i]};
        const capillary_solution alone = evaluated(on_isa(models[which], isa), bridges[i]);
        assert_memory_equal(&mixed, &alone, sizeof alone);
        const capillary_solution widest = evaluated(models[which], bridges[i]);
        assert_relative(alone.force, widest.force, 1e-10);
        assert_relative(alone.rupture, widest.rupture, 1e-12);
      }
    }
  }
}

static void check_plain_model_agrees(int which, double contrast, unsigned features)
{
  uint64_t seed = 8;
  capillary_bridge bridges[COUNT];
  for (int i = 0; i < COUNT; i++) bridges[i] = random_bridge(which, contrast, &seed);
  static arrays full, plain;
  const capillary_batch full_batch = batch_of(&full, bridges);
  capillary_batch plain_batch = batch_of(&plain, bridges);
  plain_batch.pressure = plain_batch.phi1 = plain_batch.phi2 = NULL;
  if (contrast == 0) plain_batch.radius2 = NULL;

  capillary_model *model = model_with(which, features);
  FOR_EACH_ISA (isa) {
    assert_int_equal(capillary_evaluate(on_isa(models[which], isa), &full_batch), CAPILLARY_OK);
    assert_int_equal(capillary_evaluate(on_isa(model, isa), &plain_batch), CAPILLARY_OK);
    assert_memory_equal(plain.force, full.force, sizeof full.force);
    assert_memory_equal(plain.area, full.area, sizeof full.area);
    assert_memory_equal(plain.rupture, full.rupture, sizeof full.rupture);
  }
  capillary_model_destroy(model);
}

static void features_change_no_result(void **state)
{
  (void)state;
  check_plain_model_agrees(ONE_ANGLE, 0, 0);
  check_plain_model_agrees(ONE_ANGLE, -0.3, CAPILLARY_UNEQUAL_SPHERES);
  check_plain_model_agrees(TWO_ANGLES, 0, 0);
  check_plain_model_agrees(TWO_ANGLES, 1, CAPILLARY_WALLS);
}

static void each_output_can_be_asked_for_alone(void **state)
{
  (void)state;
  const capillary_bridge b = at_gap(bridge_for(TWO_ANGLES, 0.01, 0.3), 0.1);
  FOR_EACH_ISA (isa) {
    const capillary_model *model = on_isa(models[TWO_ANGLES], isa);
    const capillary_solution s = evaluated(model, b);
    const double expected[] = {s.force, s.area, s.rupture, s.pressure, s.phi1, s.phi2};
    for (int i = 0; i < 6; i++) {
      double value = 0, *to[6] = {NULL};
      to[i] = &value;
      const capillary_batch batch = {1,     1,     &b.gap, &b.volume, &b.radius1, &b.radius2,
                                     to[0], to[1], to[2],  to[3],     to[4],      to[5]};
      assert_int_equal(capillary_evaluate(model, &batch), CAPILLARY_OK);
      assert_true(value == expected[i]);
    }
  }
}

static void swapping_bodies_and_angles_changes_nothing(void **state)
{
  (void)state;
  const int swapped[MODELS] = {ONE_ANGLE, TWO_ANGLES_SWAPPED, TWO_ANGLES};
  uint64_t seed = 9;
  for (int i = 0; i < 600; i++) {
    const int which = i % MODELS;
    const capillary_bridge b =
        random_bridge(which, i % 5 ? random_uniform(&seed, -1, 1) : 0, &seed);
    const capillary_solution s = evaluated(models[which], b);
    const capillary_solution other = evaluated(models[swapped[which]], with_bodies_swapped(b));
    assert_relative(other.force, s.force, 1e-10);
    assert_relative(other.rupture, s.rupture, 1e-12);
    assert_relative(other.phi1, s.phi2, 1e-10);
    assert_relative(other.phi2, s.phi1, 1e-10);
  }
}

enum { ALONG_GAP, ALONG_VOLUME, ALONG_VOLUME_AT_WALL, ALONG_CONTRAST, PATHS };

static capillary_bridge on_path(int which, int path, double t)
{
  if (path == ALONG_GAP) return at_gap(bridge_for(which, 0.01, 0.5), 0.2 * t * t);
  if (path == ALONG_CONTRAST) return at_gap(bridge_for(which, 0.05, 1.999 * t - 0.9996), 0.2);
  const double volume = 1e-12 * pow(1e11, t);
  return at_gap(bridge_for(which, volume, path == ALONG_VOLUME ? 0.4 : 1), 0.5 * cbrt(volume));
}

/* A jump between cells or sheets would stand out in the second differences. */
static void has_no_jumps(void **state)
{
  (void)state;
  enum { STEPS = 20000 };
  for (int which = ONE_ANGLE; which <= TWO_ANGLES; which++)
    for (int path = 0; path < PATHS; path++) {
      capillary_solution a = {0}, b = {0};
      for (int step = 0; step <= STEPS; step++) {
        const capillary_solution c =
            evaluated(models[which], on_path(which, path, (double)step / STEPS));
        if (step >= 2) {
          assert_relative(a.force * c.force, b.force * b.force, 1e-6);
          assert_relative(a.area * c.area, b.area * b.area, 1e-6);
          assert_relative(c.rupture, b.rupture, 2e-3);
        }
        a = b;
        b = c;
      }
    }
}

static void the_three_tables_meet(void **state)
{
  (void)state;
  const double pairs[][2] = {{0, 1e-12}, {0, -1e-12}, {1, 1 - 1e-12}};
  uint64_t seed = 10;
  for (int i = 0; i < 900; i++) {
    const int which = i % MODELS;
    const double *contrast = pairs[i / MODELS % 3];
    const double volume = random_logarithmic(&seed, 1e-12, 0.03);
    const double gap = random_uniform(&seed, 0, 0.9) * cbrt(volume);
    const capillary_solution on =
        evaluated(models[which], at_gap(bridge_for(which, volume, contrast[0]), gap));
    const capillary_solution off =
        evaluated(models[which], at_gap(bridge_for(which, volume, contrast[1]), gap));
    assert_relative(off.force, on.force, 5e-4);
    assert_relative(off.rupture, on.rupture, 5e-4);
  }
}

/* Unequal spheres that touch read values of their own. */
static void contact_is_the_limit_of_small_gaps(void **state)
{
  (void)state;
  uint64_t seed = 12;
  for (int i = 0; i < 300; i++) {
    const int which = i % MODELS;
    const capillary_bridge b = random_bridge(which, random_uniform(&seed, -1, 1), &seed);
    FOR_EACH_ISA (isa) {
      const capillary_model *model = on_isa(models[which], isa);
      const capillary_solution touching = evaluated(model, at_gap(b, 0));
      const capillary_solution apart = evaluated(model, at_gap(b, 1e-20 * touching.rupture));
      assert_relative(touching.force, apart.force, 1e-12);
      assert_relative(touching.area, apart.area, 1e-12);
      assert_relative(touching.pressure, apart.pressure, 1e-10); /* it passes through zero */
      assert_relative(touching.phi1, apart.phi1, 1e-12);
      assert_relative(touching.phi2, apart.phi2, 1e-12);
    }
  }
}

static void holds_right_up_to_rupture(void **state)
{
  (void)state;
  uint64_t seed = 11;
  for (int i = 0; i < 300; i++) {
    const int which = i % MODELS;
    const capillary_bridge b =
        random_bridge(which, i % 4 < 2 ? i % 4 : random_uniform(&seed, -1, 1), &seed);
    const capillary_solution exact = solved(at_gap(b, solved(at_gap(b, 0)).rupture));
    FOR_EACH_ISA (isa) {
      const capillary_model *model = on_isa(models[which], isa);
      const double rupture = evaluated(model, b).rupture;
      const capillary_solution last = evaluated(model, at_gap(b, rupture));
      assert_relative(last.force, exact.force, 0.02);
      assert_relative(last.area, exact.area, 0.02);
      const capillary_solution past = evaluated(model, at_gap(b, nextafter(rupture, 1)));
      assert_true(past.force == 0 && past.area == 0 && past.pressure == 0 && past.phi1 == 0 &&
                  past.phi2 == 0);
      assert_true(evaluated(model, at_gap(b, HUGE_VAL)).rupture == rupture);
      assert_true(evaluated(model, at_gap(b, -rupture)).force ==
                  evaluated(model, at_gap(b, 0)).force);
    }
  }
}

static void reach_is_a_close_upper_bound(void **state)
{
  (void)state;
  for (int which = 0; which < MODELS; which++) {
    double longest = 0;
    for (int i = -199; i <= 200; i++)
      for (int decade = 0; decade <= 11; decade++) {
        const double volume = largest_volume(i / 200.0) * pow(10, -decade);
        longest =
            fmax(longest, evaluated(models[which], bridge_for(which, volume, i / 200.0)).rupture /
                              cbrt(volume));
      }
    assert_true(longest < models[which]->reach && models[which]->reach < 1.02 * longest);
  }
}

/* Kelvin's equilibrium then has one volume, and the error of the suction bounds that of it. */
static void suction_at_contact_falls_steadily_with_volume(void **state)
{
  (void)state;
  const double contrasts[] = {0, 0.5, 1};
  for (int i = 0; i < 3; i++) {
    double before = HUGE_VAL;
    for (int step = 0; step <= 5000; step++) {
      const capillary_bridge b =
          bridge_for(ONE_ANGLE, 1e-12 * pow(1e11, step / 5000.0), contrasts[i]);
      const double pressure = evaluated(models[ONE_ANGLE], b).pressure;
      assert_true(pressure < before);
      before = pressure;
      if (step % 100 == 50) assert_relative(pressure, solved(b).pressure, 2e-4);
    }
  }
}

static capillary_status status_with(const capillary_model *model, capillary_bridge odd, arrays *a)
{
  capillary_bridge bridges[COUNT];
  for (int i = 0; i < COUNT; i++) bridges[i] = i == 100 ? odd : bridge_for(ONE_ANGLE, 0.01, 0);
  capillary_batch batch = batch_of(a, bridges);
  batch.pressure = batch.phi1 = batch.phi2 = NULL;
  return capillary_evaluate(model, &batch);
}

static void bad_input_gets_its_status(void **state)
{
  (void)state;
  static arrays a;
  capillary_model *plain = model_with(ONE_ANGLE, 0);
  FOR_EACH_ISA (isa) {
    const capillary_model *model = on_isa(plain, isa);
    assert_int_equal(status_with(model, bridge_for(ONE_ANGLE, 0.01, 1), &a),
                     CAPILLARY_NOT_PREPARED);
    assert_int_equal(status_with(model, bridge_for(ONE_ANGLE, 0.01, 1e-9), &a),
                     CAPILLARY_NOT_PREPARED);

    model = on_isa(models[TWO_ANGLES], isa);
    const double volumes[][3] = {
        {0, 1e-12, 0}, {-1, 1e-12, 0.5}, {0.4, 0.3, 0}, {0.2, 0.1, 1}, {9, 0.2, -1.0 / 3}};
    for (size_t i = 0; i < sizeof volumes / sizeof *volumes; i++) {
      const double *v = volumes[i];
      assert_int_equal(status_with(model, bridge_for(TWO_ANGLES, v[0], v[2]), &a),
                       CAPILLARY_VOLUME_OUT_OF_RANGE);
      assert_relative(a.area[100], evaluated(model, bridge_for(TWO_ANGLES, v[1], v[2])).area,
                      1e-12);
      assert_true(a.area[99] == a.area[0]);
    }

    trap_floating_point_faults(false);
    const capillary_bridge bad[] = {{NAN, 0, 1, 2, 0, 0, 1},    {0.01, NAN, 1, 2, 0, 0, 1},
                                    {0.01, 0, NAN, 2, 0, 0, 1}, {0.01, 0, 1, NAN, 0, 0, 1},
                                    {0.01, 0, 0, 2, 0, 0, 1},   {0.01, 0, 1, -2, 0, 0, 1}};
    for (size_t i = 0; i < sizeof bad / sizeof *bad; i++)
      assert_int_equal(status_with(model, bad[i], &a), CAPILLARY_BAD_ARGUMENT);
    /* The ratio of these radii overflows; no index may follow it out of a table. */
    assert_int_not_equal(status_with(model, (capillary_bridge){1, 0, 1e300, 1e-300, 0, 0, 1}, &a),
                         CAPILLARY_OK);
    trap_floating_point_faults(true);
  }
  capillary_model_destroy(plain);
}

int main(void)
{
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(a_bridge_is_the_same_in_any_company),
      cmocka_unit_test(features_change_no_result),
      cmocka_unit_test(each_output_can_be_asked_for_alone),
      cmocka_unit_test(swapping_bodies_and_angles_changes_nothing),
      cmocka_unit_test(has_no_jumps),
      cmocka_unit_test(the_three_tables_meet),
      cmocka_unit_test(contact_is_the_limit_of_small_gaps),
      cmocka_unit_test(holds_right_up_to_rupture),
      cmocka_unit_test(reach_is_a_close_upper_bound),
      cmocka_unit_test(suction_at_contact_falls_steadily_with_volume),
      cmocka_unit_test(bad_input_gets_its_status),
  };
  return cmocka_run_group_tests(tests, make_models, destroy_models);
}
