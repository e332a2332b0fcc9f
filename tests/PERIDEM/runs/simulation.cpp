// SPDX-License-Identifier: GPL-2.0-only

#include "simulation.h"

#include "atom.h"
#include "compute.h"
#include "fix.h"
#include "force.h"
#include "input.h"
#include "lammps.h"
#include "library.h"
#include "modify.h"
#include "update.h"
#include "variable.h"

#include <algorithm>
#include <filesystem>
#include <fstream>
#include <map>
#include <numeric>

namespace {

std::string scratch;

int rank_in(MPI_Comm comm)
{
  int rank = 0;
  MPI_Comm_rank(comm, &rank);
  return rank;
}

template <class Style> Style &by_id(Style **styles, int count, const std::string &id)
{
  for (int k = 0; k < count; ++k)
    if (id == styles[k]->id) return *styles[k];
  throw std::runtime_error("nothing has the ID " + id);
}

const char *const SETTINGS = R"(
  neighbor 0.4 bin
  neigh_modify delay 0 every 1 check yes
  comm_modify vel yes
  compute damage all peridem/damage/atom
  compute bonds all peridem/bonds
  compute energy all peridem/energy)";

}    // namespace

Styles styles = Styles::PLAIN;

std::string scratch_path(const std::string &name)
{
  return scratch + "/" + name;
}

std::string write_file(const std::string &name, const std::string &bytes, MPI_Comm ranks)
{
  MPI_Barrier(ranks);
  if (rank_in(ranks) == 0) std::ofstream(scratch_path(name), std::ios::binary) << bytes;
  MPI_Barrier(ranks);
  return scratch_path(name);
}

std::string read_file(const std::string &path)
{
  std::ostringstream bytes;
  bytes << std::ifstream(path, std::ios::binary).rdbuf();
  return bytes.str();
}

bool is_first_rank()
{
  return rank_in(MPI_COMM_WORLD) == 0;
}

int world_size()
{
  int size = 0;
  MPI_Comm_size(MPI_COMM_WORLD, &size);
  return size;
}

Simulation::Simulation(MPI_Comm ranks) : comm(ranks)
{
  static int count = 0;
  int number = count++;
  MPI_Bcast(&number, 1, MPI_INT, 0, comm);
  log_path = scratch_path("log." + std::to_string(number));
  std::vector<std::string> options{"lmp",   "-screen", "none", "-nocite",
                                   "-echo", "none",    "-log", log_path};
  if (styles != Styles::PLAIN) options.insert(options.end(), {"-k", "on", "t", "2", "-sf", "kk"});
#ifdef PERIDEM_TEST_GPU
  if (styles != Styles::PLAIN) options.insert(options.end() - 2, {"g", "1"});
#endif
  if (styles == Styles::PORTABLE)
    options.insert(options.end(), {"-pk", "kokkos", "neigh", "full", "newton", "off"});
  std::vector<char *> argv;
  argv.reserve(options.size() + 1);
  for (std::string &option : options) argv.push_back(option.data());
  argv.push_back(nullptr);
  lmp = std::make_unique<LAMMPS_NS::LAMMPS>(options.size(), argv.data(), comm);
}

Simulation::Simulation(const Sample &sample, const Box &box, MPI_Comm ranks) : Simulation(ranks)
{
  run(words("units", box.units, "\ndimension", box.dimension, "\nboundary", box.boundary));
  id_stride = box.id_stride;
  run("atom_style sphere\natom_modify map yes\nfix grain all property/atom mol ghost yes");
  run("read_data " + write_data(sample, box) + " fix grain NULL Molecules");
  run(SETTINGS);
}

Simulation::~Simulation() = default;

std::string Simulation::write_data(const Sample &sample, const Box &box) const
{
  int types = 1;
  for (const TestNode &node : sample) types = std::max(types, node.type);
  std::string text = words("\n\n", sample.size(), "atoms\n", types, "atom types\n");
  for (int k = 0; k < 3; ++k)
    text += words(box.lo[k], box.hi[k]) + "xyz"[k] + "lo " + "xyz"[k] + "hi\n";
  if (norm(box.tilt) > 0) text += words(box.tilt, "xy xz yz\n");

  std::string atoms, velocities, molecules;
  for (std::size_t k = 0; k < sample.size(); ++k) {
    const TestNode &node = sample[k];
    const std::int64_t id = (k + 1) * id_stride;
    atoms += words(id, node.type, std::cbrt(6 * node.volume / M_PI), node.density, node.x) + "\n";
    velocities += words(id, node.v, "0 0 0\n");
    molecules += words(id, node.grain) + "\n";
  }
  return write_file("sample.data",
                    text + "\nAtoms\n\n" + atoms + "\nVelocities\n\n" + velocities +
                        "\nMolecules\n\n" + molecules,
                    comm);
}

