/* SPDX-License-Identifier: MIT */
/* What a law that lacks them takes from the exact bridge: area, suction and filling angles. */
#include "laws/borrowed.h"

/* Bridges at a time, so that their scaled twins fit on the stack. */
enum { BLOCK = 16 * CAPILLARY_BATCH_STEP };

extern const capillary_law_record capillary_law_young_laplace;

capillary_status capillary_borrow_prepare(const capillary_model_spec *spec, capillary_model **exact)
{
  const double theta = capillary_mean_angle(spec);
  const capillary_model_spec equal_spheres = {.law = &capillary_law_young_laplace.law,
                                              .theta1 = theta,
                                              .theta2 = theta,
                                              .features = spec->features & CAPILLARY_SHAPE,
                                              .isa = spec->isa};
  return capillary_model_create(&equal_spheres, exact);
}

/* Each bridge's twin: the exact bridge of its V* between spheres of radius 1, with gamma 1. */
typedef struct twins {
  double scale[BLOCK]; /* R of the bridge itself */
  double gap[BLOCK], volume[BLOCK], radius[BLOCK];
  double rupture[BLOCK], area[BLOCK], pressure[BLOCK], phi[BLOCK];
} twins;

static double second_radius(const capillary_batch *block, size_t i)
{
  return block->radius2 ? block->radius2[i] : block->radius1[i];
}

static bool is_ruptured(const capillary_batch *block, size_t i)
{
  return block->gap[i] > block->rupture[i];
}

static void make_twins(const capillary_law *law, const capillary_batch *block, twins *twin)
{
  for (size_t i = 0; i < block->count; i++) {
    const double radius = capillary_mean_radius(block->radius1[i], second_radius(block, i));
    double volume = block->volume[i] / (radius * radius * radius);
    if (volume < law->volume_min) volume = law->volume_min;
    if (volume > law->volume_max) volume = law->volume_max;
    twin->scale[i] = radius;
    twin->volume[i] = volume;
    twin->radius[i] = 1;
    twin->gap[i] = 0;
  }
}

static capillary_status evaluate_twins(const capillary_model *exact, const capillary_batch *block,
                                       twins *twin)
{
  capillary_batch scaled = {.count = block->count,
                            .gamma = 1,
                            .gap = twin->gap,
                            .volume = twin->volume,
                            .radius1 = twin->radius,
                            .rupture = twin->rupture};
  const capillary_status status = capillary_evaluate(exact, &scaled);
  if (status != CAPILLARY_OK) return status;

  /* The fraction comes first: it is at most 1, so no twin ruptures by rounding. */
  for (size_t i = 0; i < block->count; i++)
    if (block->gap[i] > 0 && !is_ruptured(block, i))
      twin->gap[i] = block->gap[i] / block->rupture[i] * twin->rupture[i];

  scaled.rupture = NULL;
  scaled.area = block->area ? twin->area : NULL;
  scaled.pressure = block->pressure ? twin->pressure : NULL;
  scaled.phi1 = block->phi1 || block->phi2 ? twin->phi : NULL;
  return capillary_evaluate(exact, &scaled);
}

/* The angle at which the twin's contact circle lies on a body; 0 on a wall. */
static double filling_angle(const twins *twin, size_t i, double body_radius)
{
  if (body_radius == twin->scale[i]) return twin->phi[i];
  const double sine = twin->scale[i] * sin(twin->phi[i]) / body_radius;
  return sine < 1 ? asin(sine) : CAPILLARY_PI / 2;
}

static void scale_back(const twins *twin, const capillary_batch *block)
{
  for (size_t i = 0; i < block->count; i++) {
    const bool gone = is_ruptured(block, i);
    const double radius = twin->scale[i];
    if (block->area) block->area[i] = gone ? 0 : twin->area[i] * radius * radius;
    if (block->pressure) block->pressure[i] = gone ? 0 : twin->pressure[i] * block->gamma / radius;
    if (block->phi1) block->phi1[i] = gone ? 0 : filling_angle(twin, i, block->radius1[i]);
    if (block->phi2) block->phi2[i] = gone ? 0 : filling_angle(twin, i, second_radius(block, i));
  }
}

capillary_status capillary_borrow(const capillary_model *exact, const capillary_law *law,
                                  const capillary_batch *batch)
{
  if (!batch->area && !batch->pressure && !batch->phi1 && !batch->phi2) return CAPILLARY_OK;
  for (size_t start = 0; start < batch->count; start += BLOCK) {
    const capillary_batch block = capillary_batch_part(batch, start, BLOCK);
    twins twin;
    make_twins(law, &block, &twin);
    const capillary_status status = evaluate_twins(exact, &block, &twin);
    if (status != CAPILLARY_OK) return status;
    scale_back(&twin, &block);
  }
  return CAPILLARY_OK;
}

capillary_status capillary_evaluate_borrowing(const capillary_model *model,
                                              const capillary_borrower *borrower,
                                              const capillary_batch *batch)
{
  capillary_status status = CAPILLARY_OK;
  for (size_t start = 0; start < batch->count; start += BLOCK) {
    double rupture[BLOCK]; /* borrowing needs it, and the caller may have no array for it */
    capillary_batch block = capillary_batch_part(batch, start, BLOCK);
    if (!block.rupture) block.rupture = rupture;
    status = capillary_worse_status(status, borrower->evaluate_own(model, &block));
    if (status == CAPILLARY_BAD_ARGUMENT) break;
    if (borrower->has_own_area) block.area = NULL;
    status =
        capillary_worse_status(status, capillary_borrow(borrower->exact, model->spec.law, &block));
  }
  return status;
}
