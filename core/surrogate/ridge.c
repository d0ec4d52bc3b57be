/* SPDX-License-Identifier: MIT */
/*
 * On one side of the ridge a rupturing bridge retreats to the wetter body, on the other to the
 * larger one. The ridge is found by bisecting between the two.
 */
#include "surrogate/ridge.h"

#include "solver/branch.h"
#include "surrogate/spline.h"

/* Closer angles put the ridge so near to contrast 0 that the difference cannot be seen. */
#define MISMATCH_MIN 1e-7

enum { BISECTIONS = 22 };

capillary_setting capillary_setting_of(const double theta[2], double size, double contrast)
{
  const double root = size / (SIZE_AT_EQUAL + SIZE_PER_CONTRAST * fabs(contrast));
  return (capillary_setting){pow(root, 12), contrast, {theta[0], theta[1]}};
}

typedef struct point {
  double size, log_contrast;
} point;

typedef struct search {
  const double *theta;
  bool failed;
} search;

static bool is_beyond_ridge(search *s, point at)
{
  const capillary_setting setting = capillary_setting_of(s->theta, at.size, exp(at.log_contrast));
  capillary_branch branch;
  if (!capillary_branch_follow(&setting, &branch)) s->failed = true;
  const double *slope = capillary_branch_end(&branch)->slope;
  return slope[MERIDIAN_LOG_ARC1] < slope[MERIDIAN_LOG_ARC2];
}

/* Ends at one of the two points if the ridge does not pass between them. */
static point bisect(search *s, point within, point beyond)
{
  point middle = within;
  for (int i = 0; i < BISECTIONS; i++) {
    middle =
        (point){(within.size + beyond.size) / 2, (within.log_contrast + beyond.log_contrast) / 2};
    *(is_beyond_ridge(s, middle) ? &beyond : &within) = middle;
  }
  return middle;
}

bool capillary_ridge_find_entry(const double theta[2], capillary_ridge *ridge)
{
  *ridge = (capillary_ridge){.exists = theta[1] - theta[0] > MISMATCH_MIN, .entry = SIZE_LOWEST};
  search s = {.theta = theta};
  if (ridge->exists) ridge->entry = bisect(&s, (point){SIZE_LOWEST, 0}, (point){1, 0}).size;
  return !s.failed;
}

bool capillary_ridge_trace(const double theta[2], capillary_ridge *ridge)
{
  if (!ridge->exists) return true;
  ridge->middle = (ridge->entry + SIZE_HIGHEST) / 2;
  ridge->per_width = 2 / (SIZE_HIGHEST - ridge->entry);

  /* The mismatch that a contrast cancels is about contrast * V^(1/3), so that product is fitted. */
  search s = {.theta = theta};
  const double log_least = log(0.05 * (theta[1] - theta[0]));
  double node[RIDGE_TERMS];
  for (int i = 0; i < RIDGE_TERMS; i++) {
    node[i] = -cos(CAPILLARY_PI * i / (RIDGE_TERMS - 1));
    const double size = ridge->middle + node[i] / ridge->per_width;
    const point found = bisect(&s, (point){size, log_least}, (point){size, 0});
    ridge->power[i] = exp(found.log_contrast) * pow(size, 4);
  }
  capillary_polynomial_through(node, ridge->power, RIDGE_TERMS);
  return !s.failed;
}

double capillary_ridge_contrast(const capillary_ridge *ridge, double size)
{
  if (!ridge->exists) return 0;
  const double x = (size - ridge->middle) * ridge->per_width;
  double product = 0;
  for (int i = RIDGE_TERMS - 1; i >= 0; i--) product = product * x + ridge->power[i];
  return fmin(fmax(product / pow(size, 4), 0), 1);
}