void Simulation::add(const Sample &sample)
{
  for (const TestNode &node : sample) {
    run(words("create_atoms", node.type, "single", node.x, "units box"));
    run(words("set atom", lmp->atom->natoms, "mol", node.grain, "diameter",
              std::cbrt(6 * node.volume / M_PI), "mass", node.mass(), "vx", node.v[0], "vy",
              node.v[1], "vz", node.v[2]));
  }
}

void Simulation::restart(const std::string &path)
{
  run("read_restart " + path + "\nfix grain all property/atom mol ghost yes");
  run(SETTINGS);
}

void Simulation::run(const std::string &script)
{
  std::istringstream lines(script);
  for (std::string line; std::getline(lines, line);) lmp->input->one(line);
}

std::string Simulation::error_of(const std::string &script)
{
  try {
    run(script);
  } catch (const std::exception &error) {
    return error.what();
  }
  return "";
}

std::string Simulation::log()
{
  if (lmp->logfile) std::fflush(lmp->logfile);
  MPI_Barrier(comm);
  std::string text = read_file(log_path);
  MPI_Barrier(comm);
  return text;
}

std::vector<double> Simulation::gather(const std::vector<double> &owned) const
{
  const LAMMPS_NS::Atom &atom = *lmp->atom;
  int last = 0;
  for (int i = 0; i < atom.nlocal; ++i) last = std::max<int>(last, atom.tag[i] / id_stride);
  MPI_Allreduce(MPI_IN_PLACE, &last, 1, MPI_INT, MPI_MAX, comm);
  std::vector<double> all(last);
  for (int i = 0; i < atom.nlocal; ++i) all[atom.tag[i] / id_stride - 1] = owned[i];
  MPI_Allreduce(MPI_IN_PLACE, all.data(), last, MPI_DOUBLE, MPI_SUM, comm);
  return all;
}

std::vector<V3> Simulation::gather(double **array) const
{
  std::vector<V3> all;
  std::vector<double> owned(lmp->atom->nlocal);
  for (int k = 0; k < 3; ++k) {
    for (std::size_t i = 0; i < owned.size(); ++i) owned[i] = array[i][k];
    const std::vector<double> column = gather(owned);
    all.resize(column.size());
    for (std::size_t i = 0; i < all.size(); ++i) all[i][k] = column[i];
  }
  return all;
}

std::vector<V3> Simulation::positions() const
{
  return gather(lmp->atom->x);
}
std::vector<V3> Simulation::velocities() const
{
  return gather(lmp->atom->v);
}
std::vector<V3> Simulation::forces() const
{
  return gather(lmp->atom->f);
}

void Simulation::set_mass(int id, double mass)
{
  for (int i = 0; i < lmp->atom->nlocal; ++i)
    if (lmp->atom->tag[i] == id) lmp->atom->rmass[i] = mass;
}

void Simulation::set_positions(const std::vector<V3> &x)
{
  for (int i = 0; i < lmp->atom->nlocal; ++i)
    std::copy_n(x.at(lmp->atom->tag[i] - 1).begin(), 3, lmp->atom->x[i]);
  run("displace_atoms all move 0 0 0 units box");    // sends each node to its new rank
}

std::vector<double> Simulation::per_atom(const std::string &compute_id, int column)
{
  LAMMPS_NS::Compute &compute = by_id(lmp->modify->compute, lmp->modify->ncompute, compute_id);
  compute.compute_peratom();
  std::vector<double> owned(lmp->atom->nlocal);
  for (std::size_t i = 0; i < owned.size(); ++i)
    owned[i] = column ? compute.array_atom[i][column - 1] : compute.vector_atom[i];
  return gather(owned);
}

std::vector<double> Simulation::vector(const std::string &compute_id)
{
  LAMMPS_NS::Compute &compute = by_id(lmp->modify->compute, lmp->modify->ncompute, compute_id);
  compute.compute_vector();
  return {compute.vector, compute.vector + compute.size_vector};
}

Simulation::Rows Simulation::array(const std::string &compute_id)
{
  LAMMPS_NS::Compute &compute = by_id(lmp->modify->compute, lmp->modify->ncompute, compute_id);
  compute.compute_array();
  Rows rows;
  for (int k = 0; k < compute.size_array_rows; ++k)
    rows.emplace_back(compute.array[k], compute.array[k] + compute.size_array_cols);
  return rows;
}

