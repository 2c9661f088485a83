// The curves that ivyray's patterns share. A cubic is four coefficients, constant first.

float cubic_at(float c[4], float t)
{
    return ((c[3] * t + c[2]) * t + c[1]) * t + c[0];
}

// Cuts 0..1 into three pieces on which the cubic only rises or only falls. Some may be empty.
void cubic_pieces(float c[4], output float ends[4])
{
    float discriminant = c[2] * c[2] - 3 * c[1] * c[3];
    float q = discriminant > 0 ? -(c[2] + (c[2] < 0 ? -1 : 1) * sqrt(discriminant)) : 0;
    float a = clamp(q / (3 * c[3]), 0, 1), b = clamp(c[1] / q, 0, 1);
    ends[0] = 0;
    ends[1] = min(a, b);
    ends[2] = max(a, b);
    ends[3] = 1;
}

// Whether a piece has a root, and where. The closed form fails in single precision when the leading coefficient is
// small, so this is Newton's method inside a bracket.
int cubic_root(float c[4], float from, float to, output float t)
{
    float low = from, high = to, first = cubic_at(c, from), last = cubic_at(c, to);
    if ((first > 0) == (last > 0))
        return 0;
    t = mix(low, high, first / (first - last));
    for (int round = 0; round < 24; round++) {
        float value = cubic_at(c, t);
        if ((value > 0) == (first > 0))
            low = t;
        else
            high = t;
        float move = value / ((3 * c[3] * t + 2 * c[2]) * t + c[1]);
        t -= move;
        if (t < low || t > high)
            t = (low + high) / 2;
        else if (abs(move) < 1e-5)
            break;
    }
    return 1;
}

// The distance to the nearest foot of a perpendicular on a quadratic Bezier curve, or 1e30 if there is none.
float nearest_on_curve(point start, point control, point end, point p, output float along)
{
    vector a = control - start, b = end - control - a, m = start - p;
    float slope[4] = {dot(m, a), 2 * dot(a, a) + dot(m, b), 3 * dot(a, b), dot(b, b)};
    float ends[4], t, least = 1e30;
    cubic_pieces(slope, ends);
    for (int piece = 0; piece < 3; piece++) {
        if (cubic_root(slope, ends[piece], ends[piece + 1], t)) {
            float away = length(m + (2 * a + b * t) * t);
            if (away < least) {
                least = away;
                along = t;
            }
        }
    }
    return least;
}

vector turned(vector v, float degrees_)
{
    float s, c;
    sincos(radians(degrees_), s, c);
    return vector(v[0] * c - v[1] * s, v[0] * s + v[1] * c, v[2]);
}

// The upper half of a leaf's outline is ((a t + b) t + c) t.
struct Edge {
    vector a, b, c;
};

void make_edge(float angle1, float l1, float angle2, float l2, output Edge edge)
{
    vector first = turned(vector(l1, 0, 0), angle1), second = vector(1, 0, 0) + turned(vector(-l2, 0, 0), -angle2);
    edge.a = vector(1, 0, 0) + 3 * (first - second);
    edge.b = 3 * second - 6 * first;
    edge.c = 3 * first;
}

point edge_at(Edge edge, float t)
{
    return ((edge.a * t + edge.b) * t + edge.c) * t;
}

// The point as seen from one of `count` lobes, as if that lay along X with length 1.
point in_lobe(point p, int lobe, int count, float angle, float shrink)
{
    float rank = lobe - (count - 1) / 2.0;
    return turned(p, -rank * angle) / pow(clamp(shrink, 0.1, 10), floor(abs(rank)));
}
