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

int __is_rgb(string space)
{
    return space == "rgb" || space == "RGB" || space == "linear" || space == "scene_linear";
}

// Cycles leaves a colour as it is for any other space, even one that Blender has.
color __unconverted(string space, color c)
{
    __notice(concat("there is no colour space `", space, "`, so the colour stays as it is"));
    return c;
}

color __to_rgb(string space, color c)
{
    if (__is_rgb(space)) return c;
    if (space == "hsv") return __from_hsv(c);
    if (space == "hsl") {
        float value = c[2] <= 0.5 ? c[2] * (1 + c[1]) : c[2] * (1 - c[1]) + c[1];
        return value > 0 ? __from_hsv(color(c[0], 2 * (value - c[2]) / value, value)) : color(0);
    }
    if (space == "YIQ") return __combine(c, color(1), color(0.9557, -0.2716, -1.1082), color(0.6199, -0.6469, 1.7051));
    if (space == "XYZ") return __from_xyz(c);
    if (space == "xyY") return __from_xyz(color(c[0], c[1], 1 - c[0] - c[1]) * (c[2] / c[1]));
    if (space == "sRGB") return select(c / 12.92, pow((c + 0.055) / 1.055, 2.4), max(c - 0.04045, color(0)));
    return __unconverted(space, c);
}

color __from_rgb(string space, color c)
{
    if (__is_rgb(space)) return c;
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
    return __unconverted(space, c);
}

color __color(string space, float a, float b, float c) { return __to_rgb(space, color(a, b, c)); }
color transformc(string from, string to, color c) { return __from_rgb(to, __to_rgb(from, c)); }
color transformc(string to, color c) { return __from_rgb(to, c); }

// The colours of spectra, in XYZ.
color __observer(float nanometres);
color __blackbody(float kelvin);

color wavelength_color(float nanometres) { return max(__from_xyz(__observer(nanometres)) / 2.52, color(0)); }
color blackbody(float kelvin) { return kelvin < 800 ? color(1e-6, 0, 0) : max(__from_xyz(__blackbody(kelvin)), color(0)); }
