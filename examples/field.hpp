// A periodic Gaussian field on an n x n lattice, seen with unit noise. Its posterior precision at the wave
// numbers (a, b) is 5 + m2 - 2 cos a - 2 cos b, so a Fourier transform gives the exact answer.
struct Field {
  int n;
  mc::Number m2;
  mc::Column y;
  mc::Vector phi;
  mc::Derived average, first, mean_square;

  explicit Field(mc::Builder& b)
      : n(b.integer("n")),
        m2(b.number("m2")),
        y(b.column("y", n * n)),
        phi(b.latent([&] { return b.vector("phi", n * n); })),
        average(b.derived("average")),
        first(b.derived("first")),
        mean_square(b.derived("mean_square")) {}

  template <class At>
  MC_FN void density(At& at) const {
    at.rows(n * n, [&](int site) {
      const int i = site / n;
      const int j = site % n;
      const auto here = at(phi, site);
      const auto right = at(phi, i * n + (j + 1) % n);
      const auto below = at(phi, (i + 1) % n * n + j);
      at.prior(-0.5 * (mc::square(here - right) + mc::square(here - below) + m2 * mc::square(here)));
      at.likelihood(mc::normal(y[site], here, 1));
    });
    at.report(average, mc::sum(at(phi)) / (n * n));
    at.report(first, at(phi, 0));
    at.report(mean_square, mc::dot(at(phi), at(phi)) / (n * n));
  }
};
