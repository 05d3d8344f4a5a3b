/* The four schemes as scalar C: xoshiro256+ and ziggurats of 256 layers. */
#include <math.h>
#include <stdint.h>

typedef struct { double x0, threshold, r, K, lam, f, sigma, dt; } Cell;
typedef struct { uint64_t a, b, c, d; } Generator;

static double normal_edge[257], exponential_edge[257];

static inline uint64_t next(Generator *g) {
    uint64_t result = g->a + g->d, shifted = g->b << 17;
    g->c ^= g->a, g->d ^= g->b, g->b ^= g->c, g->a ^= g->d, g->c ^= shifted;
    g->d = g->d << 45 | g->d >> 19;
    return result;
}

static inline double uniform(Generator *g) { return (int64_t)(next(g) >> 11) * 0x1p-53; }

__attribute__((constructor)) static void build_layers(void) {
    double *n = normal_edge, *e = exponential_edge;
    const double normal_area = 0.00492867323399, exponential_area = 0.003949659822581557;
    n[1] = 3.654152885361009, n[0] = normal_area * exp(n[1] * n[1] / 2);
    e[1] = 7.69711747013105, e[0] = exponential_area * exp(e[1]);
    for (int i = 1; i < 255; i++) {
        n[i + 1] = sqrt(-2 * log(normal_area / n[i] + exp(-n[i] * n[i] / 2)));
        e[i + 1] = -log(exponential_area / e[i] + exp(-e[i]));
    }
}

static inline double exponential(Generator *g) {
    for (const double *edge = exponential_edge;;) {
        uint64_t bits = next(g), i = bits >> 3 & 255;
        double x = (int64_t)(bits >> 11) * 0x1p-53 * edge[i];
        if (x < edge[i + 1]) return x;
        if (i == 0) return edge[1] - log(1 - uniform(g));
        double low = exp(-edge[i]), high = exp(-edge[i + 1]);
        if (low + uniform(g) * (high - low) < exp(-x)) return x;
    }
}

static inline double normal(Generator *g) {
    for (const double *edge = normal_edge;;) {
        uint64_t bits = next(g), i = bits >> 3 & 255;
        double x = ((int64_t)bits >> 11) * 0x1p-52 * edge[i], beyond;
        if (fabs(x) < edge[i + 1]) return x;
        if (i == 0) {
            do beyond = exponential(g) / edge[1];
            while (2 * exponential(g) < beyond * beyond);
            return copysign(edge[1] + beyond, x);
        }
        double low = exp(-edge[i] * edge[i] / 2), high = exp(-edge[i + 1] * edge[i + 1] / 2);
        if (low + uniform(g) * (high - low) < exp(-x * x / 2)) return x;
    }
}

static inline double lrc_jumps_trial(Generator *g, Cell p) {
    double u = 1 / p.x0, t = 0;
    while (u < 1 / p.threshold) {
        double wait = exponential(g) / p.lam;
        u = (1 / p.K + (u - 1 / p.K) * expf(-p.r * wait)) / p.f, t += wait;
    }
    return t;
}

static inline double les_splitting_trial(Generator *g, Cell p) {
    double variance = p.sigma * p.sigma * p.dt, c = p.r * p.dt / (2 * p.K);
    double reach = exp(-sqrt(11.1 * variance)) / p.threshold, u = 1 / p.x0;
    for (double t = p.dt / 2;; t += p.dt) {
        double before = u;
        u = (u + c) * expf(variance / 2 - p.r * p.dt + sqrt(variance) * normal(g)) + c;
        if (fmax(u, before) > reach &&
            logf(before * p.threshold) * logf(u * p.threshold) < variance / 2 * exponential(g))
            return t;
    }
}

static inline double bernoulli_euler_trial(Generator *g, Cell p) {
    long steps = 0;
    for (double x = p.x0; x > p.threshold; steps++)
        x *= uniform(g) < p.lam * p.dt ? p.f : 1 + p.r * p.dt - p.r * p.dt / p.K * x;
    return steps * p.dt;
}

static inline double stepped_les(Generator *g, Cell p, double correction) {
    long steps = 0;
    double scale = p.sigma * sqrt(p.dt), base = 1 + p.r * p.dt - correction * scale * scale;
    for (double x = p.x0; x > p.threshold; steps++) {
        double noise = scale * normal(g);
        x *= base + noise * (1 + correction * noise) - p.r * p.dt / p.K * x;
    }
    return steps * p.dt;
}

static inline double milstein_trial(Generator *g, Cell p) { return stepped_les(g, p, 0.5); }

/* Only to measure the bias of the scheme that diffrax and sdeint run. */
static inline double euler_maruyama_trial(Generator *g, Cell p) { return stepped_les(g, p, 0); }

#define EXPORT(rule)                                                                  \
    void rule(const Cell *cell, long trials, double *times) {                         \
        Generator g = {0x9E3779B97F4A7C15, 0xBF58476D1CE4E5B9, 0x94D049BB133111EB, 1}; \
        Cell p = *cell;                                                               \
        for (long i = 0; i < trials; i++) times[i] = rule##_trial(&g, p);             \
    }

EXPORT(lrc_jumps)
EXPORT(les_splitting)
EXPORT(bernoulli_euler)
EXPORT(milstein)
EXPORT(euler_maruyama)
