/* SPDX-License-Identifier: MIT */
/*
 * Times the batch call for force and area, every bridge with its own volume and gap, beside the
 * scalar transcription and beside a loop that only moves the same arrays. The contenders take
 * turns, and each turn prints a line: contender, instruction set, nanoseconds a bridge.
 */
#include "capillary.h"

#include <stdio.h>
#include <stdlib.h>
#include <time.h>

enum { BRIDGES = 4096, ROUNDS = 15, MOST_CONTENDERS = 128 };
#define THETA (20 * CAPILLARY_DEGREE)
#define TURN_SECONDS 0.01

typedef struct contender {
  char name[64];
  const char *isa;
  void (*run)(const struct contender *);
  capillary_model *model;
  bool unequal, suction;
  double *gap, *volume, *radius1, *radius2, *force, *area, *pressure;
} contender;

static void run_scalar(const contender *c)
{
  for (int k = 0; k < BRIDGES; k++) {
    const double r = c->radius1[k], gap = c->gap[k] / r, volume = c->volume[k] / (r * r * r);
    c->force[k] = r * capillary_paper_force(gap, volume, THETA);
    c->area[k] = r * r * capillary_paper_area(gap, volume, THETA);
  }
}

static void run_limit(const contender *c)
{
  for (int k = 0; k < BRIDGES; k++) {
    c->force[k] = c->gap[k] + c->radius1[k];
    c->area[k] = c->volume[k] + c->radius1[k];
  }
}

static capillary_batch batch_of(const contender *c)
{
  return (capillary_batch){.count = BRIDGES,
                           .gamma = 1,
                           .gap = c->gap,
                           .volume = c->volume,
                           .radius1 = c->radius1,
                           .radius2 = c->unequal ? c->radius2 : NULL,
                           .force = c->force,
                           .area = c->area,
                           .pressure = c->suction ? c->pressure : NULL};
}

static void check(capillary_status status, const contender *c)
{
  if (status == CAPILLARY_OK) return;
  fprintf(stderr, "%s: %s\n", c->name, capillary_status_text(status));
  exit(EXIT_FAILURE);
}

static void run_batch(const contender *c)
{
  const capillary_batch batch = batch_of(c);
  check(capillary_evaluate(c->model, &batch), c);
}

/* Volumes are spread evenly in their logarithm over the paper's range, gaps up to rupture. */
static void make_bridges(contender *c, double smallest_volume)
{
  double *arrays = calloc(7 * (size_t)BRIDGES, sizeof *arrays);
  check(arrays ? CAPILLARY_OK : CAPILLARY_NO_MEMORY, c);
  double **columns[] = {&c->gap,   &c->volume, &c->radius1, &c->radius2,
                        &c->force, &c->area,   &c->pressure};
  for (int k = 0; k < 7; k++) *columns[k] = arrays + (size_t)k * BRIDGES;
  srand48(1);
  for (int k = 0; k < BRIDGES; k++) {
    c->radius1[k] = 1 + 2 * drand48();
    c->radius2[k] = c->unequal ? 1 + 2 * drand48() : c->radius1[k];
    const double r = capillary_mean_radius(c->radius1[k], c->radius2[k]);
    const double scaled = smallest_volume * pow(0.1 / smallest_volume, drand48());
    c->volume[k] = scaled * r * r * r;
    c->gap[k] = 0.95 * drand48() * r * capillary_paper_rupture(scaled, THETA);
  }
}

static contender law_contender(const capillary_law *law, capillary_isa isa, unsigned features)
{
  static const char *const labels[] = {"", " (unequal)", " (suction)", " (unequal; suction)"};
  contender c = {.isa = capillary_isa_name(isa),
                 .run = run_batch,
                 .unequal = features & CAPILLARY_UNEQUAL_SPHERES,
                 .suction = features & CAPILLARY_SHAPE};
  snprintf(c.name, sizeof c.name, "%s%s", law->name, labels[c.unequal + 2 * c.suction]);
  const capillary_model_spec spec = {law, THETA, THETA, features, isa};
  check(capillary_model_create(&spec, &c.model), &c);
  make_bridges(&c, fmax(law->volume_min, 1e-6));
  return c;
}

static int list_contenders(contender *all)
{
  all[0] = (contender){.name = "scalar transcription", .isa = "portable", .run = run_scalar};
  all[1] = (contender){.name = "read and write only", .isa = "portable", .run = run_limit};
  int count = 2;
  for (int k = 0; k < count; k++) make_bridges(&all[k], 1e-6);
  for (size_t index = 0; capillary_law_at(index); index++) {
    const capillary_law *law = capillary_law_at(index);
    static const unsigned features[] = {0, CAPILLARY_UNEQUAL_SPHERES, CAPILLARY_SHAPE,
                                        CAPILLARY_UNEQUAL_SPHERES | CAPILLARY_SHAPE};
    /* The classic laws pay for these as `bagheri` does. */
    const int variants = index < 2 ? 4 : 1;
    for (int variant = 0; variant < variants; variant++)
      for (capillary_isa isa = CAPILLARY_ISA_PORTABLE; isa <= CAPILLARY_ISA_AVX512; isa++)
        if (capillary_isa_available(isa) && count < MOST_CONTENDERS)
          all[count++] = law_contender(law, isa, features[variant]);
  }
  return count;
}

static double processor_seconds(void)
{
  struct timespec now;
  clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
  return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

static double nanoseconds_a_bridge(const contender *c)
{
  c->run(c); /* brings its tables back into the caches */
  for (long calls = 1;; calls *= 2) {
    const double start = processor_seconds();
    for (long call = 0; call < calls; call++) c->run(c);
    const double seconds = processor_seconds() - start;
    if (seconds >= TURN_SECONDS / 2) return 1e9 * seconds / (double)(calls * BRIDGES);
  }
}

int main(void)
{
  static contender all[MOST_CONTENDERS];
  const int count = list_contenders(all);
  for (int round = 0; round < ROUNDS; round++)
    for (int k = 0; k < count; k++)
      printf("%s,%s,%.4f\n", all[k].name, all[k].isa, nanoseconds_a_bridge(&all[k]));
  for (int k = 0; k < count; k++) {
    capillary_model_destroy(all[k].model);
    free(all[k].gap);
  }
  return 0;
}
