// Steps, noises and splines.

float step(float edge, float x) { return x < edge ? 0.0 : 1.0; }
float linearstep(float low, float high, float x)
{
    return low == high ? step(low, x) : (clamp(x, low, high) - low) / (high - low);
}

float smoothstep(float low, float high, float x)
{
    float t = (x - low) / (high - low);
    float eased = t * t * (3 - 2 * t);
    return x < low ? 0.0 : x >= high ? 1.0 : eased;
}

// A linear step whose corners are rounded by parabolas, `reach` to each side.
float smooth_linearstep(float low, float high, float x, float reach)
{
    float ramp(float t, float r) { return t <= -r ? 0.0 : t >= r ? t : (t + r) * (t + r) / (4 * r); }
    float t = (x - low) / (high - low);
    float r = reach / (high - low);
    return low == high ? step(low, x) : ramp(t, r) - ramp(t - 1, r);
}

#define __OF_FOUR(T, f) T f(T a, T b, T c, T d) \
    { return T(f(a[0], b[0], c[0], d[0]), f(a[1], b[1], c[1], d[1]), f(a[2], b[2], c[2], d[2])); }
__TRIPLES(__OF_TWO, step)
__TRIPLES(__OF_THREE, linearstep)
__TRIPLES(__OF_THREE, smoothstep)
__TRIPLES(__OF_FOUR, smooth_linearstep)

// A step that is averaged over a pixel.
float aastep(float edge, float x, float edge_width, float width)
{
    float reach = (abs(edge_width) + abs(width)) / 2;
    return x <= edge - reach ? 0.0 : linearstep(edge - reach, edge + reach, x);
}
float aastep(float edge, float x, float width) { return aastep(edge, x, filterwidth(edge), width); }
float aastep(float edge, float x) { return aastep(edge, x, filterwidth(x)); }

#define __NOISES(T, unused) \
    T noise(string name, float x, ...); \
    T noise(string name, float x, float y, ...); \
    T noise(string name, point p, ...); \
    T noise(string name, point p, float t, ...); \
    T pnoise(string name, float x, float period, ...); \
    T pnoise(string name, float x, float y, float x_period, float y_period, ...); \
    T pnoise(string name, point p, point period, ...); \
    T pnoise(string name, point p, float t, point period, float t_period, ...); \
    __NAMED(T, noise, "uperlin") \
    __NAMED(T, snoise, "perlin") \
    __NAMED(T, cellnoise, "cell") \
    __NAMED(T, hashnoise, "hash") \
    __PERIODIC(T, pnoise, "uperlin") \
    __PERIODIC(T, psnoise, "perlin")

#define __NAMED(T, f, name) \
    T f(float x) { return noise(name, x); } \
    T f(float x, float y) { return noise(name, x, y); } \
    T f(point p) { return noise(name, p); } \
    T f(point p, float t) { return noise(name, p, t); }

#define __PERIODIC(T, f, name) \
    T f(float x, float period) { return pnoise(name, x, period); } \
    T f(float x, float y, float x_period, float y_period) { return pnoise(name, x, y, x_period, y_period); } \
    T f(point p, point period) { return pnoise(name, p, period); } \
    T f(point p, float t, point period, float t_period) { return pnoise(name, p, t, period, t_period); }

__NOISES(float, )
__NOISES(color, )
__NOISES(vector, )

int hash(int n);
int hash(float x);
int hash(float x, float y);
int hash(point p);
int hash(point p, float t);
int hash(string text) { return __lacks("`hash` of a string"); }

// The weights of four knots, `t` of the way along their segment. An unknown basis is linear.
void __spline_weights(string basis, float t, output float w[4])
{
    float s = 1 - t;
    float catmull_rom[4] = { -t * s * s / 2, s + t * s * (1 - 1.5 * t), t + t * s * (1 - 1.5 * s), -t * t * s / 2 };
    float bezier[4] = { s * s * s, 3 * s * s * t, 3 * s * t * t, t * t * t };
    float bspline[4] = { s * s * s / 6, (t / 2 - 1) * t * t + 2.0 / 3, (s / 2 - 1) * s * s + 2.0 / 3, t * t * t / 6 };
    float hermite[4] = { s * s * (1 + 2 * t), t * s * s, t * t * (1 + 2 * s), -t * t * s };
    float constant[4] = { 0, 1, 0, 0 };
    float linear[4] = { 0, s, t, 0 };
    w = basis == "catmull-rom" ? catmull_rom : basis == "bezier" ? bezier : basis == "bspline" ? bspline
        : basis == "hermite" ? hermite : basis == "constant" ? constant : linear;
}

int __spline_stride(string basis) { return basis == "bezier" ? 3 : basis == "hermite" ? 2 : 1; }

#define __SPLINES(T, f) \
    T f(string basis, float x, int count, T knots[]) \
    { \
        float segments = (count - 4) / __spline_stride(basis) + 1; \
        float along = clamp(x, 0.0, 1.0) * segments; \
        float segment = max(min(floor(along), segments - 1), 0.0); \
        int first = int(segment) * __spline_stride(basis); \
        float w[4]; \
        __spline_weights(basis, along - segment, w); \
        return knots[first] * w[0] + knots[first + 1] * w[1] + knots[first + 2] * w[2] + knots[first + 3] * w[3]; \
    } \
    T f(string basis, float x, T knots[]) { return f(basis, x, arraylength(knots), knots); }
__SPLINES(float, spline)
__TRIPLES(__SPLINES, spline)

// Beyond the knots at its ends, the answer is that end. Otherwise the first segment that spans `y` is bisected.
float splineinverse(string basis, float y, int count, float knots[])
{
    int stride = __spline_stride(basis);
    float rise = knots[1] < knots[count - 2] ? 1.0 : -1.0;
    if (rise * (y - knots[stride == 1]) <= 0) return 0;
    if (rise * (y - knots[count - 1 - (stride == 1)]) >= 0) return 1;

    int segments = (count - 4) / stride + 1;
    float low, high, at_low, at_high;
    for (int segment = 0; segment < segments; segment++) {
        low = float(segment) / segments;
        high = float(segment + 1) / segments;
        at_low = spline(basis, low, count, knots);
        at_high = spline(basis, high, count, knots);
        if (y >= min(at_low, at_high) && y <= max(at_low, at_high)) break;
    }
    float direction = at_low < at_high ? 1.0 : -1.0;
    float x = (low + high) / 2;
    for (float reach = (high - low) / 4; reach > 1e-7; reach /= 2)
        x += sign(y - spline(basis, x, count, knots)) * direction * reach;
    return x;
}
float splineinverse(string basis, float y, float knots[]) { return splineinverse(basis, y, arraylength(knots), knots); }
