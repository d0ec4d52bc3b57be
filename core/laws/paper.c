/* SPDX-License-Identifier: MIT */
/*
 * The fits of Bagheri, Roy and Poeschel, Comput. Part. Mech. 11, 2179 (2024), in the paper's
 * names. Written to be read beside it; the fast path tabulates these very functions.
 * docs/accuracy.md gives the evidence for the misprints that are corrected here.
 */
#include "laws/paper.h"

#include "capillary.h"

double capillary_paper_rupture(double volume, double theta)
{
  return (1 + theta / 2) * (pow(volume, 1.0 / 3) + pow(volume, 2.0 / 3) / 10);
}

static double contact_force(double volume, double theta)
{
  const double at_zero_angle = 2 * CAPILLARY_PI * (1 - 0.3823 * pow(volume, 0.2586));
  const double a_theta = 0.4158 * pow(volume, 0.2835) + 0.6474;
  const double b_theta = -0.2087 * pow(volume, 0.3113) + 2.267;
  /* Printed as sin(theta^b), which is up to 18% low. */
  return at_zero_angle * (1 - a_theta * pow(sin(theta), b_theta));
}

capillary_force_terms capillary_paper_force_terms(double volume, double theta)
{
  const double ln_v = log(volume);
  const double a_s = -0.3319 * pow(volume, 0.4974) + 0.6717 * pow(volume, 0.1995);
  const double b_s = 13.84 * pow(volume, -0.3909) - 12.11 * pow(volume, -0.3945);
  const double a_c = -0.007815 * ln_v * ln_v - 0.2105 * ln_v - 1.426;
  const double b_c = -1.78 * pow(volume, 0.8351) + 0.6669 * pow(volume, -0.0139);
  const double c_theta = a_c * theta * theta * theta + b_c * theta + 1;
  return (capillary_force_terms){
      .contact = contact_force(volume, theta), .a = a_s, .cb = c_theta * b_s};
}

double capillary_paper_force(double gap, double volume, double theta)
{
  const double s = gap / capillary_paper_rupture(volume, theta);
  const capillary_force_terms f = capillary_paper_force_terms(volume, theta);
  return f.contact * (1 + f.a * s) / (1 + f.cb * s * (f.a + s));
}

static double contact_area(double volume, double theta)
{
  const double ln_v = log(volume);
  const double at_zero_angle = exp(0.000734 * ln_v * ln_v + 0.771 * ln_v + 2.107);
  const double a_theta = 0.5615 * pow(volume, -0.00836) + 0.7813 * pow(volume, 0.2046);
  const double b_theta = -0.09168 * pow(volume, -0.02997) - 0.4159 * pow(volume, 0.1933);
  return at_zero_angle / (1 + a_theta * theta + b_theta * theta * theta);
}

static double e_theta(double volume, double theta)
{
  const double ln_v = log(volume);
  const double a_e =
      (((0.0000298 * ln_v + 0.00111) * ln_v + 0.01421) * ln_v + 0.05821) * ln_v + 0.2012;
  const double b_e =
      (((0.0000877 * ln_v + 0.00305) * ln_v + 0.03849) * ln_v + 0.2521) * ln_v + 0.243;
  return (a_e * theta * theta + a_e * theta - b_e) / (theta - b_e);
}

static double f_theta(double volume, double theta)
{
  const double a_f = -0.9185 * pow(volume, 0.0612) - 11.46 * pow(volume, 0.8370);
  const double b_f = 3.078 * pow(volume, 0.09386) + 12.77 * pow(volume, 0.68);
  return a_f * theta * theta + b_f * theta + 1;
}

static double g_theta(double volume, double theta)
{
  const double a_g = -0.9588 * pow(volume, 0.0607) - 7.343 * pow(volume, 0.818);
  const double b_g = 3.119 * pow(volume, 0.07801) + 7.643 * pow(volume, 0.5406);
  return a_g * theta * theta + b_g * theta + 1;
}

capillary_area_terms capillary_paper_area_terms(double volume, double theta)
{
  const double a_s = 0.00539 * pow(volume, -0.2332) + 0.00029 * pow(volume, -0.0971);
  const double b_s = 0.000057 * pow(volume, -0.5419) + 0.01318 * pow(volume, -0.2780);
  const double c_s = -0.003518 * pow(volume, 0.0237) + 0.00123 * pow(volume, -0.2918);
  const double d_s = -0.003147 * pow(volume, -0.0244) + 0.00475 * pow(volume, -0.2453);
  const double e = e_theta(volume, theta), f = f_theta(volume, theta), g = g_theta(volume, theta);
  return (capillary_area_terms){.contact = contact_area(volume, theta),
                                .a = a_s,
                                .b = e * f * (1 + theta) * b_s,
                                .c = c_s,
                                .d = f * (1 + theta) * d_s,
                                .e = e * g * a_s};
}

double capillary_paper_area(double gap, double volume, double theta)
{
  const double s = gap / capillary_paper_rupture(volume, theta);
  const capillary_area_terms t = capillary_paper_area_terms(volume, theta);
  return t.contact * (t.a * s * s * s - t.b * s * s - t.c * s - CAPILLARY_PAPER_AREA_OFFSET) /
         (t.a * s * s * s * s - t.d * s * s - t.e * s - CAPILLARY_PAPER_AREA_OFFSET);
}

double capillary_paper_contact_pressure(double volume)
{
  /* Printed with a stray logarithm. The fit is of the mean curvature, which is half the suction. */
  return 2 * (1.09 * pow(volume, -0.5076) - 2.25);
}

double capillary_paper_contact_filling_angle(double volume)
{
  /* The paper credits this fit to Lian and Seville (2016). */
  return 1.1206 * pow(volume, 0.2681);
}
