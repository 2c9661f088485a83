// Colour spaces. RGB is linear Rec. 709.

float luminance(color c) { return dot(c, vector(0.2126, 0.7152, 0.0722)); }

color __combine(color c, color first, color second, color third) { return c[0] * first + c[1] * second + c[2] * third; }

color __from_xyz(color c)
{
    return __combine(c, color(3.240970, -0.969244, 0.055630), color(-1.537383, 1.875968, -0.203977),
        color(-0.498611, 0.041555, 1.056972));
}

color __to_xyz(color c)
{
    return __combine(c, color(0.412391, 0.212639, 0.019331), color(0.357584, 0.715169, 0.119195),
        color(0.180481, 0.072192, 0.950532));
}

color __from_hsv(color c)
{
    color pure = clamp(abs(mod(c[0] + color(0, 2.0 / 3, 1.0 / 3), 1.0) * 6 - 3) - 1, color(0), color(1));
    return c[2] * (c[1] < 0.0001 ? color(1) : 1 + c[1] * (pure - 1));
}

color __to_hsv(color c)
{
    float value = max(c.r, max(c.g, c.b));
    float chroma = value - min(c.r, min(c.g, c.b));
    float saturation = value > 0 ? chroma / value : 0.0;
    float sixths = c.r >= value ? (c.g - c.b) / chroma : c.g >= value ? 2 + (c.b - c.r) / chroma : 4 + (c.r - c.g) /
        chroma;
    return color(saturation > 0 ? mod(sixths / 6, 1.0) : 0.0, saturation, value);
}

color __to_rgb(string space, color c)
{
    if (space == "rgb" || space == "RGB" || space == "linear") return c;
    if (space == "hsv") return __from_hsv(c);
    if (space == "hsl") {
        float value = c[2] <= 0.5 ? c[2] * (1 + c[1]) : c[2] * (1 - c[1]) + c[1];
        return value > 0 ? __from_hsv(color(c[0], 2 * (value - c[2]) / value, value)) : color(0);
    }
    if (space == "YIQ") return __combine(c, color(1), color(0.9557, -0.2716, -1.1082), color(0.6199, -0.6469, 1.7051));
    if (space == "XYZ") return __from_xyz(c);
    if (space == "xyY") return __from_xyz(color(c[0], c[1], 1 - c[0] - c[1]) * (c[2] / c[1]));
    if (space == "sRGB") return select(c / 12.92, pow((c + 0.055) / 1.055, 2.4), max(c - 0.04045, color(0)));
    return __lacks(concat("the colour space `", space, "`"));
}

color __from_rgb(string space, color c)
{
    if (space == "rgb" || space == "RGB" || space == "linear") return c;
    if (space == "hsv") return __to_hsv(c);
    if (space == "hsl") {
        color hsv = __to_hsv(c);
        float least = hsv[2] * (1 - hsv[1]);
        float sum = hsv[2] + least;
        return color(hsv[0], (hsv[2] - least) / (sum <= 1 ? sum : 2 - sum), sum / 2);
    }
    if (space == "YIQ") return __combine(c, color(0.299, 0.596, 0.212), color(0.587, -0.275, -0.523),
        color(0.114, -0.321, 0.311));
    if (space == "XYZ") return __to_xyz(c);
    if (space == "xyY") {
        color xyz = __to_xyz(c);
        return color(xyz[0] / dot(xyz, vector(1)), xyz[1] / dot(xyz, vector(1)), xyz[1]);
    }
    if (space == "sRGB") return select(c * 12.92, 1.055 * pow(c, 1 / 2.4) - 0.055, max(c - 0.0031308, color(0)));
    return __lacks(concat("the colour space `", space, "`"));
}

color __color(string space, float a, float b, float c) { return __to_rgb(space, color(a, b, c)); }
color transformc(string from, string to, color c) { return __from_rgb(to, __to_rgb(from, c)); }
color transformc(string to, color c) { return __from_rgb(to, c); }

float __bell(float x, float middle, float below, float above)
{
    float t = (x - middle) / (x < middle ? below : above);
    return exp(-t * t / 2);
}

// The CIE 1931 observer, by the fit of Wyman, Sloan and Shirley (2013).
color __observer(float nanometres)
{
    return color(
        1.056 * __bell(nanometres, 599.8, 37.9, 31.0) + 0.362 * __bell(nanometres, 442.0, 16.0, 26.7)
            - 0.065 * __bell(nanometres, 501.1, 20.4, 26.2),
        0.821 * __bell(nanometres, 568.8, 46.9, 40.5) + 0.286 * __bell(nanometres, 530.9, 16.3, 31.1),
        1.217 * __bell(nanometres, 437.0, 11.8, 36.0) + 0.681 * __bell(nanometres, 459.0, 26.0, 13.8));
}

color wavelength_color(float nanometres) { return max(__from_xyz(__observer(nanometres)) / 2.52, color(0)); }

// Planck's law, summed over steps of 20 nm.
color blackbody(float kelvin)
{
    color sum = 0;
    for (float micrometres = 0.39; micrometres < 0.78; micrometres += 0.02)
        sum += __observer(micrometres * 1000) * (374.183 * 20e-3 / pow(micrometres, 5.0)) /
            expm1(14388 / (micrometres * kelvin));
    return kelvin < 800 ? color(1e-6, 0, 0) : max(__from_xyz(sum * 1e6), color(0));
}
