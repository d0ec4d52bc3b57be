/* SPDX-License-Identifier: MIT */
/*
 * Evaporation in humid air: dV/dt = -J A (exp(-p / p_k) - h).
 *
 * Euler's step would overshoot the equilibrium, and oscillate, once the time step is long. So a
 * step ends at the first volume on its way where the drive changes sign.
 */
#include "liquid/kelvin.h"

#include "laws/law.h"

/* Over this factor in volume the drive is taken not to change sign twice. */
#define STRIDE 1.1

typedef struct bridge {
  const capillary_rules *rules;
  const capillary_model *model;
  double gamma, gap, radius1, radius2;
} bridge;

/* Positive for evaporation. The exponent's limit only keeps it from overflowing. */
static double drive(const capillary_rules *rules, double pressure)
{
  return exp(fmin(-pressure / rules->kelvin_pressure, 200)) - rules->humidity;
}

/* Whether the drive at this volume still has the sign of `direction`. */
static bool goes_on(const bridge *b, double volume, double direction)
{
  double pressure = 0;
  const capillary_batch batch = {.count = 1,
                                 .gamma = b->gamma,
                                 .gap = &b->gap,
                                 .volume = &volume,
                                 .radius1 = &b->radius1,
                                 .radius2 = &b->radius2,
                                 .pressure = &pressure};
  capillary_evaluate(b->model, &batch); /* the caller has evaluated this bridge: it cannot fail */
  return drive(b->rules, pressure) * direction > 0;
}

static double bisect(const bridge *b, double before, double beyond, double direction)
{
  while (fabs(beyond - before) > 1e-13 * before) {
    const double middle = (before + beyond) / 2;
    *(goes_on(b, middle, direction) ? &before : &beyond) = middle;
  }
  return before;
}

/* The first equilibrium between the two volumes, or else `to`. */
static double first_stop(const bridge *b, double from, double to)
{
  const double direction = to < from ? 1 : -1;
  while (from != to) {
    const double next = direction > 0 ? fmax(from / STRIDE, to) : fmin(from * STRIDE, to);
    if (!goes_on(b, next, direction)) return bisect(b, from, next, direction);
    from = next;
  }
  return to;
}

static bridge bridge_at(const capillary_rules *rules, const capillary_model *model,
                        const capillary_batch *batch, size_t k)
{
  const double *radius2 = batch->radius2 ? batch->radius2 : batch->radius1;
  return (bridge){rules, model, batch->gamma, batch->gap[k], batch->radius1[k], radius2[k]};
}

/* Euler's step, kept between a volume that counts as dried out and the law's largest. */
static double euler_target(const bridge *b, double volume, double loss)
{
  const double radius = capillary_mean_radius(b->radius1, b->radius2);
  const double cube = radius * radius * radius;
  const double largest = capillary_law_volume_max(b->model->spec.law, b->radius1, b->radius2);
  return fmin(fmax(volume - loss, fmin(volume, b->rules->dry * cube / 2)),
              fmax(volume, largest * cube));
}

void capillary_kelvin_depths(const capillary_rules *rules, const capillary_model *model,
                             const capillary_batch *batch, capillary_evaporation evaporation,
                             double *depths)
{
  double target[CAPILLARY_KELVIN_BLOCK], target_pressure[CAPILLARY_KELVIN_BLOCK];
  for (size_t k = 0; k < batch->count; k++) {
    const bridge b = bridge_at(rules, model, batch, k);
    const double depth = evaporation.depths ? evaporation.depths[k] : evaporation.depth;
    const double loss = depth * batch->area[k] * drive(rules, batch->pressure[k]);
    target[k] = euler_target(&b, batch->volume[k], loss);
  }
  const capillary_batch at_target = {.count = batch->count,
                                     .gamma = batch->gamma,
                                     .gap = batch->gap,
                                     .volume = target,
                                     .radius1 = batch->radius1,
                                     .radius2 = batch->radius2,
                                     .pressure = target_pressure};
  capillary_evaluate(model, &at_target);

  for (size_t k = 0; k < batch->count; k++) {
    const double volume = batch->volume[k];
    const bool is_short = target[k] * STRIDE >= volume && target[k] <= volume * STRIDE;
    if (!is_short || drive(rules, target_pressure[k]) * (volume - target[k]) < 0) {
      const bridge b = bridge_at(rules, model, batch, k);
      target[k] = first_stop(&b, volume, target[k]);
    }
    depths[k] = target[k] == volume ? 0 : (volume - target[k]) / batch->area[k];
  }
}
