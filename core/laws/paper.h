/* SPDX-License-Identifier: MIT */
/*
 * The paper's fits, split into what depends on volume and angle alone and what depends on the gap.
 * With S the gap over the rupture distance:
 *
 *   F* = contact (1 + a S) / (1 + cb S (a + S))
 *   A* = contact (a S^3 - b S^2 - c S - 0.01) / (a S^4 - d S^2 - e S - 0.01)
 */
#ifndef CAPILLARY_PAPER_H
#define CAPILLARY_PAPER_H

#define CAPILLARY_PAPER_AREA_OFFSET 0.01

typedef struct capillary_force_terms {
  double contact, a, cb;
} capillary_force_terms;

typedef struct capillary_area_terms {
  double contact, a, b, c, d, e;
} capillary_area_terms;

capillary_force_terms capillary_paper_force_terms(double volume, double theta);
capillary_area_terms capillary_paper_area_terms(double volume, double theta);

#endif
