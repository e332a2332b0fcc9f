// SPDX-License-Identifier: GPL-2.0-only
#include "sources/readers.h"
#include "sources/table.h"

#include <complex>
#include <stdexcept>

namespace peridem::mesh {
namespace {

  // The standard defines sph_legendre no further.
  constexpr int MAX_DEGREE = 127;

  /// a_nm is at n (n + 1) + m.
  struct Series {
    int degree = 0;
    std::vector<std::optional<std::complex<double>>> terms;
  };

  Series read_series(const Table &table)
  {
    if (table.columns() < 4) table.fail(0, "expected four columns: n, m, Re(a) and Im(a)");
    Series series;
    for (std::size_t row = 0; row < table.rows(); ++row) {
      const double n = table.at(row, 0), m = table.at(row, 1);
      if (n != std::floor(n) || m != std::floor(m) || std::abs(m) > n || n > MAX_DEGREE)
        table.fail(row, "n and m must be whole, with |m| <= n <= " + std::to_string(MAX_DEGREE));
      series.degree = std::max(series.degree, static_cast<int>(n));
      series.terms.resize((series.degree + 1) * (series.degree + 1));
      auto &term = series.terms[static_cast<std::size_t>(n * (n + 1) + m)];
      if (term) table.fail(row, "this n and m come twice");
      term.emplace(table.at(row, 2), table.at(row, 3));
    }
    for (int n = 0; n <= series.degree; ++n)
      for (int m = n; m >= -n; --m)
        if (!series.terms[n * (n + 1) + m])
          table.fail(table.rows() - 1,
                     "the coefficient n = " + std::to_string(n) + ", m = " + std::to_string(m) +
                         " is missing" + (n == series.degree ? "; the file is truncated" : ""));
    return series;
  }

  /// The c_m for which the radius on one parallel is Re(sum over m >= 0 of c_m exp(i m phi)).
  std::vector<std::complex<double>> fourier_series(const Series &series, double theta)
  {
    std::vector<std::complex<double>> sums(series.degree + 1);
    for (int n = 0; n <= series.degree; ++n)
      for (int m = 0; m <= n; ++m) {
        // Y_n,-m = (-1)^m conj(Y_nm)
        const double mirror = m == 0 ? 0 : m % 2 ? -1 : 1;
        sums[m] += std::sph_legendre(n, m, theta) *
            (*series.terms[n * (n + 1) + m] + mirror * std::conj(*series.terms[n * (n + 1) - m]));
      }
    return sums;
  }

}    // namespace

Surface parse_harmonics(const std::string &bytes)
{
  const Series series = read_series(Table(bytes));
  // Six facets to the shortest wave. With 72 bands, the facets of a sphere lose 0.08 % of it.
  const int bands = std::max(72, 3 * series.degree), meridians = 2 * bands;

  Surface surface;
  for (int i = 0; i <= bands; ++i) {
    const double theta = PI * i / bands;
    const auto sums = fourier_series(series, theta);
    for (int j = 0; j < meridians; ++j) {
      // A pole's copies must be equal, to be merged.
      const double phi = i == 0 || i == bands ? 0 : 2 * PI * j / meridians;
      const std::complex<double> turn = std::polar(1.0, phi);
      std::complex<double> sum;
      for (auto term = sums.rbegin(); term != sums.rend(); ++term) sum = sum * turn + *term;
      if (!(sum.real() > 0))
        throw std::runtime_error("the harmonics give a radius that is not positive");
      surface.vertices.push_back(
          sum.real() *
          Vec3(std::sin(theta) * turn.real(), std::sin(theta) * turn.imag(), std::cos(theta)));
      const std::int64_t here = i * meridians + j, east = i * meridians + (j + 1) % meridians;
      if (i == bands) continue;
      surface.faces.push_back({here, here + meridians, east + meridians});
      surface.faces.push_back({here, east + meridians, east});
    }
  }
  return surface;
}

}    // namespace peridem::mesh
