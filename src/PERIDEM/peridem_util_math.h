// SPDX-License-Identifier: GPL-2.0-only

// Vectors, boxes, tensors and hashes for the laws. Nothing here depends on LAMMPS or Kokkos.

#ifndef LMP_PERIDEM_UTIL_MATH_H
#define LMP_PERIDEM_UTIL_MATH_H

#include <cmath>
#include <cstdint>
#include <cstring>

// Marks the functions that a device kernel may call.
#if defined(__CUDACC__) || defined(__HIPCC__)
#define PERIDEM_INLINE __host__ __device__ inline
#else
#define PERIDEM_INLINE inline
#endif

namespace LAMMPS_NS {
namespace PeriDEM {

  constexpr double PI = 3.14159265358979323846;

  PERIDEM_INLINE double smaller(double a, double b)
  {
    return a < b ? a : b;
  }
  PERIDEM_INLINE double larger(double a, double b)
  {
    return a > b ? a : b;
  }
  PERIDEM_INLINE double square(double a)
  {
    return a * a;
  }
  PERIDEM_INLINE double cube(double a)
  {
    return a * a * a;
  }
  PERIDEM_INLINE double harmonic_mean(double a, double b)
  {
    return a == b ? a : 2 * a * b / (a + b);
  }
  PERIDEM_INLINE double sphere_volume(double radius)
  {
    return 4 * PI / 3 * cube(radius);
  }

  /// A binary search that a device can call. Of the numbers below `count`, all that pass the test come first.
  template <class Test> PERIDEM_INLINE int count_leading(int count, Test test)
  {
    int low = 0;
    while (low < count) {
      const int middle = low + (count - low) / 2;
      if (test(middle))
        low = middle + 1;
      else
        count = middle;
    }
    return low;
  }
  /// The number below `count` whose key is the wanted one, or -1. The keys ascend.
  template <class Key, class T> PERIDEM_INLINE int find_key(int count, Key key, T wanted)
  {
    const int k = count_leading(count, [&](int n) {
      return key(n) < wanted;
    });
    return k < count && key(k) == wanted ? k : -1;
  }
  template <class T> PERIDEM_INLINE bool is_listed(const T *ascending, int count, T wanted)
  {
    const auto element = [ascending](int n) {
      return ascending[n];
    };
    return find_key(count, element, wanted) >= 0;
  }

  struct Vec3 {
    double x, y, z;

    PERIDEM_INLINE double operator[](int axis) const { return axis == 0 ? x : axis == 1 ? y : z; }
  };

  PERIDEM_INLINE double largest_part(const Vec3 &a)
  {
    return larger(std::fabs(a.x), larger(std::fabs(a.y), std::fabs(a.z)));
  }
  PERIDEM_INLINE Vec3 operator+(const Vec3 &a, const Vec3 &b)
  {
    return {a.x + b.x, a.y + b.y, a.z + b.z};
  }
  PERIDEM_INLINE Vec3 operator-(const Vec3 &a, const Vec3 &b)
  {
    return {a.x - b.x, a.y - b.y, a.z - b.z};
  }
  PERIDEM_INLINE Vec3 operator*(double s, const Vec3 &a)
  {
    return {s * a.x, s * a.y, s * a.z};
  }
  PERIDEM_INLINE double dot(const Vec3 &a, const Vec3 &b)
  {
    return a.x * b.x + a.y * b.y + a.z * b.z;
  }
  PERIDEM_INLINE double norm2(const Vec3 &a)
  {
    return dot(a, a);
  }
  PERIDEM_INLINE double norm(const Vec3 &a)
  {
    return std::sqrt(norm2(a));
  }
  PERIDEM_INLINE Vec3 unit(const Vec3 &a)
  {
    return (1 / norm(a)) * a;
  }

  inline Vec3 nearest_integers(const Vec3 &a)
  {
    return {std::nearbyint(a.x), std::nearbyint(a.y), std::nearbyint(a.z)};
  }

