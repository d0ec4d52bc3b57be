/* SPDX-License-Identifier: MIT */
/*
 * Let y be the distance from the axis, psi the slope angle of the meridian, s its arc length and
 * p the suction. For z = y exp(i psi) the Young-Laplace equation is linear, dz/ds = i (1 + p z),
 * so z is known in closed form along the whole meridian. Only its length along the axis, its
 * volume and its area need a quadrature.
 *
 * The equations: the curves that leave the two contact lines meet half way (two equations), span
 * the gap, and enclose the volume. Neither body is special, so swapping them changes nothing.
 */
#include "solver/meridian.h"

#include "capillary.h"

#include <complex.h>

/* The positive half of the Gauss-Legendre rule on [-1, 1]. */
static const struct {
  double node, weight;
} gauss[] = {
    {0.038772417506050816, 0.077505947978425332}, {0.11608407067525521, 0.077039818164248389},
    {0.19269758070137111, 0.076110361900626741},  {0.26815218500725369, 0.074723169057968677},
    {0.34199409082575849, 0.072886582395804478},  {0.41377920437160498, 0.070611647391287169},
    {0.4830758016861787, 0.067912045815234398},   {0.54946712509512818, 0.064804013456601486},
    {0.6125538896679803, 0.061306242492929319},   {0.67195668461417957, 0.057439769099391892},
    {0.7273182551899271, 0.053227846983937115},   {0.77830565142651942, 0.048695807635072405},
    {0.8246122308333117, 0.043870908185673324},   {0.86595950321225956, 0.038782167974472377},
    {0.90209880696887434, 0.033460195282547678},  {0.93281280827867652, 0.027937006980023528},
    {0.95791681921379168, 0.022245849194166653},  {0.9772599499837743, 0.016421058381907345},
    {0.99072623869945708, 0.010498284531151609},  {0.99823770971055925, 0.0045212770985300181}};
enum { GAUSS_PAIRS = sizeof gauss / sizeof gauss[0] };

/* Bridges stay well within these; the series in `advance_by` is exact up to TURN_MAX. */
#define TURN_MAX 3.5
#define FILLING_ANGLE_MAX 3.0

/* Keeps a trial meridian that touches the axis from dividing by zero. */
#define TINY_SQUARE 1e-60

/* x + y * I would multiply, and CMPLX is missing from some compilers. */
static double complex pair_of(double x, double y)
{
  const union {
    double part[2];
    double complex whole;
  } z = {{x, y}};
  return z.whole;
}

static double complex times_i(double complex z)
{
  return pair_of(-cimag(z), creal(z));
}

static double dot(double complex a, double complex b)
{
  return creal(a) * creal(b) + cimag(a) * cimag(b);
}

/* Over t half lengths h of arc, z becomes z * rotation + h * shift. */
typedef struct {
  double complex rotation, shift, shift_by_turn;
} advance;

/* With a = i turn t, all three follow from (exp(a) - 1 - a) / a^2. Its series has no 0 / 0 at
 * zero suction, and is faster than a sine and a cosine. */
static inline advance advance_by(double turn, double t)
{
  static const double inverse_factorial[][2] = {{2.4795962632247976e-27, 9.183689863795546e-29},
                                                {1.6117375710961184e-24, 6.4469502843844736e-26},
                                                {8.8967913924505741e-22, 3.8681701706306841e-23},
                                                {4.1103176233121648e-19, 1.9572941063391263e-20},
                                                {1.5619206968586225e-16, 8.2206352466243295e-18},
                                                {4.7794773323873853e-14, 2.8114572543455206e-15},
                                                {1.1470745597729725e-11, 7.6471637318198164e-13},
                                                {2.08767569878681e-09, 1.6059043836821613e-10},
                                                {2.7557319223985888e-07, 2.505210838544172e-08},
                                                {2.4801587301587302e-05, 2.7557319223985893e-06},
                                                {0.0013888888888888889, 0.00019841269841269841},
                                                {0.041666666666666664, 0.0083333333333333332},
                                                {0.5, 0.16666666666666666}};
  const double angle = turn * t;
  double even = 0.0;
  double odd = 0.0;
  for (size_t n = 0; n < sizeof inverse_factorial / sizeof inverse_factorial[0]; n++) {
    even = inverse_factorial[n][0] - angle * angle * even;
    odd = inverse_factorial[n][1] - angle * angle * odd;
  }
  const double complex second = pair_of(even, angle * odd);
  const double complex first = 1.0 + angle * times_i(second);
  return (advance){1.0 + angle * times_i(first), t * times_i(first), t * t * (second - first)};
}