Simulation::Rows Simulation::local(const std::string &compute_id)
{
  LAMMPS_NS::Compute &compute = by_id(lmp->modify->compute, lmp->modify->ncompute, compute_id);
  compute.compute_local();
  int end = 0, total = 0;
  MPI_Scan(&compute.size_local_rows, &end, 1, MPI_INT, MPI_SUM, comm);
  MPI_Allreduce(&end, &total, 1, MPI_INT, MPI_MAX, comm);
  Rows rows(total, std::vector<double>(compute.size_local_cols));
  for (int k = 0; k < compute.size_local_rows; ++k)
    std::copy_n(compute.array_local[k], compute.size_local_cols, rows[end - 1 - k].begin());
  for (std::vector<double> &row : rows)
    MPI_Allreduce(MPI_IN_PLACE, row.data(), row.size(), MPI_DOUBLE, MPI_SUM, comm);
  std::sort(rows.begin(), rows.end());
  return rows;
}

double Simulation::kinetic_energy() const
{
  const LAMMPS_NS::Atom &atom = *lmp->atom;
  double energy = 0;
  for (int i = 0; i < atom.nlocal; ++i)
    energy += atom.rmass[i] * std::inner_product(atom.v[i], atom.v[i] + 3, atom.v[i], 0.0) / 2;
  MPI_Allreduce(MPI_IN_PLACE, &energy, 1, MPI_DOUBLE, MPI_SUM, comm);
  return lmp->force->mvv2e * energy;
}

double Simulation::mechanical_energy()
{
  const std::vector<double> ledger = energies();
  return kinetic_energy() + ledger[BOND] + ledger[CONTACT] + ledger[WALL];
}

double Simulation::wall(int row, int column, const std::string &fix_id)
{
  return by_id(lmp->modify->fix, lmp->modify->nfix, fix_id).compute_array(row - 1, column - 1);
}

double Simulation::fix_scalar(const std::string &fix_id)
{
  return by_id(lmp->modify->fix, lmp->modify->nfix, fix_id).compute_scalar();
}

int Simulation::version() const
{
  return lmp->num_ver;
}
double Simulation::value(const std::string &formula)
{
  return lmp->input->variable->compute_equal(formula);
}

double Simulation::dt() const
{
  return lmp->update->dt;
}
long Simulation::step() const
{
  return lmp->update->ntimestep;
}

double relative_error(const std::vector<V3> &found, const std::vector<V3> &wanted)
{
  if (found.size() != wanted.size()) return HUGE_VAL;
  double error = 0, scale = 0;
  for (std::size_t k = 0; k < found.size(); ++k) {
    if (std::isnan(norm(found[k]))) return HUGE_VAL;
    error = std::max(error, norm(found[k] - wanted[k]));
    scale = std::max(scale, norm(wanted[k]));
  }
  return error / scale;
}

V3 sum(const std::vector<V3> &vectors)
{
  return std::accumulate(vectors.begin(), vectors.end(), V3{});
}

int main(int argc, char **argv)
{
  MPI_Init(&argc, &argv);
  testing::InitGoogleMock(&argc, argv);
  for (const std::string &option : std::vector<std::string>(argv + 1, argv + argc)) {
    const std::map<std::string, Styles> words{
        {"plain", Styles::PLAIN}, {"threads", Styles::THREADS}, {"portable", Styles::PORTABLE}};
    styles = words.at(option);
  }
  const bool first = is_first_rank();
  auto &listeners = testing::UnitTest::GetInstance()->listeners();
  if (!first) delete listeners.Release(listeners.default_result_printer());

  scratch = std::filesystem::temp_directory_path() / "peridem-XXXXXX";
  if (first && !mkdtemp(scratch.data())) MPI_Abort(MPI_COMM_WORLD, 1);
  MPI_Bcast(scratch.data(), scratch.size(), MPI_CHAR, 0, MPI_COMM_WORLD);

  int status = RUN_ALL_TESTS();
  if (!GTEST_FLAG_GET(list_tests) && testing::UnitTest::GetInstance()->test_to_run_count() == 0)
    status = 1;
  MPI_Barrier(MPI_COMM_WORLD);
  std::error_code ignored;
  if (first) std::filesystem::remove_all(scratch, ignored);
  lammps_kokkos_finalize();
  MPI_Finalize();
  return status;
}
