// Closures.

closure color emission();
closure color transparent();
closure color holdout();
closure color background();
closure color debug(string name);
closure color diffuse(normal n, ...);
closure color translucent(normal n, ...);
closure color oren_nayar(normal n, float sigma, ...);
closure color sheen(normal n, float roughness);
closure color microfacet(string distribution, normal n, vector tangent, float x_alpha, float y_alpha, float eta,
    int refracts, ...);

closure color mix(closure color a, closure color b, float amount) { return a * (1 - amount) + b * amount; }
closure color mix(closure color a, closure color b, color amount) { return a * (1 - amount) + b * amount; }

closure color microfacet(string distribution, normal n, float alpha, float eta, int refracts)
{
    return microfacet(distribution, n, vector(0), alpha, alpha, eta, refracts);
}
closure color reflection(normal n) { return microfacet("ggx", n, 0.0, 0.0, 0); }
closure color reflection(normal n, float eta) { return reflection(n); }
closure color refraction(normal n, float eta) { return microfacet("ggx", n, 0.0, eta, 1); }

// MaterialX's names for the same.
closure color uniform_edf(color emittance) { return emittance * emission(); }
closure color transparent_bsdf() { return transparent(); }
closure color translucent_bsdf(normal n, color albedo) { return albedo * translucent(n); }
closure color oren_nayar_diffuse_bsdf(normal n, color albedo, float roughness, ...)
{
    return albedo * oren_nayar(n, roughness);
}

// Those without a lobe here. Each is an error if it reaches an output that is used.
closure color phong(...);
closure color ward(...);
closure color subsurface(...);
closure color burley_diffuse_bsdf(...);
closure color dielectric_bsdf(...);
closure color conductor_bsdf(...);
closure color generalized_schlick_bsdf(...);
closure color subsurface_bssrdf(...);
closure color sheen_bsdf(...);
closure color chiang_hair_bsdf(...);
closure color anisotropic_vdf(...);
closure color medium_vdf(...);
closure color layer(...);
closure color diffuse_ramp(...);
closure color phong_ramp(...);
closure color diffuse_toon(...);
closure color glossy_toon(...);
closure color ashikhmin_velvet(...);
closure color ambient_occlusion(...);
closure color microfacet_f82_tint(...);
closure color microfacet_multi_ggx_glass(...);
closure color microfacet_multi_ggx_aniso(...);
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
