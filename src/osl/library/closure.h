// Closures. Each takes further arguments as pairs of a name and a value, and passes over them.

closure color emission(...);
closure color transparent(...);
closure color holdout(...);
closure color background(...);
closure color debug(string name, ...);
closure color diffuse(normal n, ...);
closure color translucent(normal n, ...);
closure color oren_nayar(normal n, float sigma, ...);
closure color oren_nayar_diffuse_bsdf(normal n, color albedo, float roughness, ...);
closure color sheen(normal n, float roughness, ...);
closure color layer(closure color top, closure color base, ...);
closure color __facets(normal n, vector tangent, float x_alpha, float y_alpha, string distribution, string kind,
                       float eta, color f0, color kept);

closure color mix(closure color a, closure color b, float amount) { return a * (1 - amount) + b * amount; }
closure color mix(closure color a, closure color b, color amount) { return a * (1 - amount) + b * amount; }

closure color microfacet(string distribution, normal n, vector tangent, float x_alpha, float y_alpha, float eta,
                         int refracts, ...)
{
    if (refracts == 1) return __facets(n, tangent, x_alpha, y_alpha, distribution, "refraction", eta, 0, 1);
    if (refracts == 2) return __facets(n, tangent, x_alpha, y_alpha, distribution, "glass", eta, 0, 1);
    return __facets(n, tangent, x_alpha, y_alpha, distribution, "mirror", eta, 0, 1);
}

closure color microfacet(string distribution, normal n, float alpha, float eta, int refracts, ...)
{
    return microfacet(distribution, n, vector(0), alpha, alpha, eta, refracts);
}

closure color reflection(normal n, ...) { return microfacet("ggx", n, 0.0, 0.0, 0); }
closure color refraction(normal n, float eta, ...) { return microfacet("ggx", n, 0.0, eta, 1); }

// Cycles' own.
closure color microfacet_multi_ggx_glass(normal n, float alpha, float eta, color kept, ...)
{
    return __facets(n, vector(0), alpha, alpha, "multi_ggx", "glass", eta, 0, kept);
}

closure color microfacet_multi_ggx_aniso(normal n, vector tangent, float x_alpha, float y_alpha, color kept, ...)
{
    return __facets(n, tangent, x_alpha, y_alpha, "multi_ggx", "mirror", 1, 0, kept);
}

// A metal is a mix of Schlick's curve, and of that with a dip to black near the rim.
closure color microfacet_f82_tint(string distribution, vector n, vector tangent, float x_alpha, float y_alpha,
                                  color f0, color rim, ...)
{
    color kept = mix(f0, color(1), 1.0 / 21);
    color share = clamp(rim, color(0), color(1));
    return share * __facets(n, tangent, x_alpha, y_alpha, distribution, "schlick", 1, f0, kept) +
           (1 - share) * __facets(n, tangent, x_alpha, y_alpha, distribution, "dip", 1, f0, kept);
}

// MaterialX's.
closure color uniform_edf(color emittance, ...) { return emittance * emission(); }
closure color transparent_bsdf(...) { return transparent(); }
closure color translucent_bsdf(normal n, color albedo, ...) { return albedo * translucent(n); }
closure color sheen_bsdf(normal n, color albedo, float roughness, ...) { return albedo * sheen(n, roughness); }

float __head_on(float eta) { return pow((eta - 1) / (eta + 1), 2.0); }

closure color dielectric_bsdf(normal n, vector tangent, color reflected, color passed, float x_alpha, float y_alpha,
                              float eta, string distribution, ...)
{
    color kept = passed == color(0) ? reflected * mix(__head_on(eta), 1.0, 1.0 / 21) : passed;
    return reflected * __facets(n, tangent, x_alpha, y_alpha, distribution, "dielectric", eta, __head_on(eta), kept) +
           passed * __facets(n, tangent, x_alpha, y_alpha, distribution, "unreflected", eta, 0, kept);
}

// A negative exponent stands for the curve of a dielectric with that index. Any other is taken to be Schlick's 5.
closure color generalized_schlick_bsdf(normal n, vector tangent, color reflected, color passed, float x_alpha,
                                       float y_alpha, color f0, color f90, float exponent, string distribution, ...)
{
    float root = sqrt(clamp(dot(f0, vector(1.0 / 3)), 0.0, 0.99));
    float eta = exponent < 0 ? -exponent : (1 + root) / (1 - root);
    color kept = passed == color(0) ? reflected * mix(f0, f90, 1.0 / 21) : passed;
    color peak = max(f0, f90);
    closure color reflection;
    if (exponent < 0)
        reflection = __facets(n, tangent, x_alpha, y_alpha, distribution, "dielectric", eta, f0 / peak, kept);
    else
        reflection = __facets(n, tangent, x_alpha, y_alpha, distribution, "schlick", eta, f0 / peak, kept);
    closure color refraction = __facets(n, tangent, x_alpha, y_alpha, distribution, "unreflected", eta, 0, kept);
    return reflected * peak * reflection + passed * (1 - f0) / (1 - __head_on(eta)) * refraction;
}

// The reflectance of a conductor, by Fresnel's equations.
color __conductor(float cosine, color eta, color extinction)
{
    float sine2 = 1 - cosine * cosine;
    color real = eta * eta - extinction * extinction - sine2;
    color size = sqrt(real * real + 4 * eta * eta * extinction * extinction);
    color twice = 2 * cosine * sqrt((size + real) / 2);
    color across = (size + cosine * cosine - twice) / (size + cosine * cosine + twice);
    color even = cosine * cosine * size + sine2 * sine2;
    return across * (1 + (even - twice * sine2) / (even + twice * sine2)) / 2;
}

// The metal whose reflectance is the conductor's, both head-on and at 82 degrees.
closure color conductor_bsdf(normal n, vector tangent, float x_alpha, float y_alpha, color eta, color extinction,
                             string distribution, ...)
{
    color f0 = __conductor(1, eta, extinction);
    color rim = __conductor(1.0 / 7, eta, extinction) / mix(f0, color(1), pow(6.0 / 7, 5.0));
    return microfacet_f82_tint(distribution, n, tangent, x_alpha, y_alpha, f0, rim);
}

// A conductor's index from the colours that it shows head-on and at its edge (Gulbrandsen 2014).
void artistic_ior(color reflectivity, color edge, output color eta, output color extinction)
{
    color r = clamp(reflectivity, color(0), color(0.99));
    eta = mix((1 + sqrt(r)) / (1 - sqrt(r)), (1 - r) / (1 + r), edge);
    extinction = sqrt((r * pow(eta + 1, 2.0) - pow(eta - 1, 2.0)) / (1 - r));
}

// Those without a lobe here. Each is an error if it reaches an output that is used.
closure color phong(...);
closure color ward(...);
closure color subsurface(...);
closure color burley_diffuse_bsdf(...);
closure color subsurface_bssrdf(...);
closure color chiang_hair_bsdf(...);
closure color anisotropic_vdf(...);
closure color medium_vdf(...);
closure color diffuse_ramp(...);
closure color phong_ramp(...);
closure color diffuse_toon(...);
closure color glossy_toon(...);
closure color ashikhmin_velvet(...);
closure color ambient_occlusion(...);
closure color bssrdf(...);
closure color hair_reflection(...);
closure color hair_transmission(...);
closure color hair_chiang(...);
closure color hair_huang(...);
closure color henyey_greenstein(...);
closure color fournier_forand(...);
closure color draine(...);
closure color rayleigh(...);
closure color absorption(...);
closure color ray_portal_bsdf(...);
