// Vectors, matrices and spaces. Vectors are rows, so a matrix stands to their right.

float dot(vector a, vector b);
vector cross(vector a, vector b) { return vector(a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x); }
float length(vector a) { return sqrt(dot(a, a)); }
float distance(point a, point b) { return length(a - b); }
vector normalize(vector a) { return a * (1 / length(a)); }
normal normalize(normal a) { return normalize(vector(a)); }

// From `p` to the line segment between the other two.
float distance(point start, point end, point p)
{
    vector along = end - start;
    return distance(start + along * clamp(dot(p - start, along) / dot(along, along), 0.0, 1.0), p);
}

vector faceforward(vector n, vector incoming, vector reference) { return dot(incoming, reference) > 0 ? -n : n; }
vector faceforward(vector n, vector incoming) { return faceforward(n, incoming, Ng); }
vector reflect(vector incoming, vector n) { return incoming - 2 * dot(n, incoming) * n; }

vector refract(vector incoming, vector n, float eta)
{
    float cosine = dot(incoming, n);
    float square = 1 - eta * eta * (1 - cosine * cosine);
    return square < 0 ? vector(0) : eta * incoming - (eta * cosine + sqrt(square)) * n;
}

void fresnel(vector incoming, normal n, float eta, output float reflected, output float passed, output vector mirrored,
    output vector refracted)
{
    float c = abs(dot(incoming, n));
    float g = sqrt(1 / (eta * eta) - 1 + c * c);
    float across = (g - c) / (g + c);
    float along = (c * (g + c) - 1) / (c * (g - c) + 1);
    reflected = g > 0 ? across * across * (1 + along * along) / 2 : 1.0;
    passed = (1 - reflected) * eta * eta;
    mirrored = reflect(incoming, n);
    refracted = refract(incoming, n, eta);
}

void fresnel(vector incoming, normal n, float eta, output float reflected, output float passed)
{
    vector mirrored, refracted;
    fresnel(incoming, n, eta, reflected, passed, mirrored, refracted);
}

// By Rodrigues' formula.
point rotate(point p, float angle, point start, point end)
{
    vector axis = normalize(end - start);
    vector arm = p - start;
    return start + arm * cos(angle) + cross(axis, arm) * sin(angle) + axis * (dot(axis, arm) * (1 - cos(angle)));
}
point rotate(point p, float angle, vector axis) { return rotate(p, angle, point(0), point(axis)); }

#define __ENTRIES(result) matrix m; for (int i = 0; i < 4; i++) for (int j = 0; j < 4; j++) m[i][j] = result; return m;

matrix transpose(matrix a) { __ENTRIES(a[j][i]) }
matrix __operator__mul__(matrix a, float b) { __ENTRIES(a[i][j] * b) }
matrix __operator__mul__(float a, matrix b) { return b * a; }
matrix __operator__div__(matrix a, float b) { return a * (1 / b); }
matrix __operator__mul__(matrix a, matrix b)
{
    __ENTRIES(a[i][0] * b[0][j] + a[i][1] * b[1][j] + a[i][2] * b[2][j] + a[i][3] * b[3][j])
}

float __cofactor(matrix a, int row, int column)
{
    vector rest[3];
    for (int i = 0; i < 3; i++)
        rest[i] = vector(a[i + (i >= row)][column < 1], a[i + (i >= row)][1 + (column < 2)],
            a[i + (i >= row)][2 + (column < 3)]);
    return dot(rest[0], cross(rest[1], rest[2])) * ((row + column) % 2 ? -1.0 : 1.0);
}

float determinant(matrix a)
{
    return a[0][3] * __cofactor(a, 0, 3) + a[1][3] * __cofactor(a, 1, 3) + a[2][3] * __cofactor(a, 2, 3) +
        a[3][3] * __cofactor(a, 3, 3);
}

// A matrix that has no inverse gives the identity.
matrix __inverse(matrix a)
{
    float size = determinant(a);
    __ENTRIES(size == 0 ? float(i == j) : __cofactor(a, j, i) / size)
}
matrix __operator__div__(float a, matrix b) { return a * __inverse(b); }
matrix __operator__div__(matrix a, matrix b) { return a * __inverse(b); }

vector transform(matrix m, vector a)
{
    return a.x * vector(m[0][0], m[0][1], m[0][2]) + a.y * vector(m[1][0], m[1][1], m[1][2]) +
        a.z * vector(m[2][0], m[2][1], m[2][2]);
}
normal transform(matrix m, normal a) { return transform(transpose(__inverse(m)), vector(a)); }
point transform(matrix m, point a)
{
    float w = dot(a, vector(m[0][3], m[1][3], m[2][3])) + m[3][3];
    return (transform(m, vector(a)) + vector(m[3][0], m[3][1], m[3][2])) / w;
}

// From a named space to the world, and back.
matrix __from_space(string name);
matrix __into_space(string name);
int __has_space(string name);

matrix __matrix(string from, string to) { return from == to ? matrix(1) : __from_space(from) * __into_space(to); }
matrix __matrix(string from, float scale) { return scale * __from_space(from); }
matrix __matrix(string from, float a, float b, float c, float d, float e, float f, float g, float h,
    float i, float j, float k, float l, float m, float n, float o, float p)
{
    return __from_space(from) * matrix(a, b, c, d, e, f, g, h, i, j, k, l, m, n, o, p);
}

int getmatrix(string from, string to, output matrix m)
{
    int exists = __has_space(from) && __has_space(to);
    m = exists ? matrix(from, to) : matrix(1);
    return exists;
}

int getmatrix(string from, output matrix m) { return getmatrix(from, "common", m); }

#define __IN_SPACES(T, constructor) \
    T transform(string from, string to, T a) { return transform(matrix(from, to), a); } \
    T transform(string to, T a) { return transform("common", to, a); } \
    T constructor(string from, float x, float y, float z) { return transform(from, "common", T(x, y, z)); }
__IN_SPACES(normal, __normal)
__IN_SPACES(vector, __vector)
__IN_SPACES(point, __point)

// Derivatives, from one pixel to the next.
#define __DERIVATIVES(T) T Dx(T a); T Dy(T a); T Dz(T a) { return 0; }
__DERIVATIVES(point)
__DERIVATIVES(normal)
__DERIVATIVES(float)
__DERIVATIVES(color)
__DERIVATIVES(vector)

float filterwidth(float a) { return hypot(Dx(a), Dy(a)); }
vector filterwidth(vector a) { return vector(filterwidth(a.x), filterwidth(a.y), filterwidth(a.z)); }
vector calculatenormal(point p) { return cross(Dx(p), Dy(p)); }
float area(point p) { return length(calculatenormal(p)); }