/* A contact line, seen with its own body on the left, and the cap of the body that it wets. */
typedef struct {
  double complex z, z_by_log_arc;
  double radius, cap_height, cap_height_by_log_arc, cap_volume;
} contact_line;

static contact_line contact_line_at(const capillary_setting *setting, int body, double arc)
{
  const double phi = capillary_curvature(setting, body) * arc;
  const double sine = sin(phi);
  const double cosine = cos(phi);
  const double radius = fabs(phi) > 1e-8 ? arc * sine / phi : arc;
  const double height = radius * sine / (1.0 + cosine);
  const double opening = phi + setting->theta[body];
  const double complex tangent = pair_of(sin(opening), -cos(opening));
  return (contact_line){.z = radius * tangent,
                        .z_by_log_arc = arc * cosine * tangent + phi * radius * times_i(tangent),
                        .radius = radius,
                        .cap_height = height,
                        .cap_height_by_log_arc = arc * sine,
                        .cap_volume = CAPILLARY_PI / 6.0 * height *
                                      (3.0 * radius * radius + height * height)};
}

/* An integral over t from -1 to 1, with its derivatives. */
typedef struct {
  double value;
  double complex by_middle; /* by the real and by the imaginary part of z at t = 0 */
  double by_turn, by_half_length;
} integral;

typedef struct {
  integral span;   /* of cos psi */
  integral volume; /* of y^2 cos psi */
  double area;     /* of y */
} integrals;

/* Values at t and at -t. Nearly all of the solver's time goes here, and a vector halves it. */
typedef double mirrored __attribute__((vector_size(2 * sizeof(double))));
typedef struct {
  mirrored re, im;
} mirrored_complex;

/* Going backwards conjugates an advance. */
static mirrored_complex mirror(double complex z)
{
  return (mirrored_complex){{creal(z), creal(z)}, {cimag(z), -cimag(z)}};
}

typedef struct {
  mirrored value, by_middle_re, by_middle_im, by_turn, by_half_length;
} partial_integral;

/* The derivatives of z at a node. */
typedef struct {
  mirrored_complex by_middle, by_turn, by_half_length;
} node_slopes;

static inline void add_term(partial_integral *sum, mirrored value, mirrored by_re, mirrored by_im,
                            const node_slopes *z)
{
  sum->value += value;
  sum->by_middle_re += by_re * z->by_middle.re + by_im * z->by_middle.im;
  sum->by_middle_im += by_im * z->by_middle.re - by_re * z->by_middle.im;
  sum->by_turn += by_re * z->by_turn.re + by_im * z->by_turn.im;
  sum->by_half_length += by_re * z->by_half_length.re + by_im * z->by_half_length.im;
}

static double total(mirrored sum)
{
  return sum[0] + sum[1];
}

static integral finish(const partial_integral *sum)
{
  return (integral){total(sum->value), pair_of(total(sum->by_middle_re), total(sum->by_middle_im)),
                    total(sum->by_turn), total(sum->by_half_length)};
}