  PERIDEM_INLINE Vec3 cross(const Vec3 &a, const Vec3 &b)
  {
    return {a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
  }

  /// The rows of a rotation's matrix.
  struct Rotation {
    Vec3 x, y, z;

    /// About a unit axis.
    static Rotation by(double angle, const Vec3 &axis)
    {
      const double cosine = std::cos(angle), sine = std::sin(angle);
      const auto turned_back = [&](const Vec3 &a) {
        return cosine * a - sine * cross(axis, a) + (1 - cosine) * dot(axis, a) * axis;
      };
      return {turned_back({1, 0, 0}), turned_back({0, 1, 0}), turned_back({0, 0, 1})};
    }

    PERIDEM_INLINE Vec3 forth(const Vec3 &a) const { return {dot(x, a), dot(y, a), dot(z, a)}; }
    PERIDEM_INLINE Vec3 back(const Vec3 &a) const { return a.x * x + a.y * y + a.z * z; }
  };

  /// Row i of an array that holds three numbers a row.
  PERIDEM_INLINE Vec3 row(const double *array, int i)
  {
    const double *p = array + 3 * std::size_t(i);
    return {p[0], p[1], p[2]};
  }

  PERIDEM_INLINE void add_to_row(double *array, int i, const Vec3 &a)
  {
    double *p = array + 3 * std::size_t(i);
    p[0] += a.x;
    p[1] += a.y;
    p[2] += a.z;
  }

  /// Adds that share of each member of a struct that has nothing but doubles.
  template <class Sums> PERIDEM_INLINE void add_share(Sums &total, double share, const Sums &part)
  {
    for (std::size_t k = 0; k < sizeof(Sums) / sizeof(double); ++k)
      reinterpret_cast<double *>(&total)[k] += share * reinterpret_cast<const double *>(&part)[k];
  }

  template <class Sums> PERIDEM_INLINE void add_each(Sums &total, const Sums &part)
  {
    add_share(total, 1, part);
  }

  /// Rounds the value to a multiple of the last binary digit of `offset`, which is far larger.
  PERIDEM_INLINE double round_with_offset(double offset, double value)
  {
    return (value + offset) - offset;
  }

  /// The offset that rounds to so many binary digits of `largest`. Sums are then exact up to 2^(53 - digits)
  /// times `largest`.
  inline double rounding_offset(double largest, int digits)
  {
    return largest > 0 ? std::ldexp(1.5, std::ilogb(largest) + 52 - digits) : 0;
  }

  /// A matrix that is zero below its diagonal, as those of LAMMPS's box are.
  struct UpperTriangle {
    double xx, yy, zz, xy, xz, yz;

    /// LAMMPS's order is xx, yy, zz, yz, xz, xy.
    static UpperTriangle of_box(const double *h) { return {h[0], h[1], h[2], h[5], h[4], h[3]}; }

    /// That part of a b^T.
    static PERIDEM_INLINE UpperTriangle outer(const Vec3 &a, const Vec3 &b)
    {
      return {a.x * b.x, a.y * b.y, a.z * b.z, a.x * b.y, a.x * b.z, a.y * b.z};
    }
  };

  PERIDEM_INLINE Vec3 operator*(const UpperTriangle &m, const Vec3 &a)
  {
    return {dot({m.xx, m.xy, m.xz}, a), m.yy * a.y + m.yz * a.z, m.zz * a.z};
  }

  PERIDEM_INLINE UpperTriangle operator*(double s, const UpperTriangle &m)
  {
    return {s * m.xx, s * m.yy, s * m.zz, s * m.xy, s * m.xz, s * m.yz};
  }

  inline UpperTriangle operator*(const UpperTriangle &a, const UpperTriangle &b)
  {
    const Vec3 y = a * Vec3{b.xy, b.yy, 0}, z = a * Vec3{b.xz, b.yz, b.zz};
    return {a.xx * b.xx, y.y, z.z, y.x, z.x, z.y};
  }

  /// The smallest box around the points added to it.
  struct Bounds {
    Vec3 lo{HUGE_VAL, HUGE_VAL, HUGE_VAL};
    Vec3 hi{-HUGE_VAL, -HUGE_VAL, -HUGE_VAL};

    void add(const Vec3 &p)
    {
      lo = {smaller(lo.x, p.x), smaller(lo.y, p.y), smaller(lo.z, p.z)};
      hi = {larger(hi.x, p.x), larger(hi.y, p.y), larger(hi.z, p.z)};
    }

    void join(const Bounds &other)
    {
      add(other.lo);
      add(other.hi);
    }

    int longest_axis() const
    {
      const Vec3 extent = hi - lo;
      return extent.x >= larger(extent.y, extent.z) ? 0 : extent.y >= extent.z ? 1 : 2;
    }

    bool near(const Vec3 &p, double margin) const
    {
      return p.x >= lo.x - margin && p.x <= hi.x + margin && p.y >= lo.y - margin &&
          p.y <= hi.y + margin && p.z >= lo.z - margin && p.z <= hi.z + margin;
    }
  };

  /// The lattice of a periodic box, at one moment.
  struct Period {
    Vec3 length{0, 0, 0};
    Vec3 inverse{0, 0, 0};    ///< 1 / length, or 0 along an axis that is not periodic
    double xy = 0, xz = 0, yz = 0;

    PERIDEM_INLINE bool any() const { return inverse.x != 0 || inverse.y != 0 || inverse.z != 0; }

    /// The shortest image of a separation. Negating the argument negates the result exactly.
    PERIDEM_INLINE Vec3 nearest(Vec3 d) const
    {
      if (!any()) return d;
      d = d - std::nearbyint(d.z * inverse.z) * Vec3{xz, yz, length.z};
      d = d - std::nearbyint(d.y * inverse.y) * Vec3{xy, length.y, 0};
      d.x -= std::nearbyint(d.x * inverse.x) * length.x;
      return d;
    }

    UpperTriangle edges() const { return {length.x, length.y, length.z, xy, xz, yz}; }
    /// The vector in fractions of the periodic edges.
    Vec3 fractions(const Vec3 &d) const
    {
      const double up = d.z * inverse.z, along = (d.y - up * yz) * inverse.y;
      return {(d.x - along * xy - up * xz) * inverse.x, along, up};
    }
  };

  /// A sum of weighted outer products a a^T.
  struct SymmetricTensor {
    double xx = 0, yy = 0, zz = 0, xy = 0, xz = 0, yz = 0;

    void add(double weight, const Vec3 &a)
    {
      const Vec3 b = weight * a;
      xx += b.x * a.x;
      yy += b.y * a.y;
      zz += b.z * a.z;
      xy += b.x * a.y;
      xz += b.x * a.z;
      yz += b.y * a.z;
    }

    Vec3 operator*(const Vec3 &a) const
    {
      return {dot({xx, xy, xz}, a), dot({xy, yy, yz}, a), dot({xz, yz, zz}, a)};
    }

    void add_identity(double weight)
    {
      xx += weight;
      yy += weight;
      zz += weight;
    }

    /// By the trigonometric solution of the characteristic cubic, good to about 1e-8.
    double largest_eigenvalue() const
    {
      const double mean = (xx + yy + zz) / 3;
      const Vec3 a{xx - mean, xy, xz}, b{xy, yy - mean, yz}, c{xz, yz, zz - mean};
      const double size = std::sqrt((norm2(a) + norm2(b) + norm2(c)) / 6);
      if (size <= 1e-12 * mean) return mean;
      const double cosine = dot((1 / size) * a, cross((1 / size) * b, (1 / size) * c)) / 2;
      return mean + 2 * size * std::cos(std::acos(larger(-1, smaller(1, cosine))) / 3);
    }
  };

  /// Folds a value into a hash, with the SplitMix64 finaliser.
  PERIDEM_INLINE std::uint64_t hash(std::uint64_t seed, std::uint64_t value)
  {
    std::uint64_t z = (seed ^ value) + 0x9e3779b97f4a7c15ULL;
    z = (z ^ (z >> 30)) * 0xbf58476d1ce4e5b9ULL;
    z = (z ^ (z >> 27)) * 0x94d049bb133111ebULL;
    return z ^ (z >> 31);
  }

  inline std::uint64_t hash_bits(std::uint64_t seed, const Vec3 &a)
  {
    std::uint64_t bits[3];
    std::memcpy(bits, &a, sizeof(bits));
    return hash(hash(hash(seed, bits[0]), bits[1]), bits[2]);
  }

}    // namespace PeriDEM
}    // namespace LAMMPS_NS

#endif
