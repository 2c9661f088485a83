// Constants, and functions of numbers. What is undefined gives 0, or the nearest value that is defined.

#define STDOSL_H
#define OSL_VERSION_MAJOR 1
#define OSL_VERSION_MINOR 14
#define OSL_VERSION_PATCH 0
#define OSL_VERSION 11400

#define M_PI 3.14159265358979
#define M_PI_2 1.57079632679490
#define M_PI_4 0.785398163397448
#define M_2_PI 0.636619772367581
#define M_2PI 6.28318530717959
#define M_4PI 12.5663706143592
#define M_2_SQRTPI 1.12837916709551
#define M_E 2.71828182845905
#define M_LN2 0.693147180559945
#define M_LN10 2.30258509299405
#define M_LOG2E 1.44269504088896
#define M_LOG10E 0.434294481903252
#define M_SQRT2 1.41421356237310
#define M_SQRT1_2 0.707106781186548
#define BUMP_FILTER_WIDTH 0.1
#define FLT_MAX 3.402823466e38

// Declares `what` for each type of triple.
#define __TRIPLES(what, name) what(normal, name) what(point, name) what(vector, name) what(color, name)

// A function of floats, taken component by component.
#define __OF_ONE(T, f) T f(T a) { return T(f(a[0]), f(a[1]), f(a[2])); }
#define __OF_TWO(T, f) T f(T a, T b) { return T(f(a[0], b[0]), f(a[1], b[1]), f(a[2], b[2])); }
#define __OF_THREE(T, f) T f(T a, T b, T c) { return T(f(a[0], b[0], c[0]), f(a[1], b[1], c[1]), f(a[2], b[2], c[2])); }
#define __AND_FLOAT(T, f) T f(T a, float b) { return f(a, T(b)); }

// Define a function for floats, and with it those for triples.
#define __ONE(f, result) float f(float x) { return result; } __TRIPLES(__OF_ONE, f)
#define __TWO(f, result) float f(float x, float y) { return result; } __TRIPLES(__OF_TWO, f) __TRIPLES(__AND_FLOAT, f)
#define __NATIVE(f) float f(float x); __TRIPLES(__OF_ONE, f)

int __lacks(string what);
void __notice(string warning);
int arraylength(__any array);
int isconstant(__any value);
void exit();

__NATIVE(abs)
__NATIVE(floor)
__NATIVE(sqrt)
__NATIVE(sin)
__NATIVE(cos)
__NATIVE(exp2)
__NATIVE(log2)
float atan2(float y, float x);
float min(float a, float b);
float max(float a, float b);
__TRIPLES(__OF_TWO, atan2)
__TRIPLES(__OF_TWO, min)
__TRIPLES(__OF_TWO, max)

int abs(int x) { return x < 0 ? -x : x; }
int fabs(int x) { return abs(x); }
int min(int a, int b) { return a < b ? a : b; }
int max(int a, int b) { return a > b ? a : b; }
int mod(int a, int b) { return a - a / b * b; }
int clamp(int x, int low, int high) { return max(min(x, high), low); }

float clamp(float x, float low, float high) { return max(min(x, high), low); }
float mix(float a, float b, float amount) { return a * (1 - amount) + b * amount; }
float select(float a, float b, float which) { return which != 0 ? b : a; }
#define __MIX_BY_FLOAT(T, f) T f(T a, T b, float amount) { return f(a, b, T(amount)); }
__TRIPLES(__OF_THREE, clamp)
__TRIPLES(__OF_THREE, mix)
__TRIPLES(__OF_THREE, select)
__TRIPLES(__MIX_BY_FLOAT, mix)
__TRIPLES(__MIX_BY_FLOAT, select)

__ONE(fabs, abs(x))
__ONE(sign, x > 0 ? 1.0 : x < 0 ? -1.0 : 0.0)
__ONE(ceil, -floor(-x))
__ONE(trunc, x < 0 ? ceil(x) : floor(x))
__ONE(round, trunc(x + (x < 0 ? -0.49999997 : 0.49999997)))
__TWO(mod, x - y * floor(x / y))
__TWO(fmod, y == 0 ? 0.0 : x - y * trunc(x / y))

