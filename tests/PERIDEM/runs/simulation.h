// SPDX-License-Identifier: GPL-2.0-only

// LAMMPS inside the test process. Every result is gathered to every rank, so a test reads the same
// on any number of them.

#pragma once

#include <gmock/gmock.h>
#include <mpi.h>

#include <array>
#include <cmath>
#include <memory>
#include <sstream>
#include <string>
#include <vector>

namespace LAMMPS_NS {
class LAMMPS;
}

struct V3 : std::array<double, 3> {
  V3(double x = 0, double y = 0, double z = 0) : array{x, y, z} {}
};

inline V3 operator+(const V3 &a, const V3 &b)
{
  return {a[0] + b[0], a[1] + b[1], a[2] + b[2]};
}
inline V3 operator*(double s, const V3 &a)
{
  return {s * a[0], s * a[1], s * a[2]};
}
inline V3 operator-(const V3 &a, const V3 &b)
{
  return a + -1 * b;
}
inline double dot(const V3 &a, const V3 &b)
{
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}
inline double norm(const V3 &a)
{
  return std::sqrt(dot(a, a));
}
inline V3 cross(const V3 &a, const V3 &b)
{
  return {a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]};
}

/// Three numbers of a row.
inline V3 vector_at(const std::vector<double> &row, int column)
{
  return {row[column], row[column + 1], row[column + 2]};
}

/// The words joined by blanks, numbers in full precision.
template <class... Words> std::string words(const Words &...all)
{
  std::ostringstream text;
  text.precision(17);
  ((text << all << ' '), ...);
  return text.str();
}

inline std::ostream &operator<<(std::ostream &out, const V3 &a)
{
  return out << a[0] << ' ' << a[1] << ' ' << a[2];
}

struct TestNode {
  V3 x;
  int grain = 1;
  V3 v{};
  double volume = 1, density = 1;
  int type = 1;

  double mass() const { return volume * density; }
};

/// Node k has ID k + 1.
using Sample = std::vector<TestNode>;

struct Box {
  V3 lo{-20, -20, -20}, hi{20, 20, 20};
  std::string boundary = "f f f";
  int dimension = 3;
  V3 tilt{};
  std::string units = "si";
  std::int64_t id_stride = 1;    ///< a factor on the atom IDs
};

/// What new simulations run: the plain styles, or the /kk styles on two threads with the SIMD or the
/// portable kernels. The command line sets it, with the word plain, threads or portable.
enum class Styles { PLAIN, THREADS, PORTABLE };
extern Styles styles;

class Simulation {
 public:
  explicit Simulation(MPI_Comm ranks = MPI_COMM_WORLD);
  /// With the lines that every script needs, and a skin of 0.4.
  explicit Simulation(const Sample &sample, const Box &box = {}, MPI_Comm ranks = MPI_COMM_WORLD);
  ~Simulation();

  /// One command a line.
  void run(const std::string &script);
  /// The message of the error that the script ends in, or nothing.
  std::string error_of(const std::string &script);
  std::string log();

  /// Reads a restart file, and repeats the commands that it does not hold.
  void restart(const std::string &path);
  void add(const Sample &sample);

  // In the order of the IDs
  std::vector<V3> positions() const;
  std::vector<V3> velocities() const;
  std::vector<V3> forces() const;
  std::vector<double> per_atom(const std::string &compute_id, int column = 0);
  std::vector<double> damage() { return per_atom("damage"); }
  void set_positions(const std::vector<V3> &x);
  void set_mass(int id, double mass);

  /// Intact, broken and cut.
  std::vector<double> bonds() { return vector("bonds"); }
  enum { BOND, CONTACT, WALL, FRACTURE, FRICTION, DAMPING, WALL_WORK, BOX_WORK };
  std::vector<double> energies() { return vector("energy"); }
  double kinetic_energy() const;
  /// Kinetic and elastic.
  double mechanical_energy();
  std::vector<double> vector(const std::string &compute_id);
  using Rows = std::vector<std::vector<double>>;
  Rows array(const std::string &compute_id);
  /// The rows of all ranks, sorted.
  Rows local(const std::string &compute_id);
  /// Row and column count from 1, as in an input script.
  double wall(int row, int column, const std::string &fix_id = "walls");
  double fix_scalar(const std::string &fix_id);
  /// Of an equal-style formula.
  double value(const std::string &formula);
  double dt() const;
  long step() const;
  /// LAMMPS's, as YYYYMMDD.
  int version() const;

  std::unique_ptr<LAMMPS_NS::LAMMPS> lmp;
  std::int64_t id_stride = 1;    ///< as in Box

 private:
  MPI_Comm comm;
  std::string log_path;

  std::string write_data(const Sample &sample, const Box &box) const;
  std::vector<double> gather(const std::vector<double> &owned) const;
  std::vector<V3> gather(double **array) const;
};

/// A path that all ranks agree on, in a folder that is removed at the end.
std::string scratch_path(const std::string &name);
/// Rank 0 writes; the others wait.
std::string write_file(const std::string &name, const std::string &bytes,
                       MPI_Comm ranks = MPI_COMM_WORLD);
std::string read_file(const std::string &path);
int world_size();
bool is_first_rank();

// LAMMPS's stand-in for MPI has only the world, which is one rank.
#ifndef MPI_COMM_SELF
#define MPI_COMM_SELF MPI_COMM_WORLD
#endif

MATCHER_P2(IsNear, wanted, tolerance, "")
{
  return norm(arg - wanted) <= tolerance;
}

/// The largest difference, over the largest wanted value.
double relative_error(const std::vector<V3> &found, const std::vector<V3> &wanted);
V3 sum(const std::vector<V3> &vectors);