static integrals integrate(double complex middle, double turn, double half_length)
{
  /* In a loop of their own, the series' long chains of operations overlap. */
  advance steps[GAUSS_PAIRS];
  for (int pair = 0; pair < GAUSS_PAIRS; pair++) steps[pair] = advance_by(turn, gauss[pair].node);

  partial_integral span = {0}, volume = {0};
  mirrored area = {0};
  for (int pair = 0; pair < GAUSS_PAIRS; pair++) {
    const mirrored t = {gauss[pair].node, -gauss[pair].node};
    const mirrored_complex rotation = mirror(steps[pair].rotation);
    const mirrored_complex shift = mirror(steps[pair].shift);
    const mirrored_complex shift_by_turn = mirror(steps[pair].shift_by_turn);
    const mirrored rotated_re = creal(middle) * rotation.re - cimag(middle) * rotation.im;
    const mirrored rotated_im = creal(middle) * rotation.im + cimag(middle) * rotation.re;
    const node_slopes slopes = {.by_middle = rotation,
                                .by_turn = {half_length * shift_by_turn.re - t * rotated_im,
                                            half_length * shift_by_turn.im + t * rotated_re},
                                .by_half_length = shift};
    const mirrored re = rotated_re + half_length * shift.re;
    const mirrored im = rotated_im + half_length * shift.im;
    const mirrored square = re * re + im * im + TINY_SQUARE;
    const mirrored y = {sqrt(square[0]), sqrt(square[1])};
    const mirrored inverse = 1.0 / y, cosine = re * inverse, sine = im * inverse;

    const double weight = gauss[pair].weight;
    const mirrored bend = weight * sine * inverse;
    add_term(&span, weight * cosine, bend * sine, -bend * cosine, &slopes);
    add_term(&volume, weight * y * re, weight * (y + re * cosine), weight * re * sine, &slopes);
    area += weight * y;
  }
  return (integrals){finish(&span), finish(&volume), total(area)};
}

/* A small change in all that the equations depend on. */
typedef struct {
  double complex arrival[2]; /* z half way, coming from each body and seen from it */
  double cap_height, cap_volume, turn, log_half_length;
} variation;

/* What the derivatives share. */
typedef struct {
  double complex inverse_middle, mismatch;
  double half_length, needed_span, volume;
  integrals sums;
} trial;

static double vary_integral(const trial *at, const integral *sum, double complex middle,
                            const variation *change)
{
  return dot(sum->by_middle, middle) + sum->by_turn * change->turn +
         sum->by_half_length * at->half_length * change->log_half_length;
}

static void vary_equations(const trial *at, const variation *change, double *residual)
{
  const double complex middle = 0.5 * (change->arrival[0] + conj(change->arrival[1]));
  const double complex mismatch =
      (change->arrival[0] - conj(change->arrival[1]) - at->mismatch * middle) * at->inverse_middle;
  const double swept = vary_integral(at, &at->sums.volume, middle, change) +
                       at->sums.volume.value * change->log_half_length;
  residual[0] = creal(mismatch);
  residual[1] = cimag(mismatch);
  residual[2] = vary_integral(at, &at->sums.span, middle, change) +
                (at->needed_span * change->log_half_length - change->cap_height) / at->half_length;
  residual[3] = (CAPILLARY_PI * at->half_length * swept - change->cap_volume) / at->volume;
}

static void differentiate(const trial *at, const contact_line line[2], advance half,
                          capillary_equations *equations)
{
  variation by_turn = {.turn = 1.0};
  variation by_length = {.log_half_length = 1.0};
  for (int body = 0; body < 2; body++) {
    variation by_arc = {.cap_height = line[body].cap_height_by_log_arc};
    by_arc.cap_volume = CAPILLARY_PI * line[body].radius * line[body].radius * by_arc.cap_height;
    by_arc.arrival[body] = line[body].z_by_log_arc * half.rotation;
    vary_equations(at, &by_arc, equations->by_unknown[MERIDIAN_LOG_ARC1 + body]);

    variation by_theta = {0};
    by_theta.arrival[body] = times_i(line[body].z * half.rotation);
    vary_equations(at, &by_theta, equations->by_theta[body]);

    by_turn.arrival[body] = by_theta.arrival[body] + at->half_length * half.shift_by_turn;
    by_length.arrival[body] = at->half_length * half.shift;
  }
  vary_equations(at, &by_turn, equations->by_unknown[MERIDIAN_TURN]);
  vary_equations(at, &by_length, equations->by_unknown[MERIDIAN_LOG_HALF_LENGTH]);
  vary_equations(at, &(variation){.cap_height = 1.0}, equations->by_gap);
}