__ONE(radians, x * (M_PI / 180))
__ONE(degrees, x * (180 / M_PI))
__ONE(tan, sin(x) / cos(x))
__ONE(asin, atan2(x, sqrt((1 - x) * (1 + x))))
__ONE(acos, atan2(sqrt((1 - x) * (1 + x)), x))
__ONE(atan, atan2(x, 1.0))
#define __SINCOS(T, f) void f(T x, output T sine, output T cosine) \
    { T angle = x; sine = sin(angle); cosine = cos(angle); }
__SINCOS(float, sincos)
__TRIPLES(__SINCOS, sincos)

__ONE(exp, exp2(x * M_LOG2E))
__ONE(expm1, abs(x) < 0.03 ? x + x * x * (0.5 + x / 6) : exp(x) - 1)
__ONE(log, log2(x) * M_LN2)

// A result that is whole but for rounding is made whole, so that `floor` and `int` find it.
float __snapped(float x) { return abs(x - round(x)) < 2.5e-7 * abs(x) ? round(x) : x; }

__ONE(log10, __snapped(log2(x) * (M_LN2 / M_LN10)))
__ONE(logb, floor(log2(abs(x))))
__TWO(log, __snapped(log2(x) / log2(y)))
__ONE(sinh, (exp(x) - exp(-x)) / 2)
__ONE(cosh, (exp(x) + exp(-x)) / 2)
__ONE(tanh, 1 - 2 / (exp(2 * x) + 1))
__ONE(inversesqrt, 1 / sqrt(x))
__ONE(cbrt, __snapped(sign(x) * exp2(log2(abs(x)) / 3)))

// `pow` goes by OpenImageIO's quick polynomials, as in Cycles, so that a result which is rounded falls on the same side.
float __quick_log2(float x)
{
    float exponent = floor(log2(x));
    float f = x * exp2(-exponent) - 1;
    float high = (((-0.00931049621349 * f + 0.05206469089414) * f - 0.13753123777116) * f + 0.24187369696082) * f -
                 0.34730547155299;
    float low = (0.47868480909345 * f - 0.72116591947498) * f + 1.4426898816672;
    return f * f * (f * f) * high + f * low + exponent;
}

float __quick_exp2(float x)
{
    float f = x - trunc(x);
    float series = ((1.33336498402e-3 * f + 9.810352697968e-3) * f + 5.551834031939e-2) * f + 0.2401793301105;
    return ((series * f + 0.693144857883) * f + 1) * exp2(trunc(x));
}

// A negative base has only whole powers.
float __power(float x, float y)
{
    if (isconstant(y) && y == 1) return x;
    if (isconstant(y) && y == 2) return x * x;
    if (isconstant(y) && y == 3) return x * x * x;
    if (isconstant(y) && y == 0.5) return sqrt(x);
    if (isconstant(y) && y == 1.0 / 3) return cbrt(x);
    float side = x > 0 ? 1.0 : x < 0 && y == floor(y) ? 1 - 2 * mod(y, 2.0) : 0.0;
    float size = __quick_exp2(y * __quick_log2(max(abs(x), 1e-37)));
    return y == 0 ? 1.0 : y == 1 ? x : y == 2 ? x * x : side * size;
}
__TWO(pow, __power(x, y))

float hypot(float x, float y) { return sqrt(x * x + y * y); }
float hypot(float x, float y, float z) { return sqrt(x * x + y * y + z * z); }

// Abramowitz and Stegun's formula 7.1.26.
float erf(float x)
{
    float t = 1 / (1 + 0.3275911 * abs(x));
    float series = t * (0.254829592 + t * (-0.284496736 + t * (1.421413741 + t * (-1.453152027 + t * 1.061405429))));
    return sign(x) * (1 - series * exp(-x * x));
}
float erfc(float x) { return 1 - erf(x); }

int isnan(float x) { return x != x; }
int isinf(float x) { return abs(x) > FLT_MAX; }
int isfinite(float x) { return abs(x) <= FLT_MAX; }
