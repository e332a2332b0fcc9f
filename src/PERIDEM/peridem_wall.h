// SPDX-License-Identifier: GPL-2.0-only

// One wall's shape and motion.

#ifndef LMP_PERIDEM_WALL_H
#define LMP_PERIDEM_WALL_H

#include "peridem_wall_contact.h"
#include "pointers.h"

#include <string>
#include <vector>

namespace LAMMPS_NS {
namespace PeriDEM {

  class Arguments;
  class RecordReader;
  class RecordWriter;

  /// A number, or an equal-style variable.
  struct Quantity {
    double value = 0;
    std::string variable;
    int index = -1;

    bool varies() const { return !variable.empty(); }
    /// Takes the next word if it is v_name.
    bool parse_variable(Arguments &args);
    void look_up(LAMMPS *lmp);
    double evaluate(LAMMPS *lmp) const;
  };

  /// Time since a fix was defined. It counts steps, and adds up only when the time step changes, so
  /// it reads the same whether or not a run is split.
  struct WallClock {
    double earlier = 0, dt = 0;
    bigint steps = 0;

    double now() const { return earlier + steps * dt; }
    void tick(double step_size);
  };

  class Wall {
   public:
    enum Shape { FACE, PLANE, CYLINDER };
    enum Motion { STILL, VELOCITY, FORCE, STRESS };

    static bool is_shape(const std::string &key);
    static bool is_motion(const std::string &key);

    /// Each reads the values that follow the keyword.
    Wall(LAMMPS *lmp, const std::string &key, Arguments &args);
    void parse_motion(LAMMPS *lmp, const std::string &key, Arguments &args);

    std::string name;
    Shape shape = FACE;
    Motion motion = STILL;
    int axis = -1;           ///< of a face
    Vec3 normal{0, 0, 0};    ///< into the container; zero for a cylinder

    /// A face's coordinate, a cylinder's radius, or normal . point for a plane.
    double position() const { return sign * offset; }
    bool servo() const { return motion == FORCE || motion == STRESS; }
    bool uses_variables() const { return start.varies() || target.varies(); }
    std::vector<std::string> variables() const;

    WallPose pose() const
    {
      return {shape == CYLINDER, normal, centre, offset, slide, advance, {}};
    }
    /// How fast the wall can be closing on a node.
    double closing_speed() const
    {
      return std::fabs(advance) + (shape == CYLINDER ? norm(slide) : 0);
    }

    void look_up_variables(LAMMPS *lmp);
    /// At a run's set-up.
    void place(LAMMPS *lmp);
    /// One step on. Only a servo needs the load of all ranks, and only stress control the area.
    void move(LAMMPS *lmp, const WallClock &clock, const WallLoad &load, double area);

    /// Equal for walls that were given by the same words.
    std::uint64_t definition() const;
    void write_state(RecordWriter &record) const;
    void read_state(RecordReader &record);

   private:
    Quantity start, target;
    double sign = 1;    // position over offset
    double top_speed = 0;
    Vec3 start_centre{0, 0, 0};
    Vec3 slide{0, 0, 0};    // the velocity along a flat wall, or all of a cylinder's
    double steady_advance = 0;

    // `offset` grows, at the rate `advance`, as the wall moves into the container.
    double offset = 0, advance = 0;
    Vec3 centre{0, 0, 0};

    void parse_face(LAMMPS *lmp, Arguments &args);
    double servo_speed(double wanted_force, const WallLoad &load, double dt) const;
  };

  /// The area of wall w between the other walls or periodic boundaries, or 0 if they bound none.
  double bounded_area(const std::vector<Wall> &walls, int w, const Domain *domain, double thickness,
                      bool *bounded = nullptr);

}    // namespace PeriDEM
}    // namespace LAMMPS_NS

#endif