bool capillary_meridian_equations(const capillary_setting *setting, double gap,
                                  const capillary_meridian *meridian,
                                  capillary_equations *equations)
{
  const double turn = meridian->unknown[MERIDIAN_TURN];
  if (fabs(turn) > TURN_MAX) return false;
  const double half_length = exp(meridian->unknown[MERIDIAN_LOG_HALF_LENGTH]);
  const advance half = advance_by(turn, 1.0);

  contact_line line[2];
  double complex arrival[2];
  for (int body = 0; body < 2; body++) {
    const double arc = exp(meridian->unknown[MERIDIAN_LOG_ARC1 + body]);
    if (capillary_curvature(setting, body) * arc > FILLING_ANGLE_MAX) return false;
    line[body] = contact_line_at(setting, body, arc);
    arrival[body] = line[body].z * half.rotation + half_length * half.shift;
  }

  const double complex middle = 0.5 * (arrival[0] + conj(arrival[1]));
  trial at = {.inverse_middle = conj(middle) / (dot(middle, middle) + TINY_SQUARE),
              .half_length = half_length,
              .needed_span = gap + (line[0].cap_height + line[1].cap_height),
              .volume = setting->volume,
              .sums = integrate(middle, turn, half_length)};
  at.mismatch = (arrival[0] - conj(arrival[1])) * at.inverse_middle;
  const double volume =
      CAPILLARY_PI * half_length * at.sums.volume.value - (line[0].cap_volume + line[1].cap_volume);

  equations->residual[0] = creal(at.mismatch);
  equations->residual[1] = cimag(at.mismatch);
  equations->residual[2] = at.sums.span.value - at.needed_span / half_length;
  equations->residual[3] = volume / setting->volume - 1.0;
  equations->pressure = turn / half_length;
  equations->force =
      CAPILLARY_PI * (2.0 * creal(middle) + equations->pressure * dot(middle, middle));
  equations->area = 2.0 * CAPILLARY_PI * half_length * at.sums.area;
  differentiate(&at, line, half, equations);
  return true;
}

capillary_meridian capillary_meridian_guess(const capillary_setting *setting)
{
  /* A small bridge is a cylinder less two parabolic caps. */
  const double arc = pow(2.0 * setting->volume / CAPILLARY_PI, 0.25);
  const contact_line first = contact_line_at(setting, 0, arc);
  const contact_line second = contact_line_at(setting, 1, arc);
  const double span = first.cap_height + second.cap_height;
  const double half_bend = -0.5 * (carg(first.z) + carg(second.z));
  const double mean_slope = 0.5 * (carg(first.z) - carg(second.z));
  const double chord_per_arc = cimag(advance_by(half_bend, 1.0).shift);
  const double half_length = 0.5 * span / (cos(mean_slope) * chord_per_arc);
  return (capillary_meridian){{log(arc), log(arc), half_bend - 0.5 * span / arc, log(half_length)}};
}

void capillary_meridian_trace(const capillary_setting *setting, const capillary_meridian *meridian,
                              size_t count, double *x, double *y)
{
  const double turn = meridian->unknown[MERIDIAN_TURN];
  const double half_length = exp(meridian->unknown[MERIDIAN_LOG_HALF_LENGTH]);
  const contact_line line = contact_line_at(setting, 0, exp(meridian->unknown[MERIDIAN_LOG_ARC1]));
  for (size_t i = 0; i < count; i++) {
    /* The part of the meridian up to this point is itself a meridian. */
    const double part = (double)i / (double)(count - 1);
    const double length = part * half_length;
    const advance half = advance_by(part * turn, 1.0);
    const double complex middle = line.z * half.rotation + length * half.shift;
    x[i] = length * integrate(middle, part * turn, length).span.value - line.cap_height;
    y[i] = cabs(middle * half.rotation + length * half.shift);
  }
}
