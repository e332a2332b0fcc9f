// SPDX-License-Identifier: GPL-2.0-only

// The sieve size of a piece: the side of the smallest square opening that it passes in a straight line.
// That is the least, over all pairs of perpendicular directions, of the larger of its two widths. In 2D
// the opening is a slot, and the size is the least width. The mesher includes this file too.

#ifndef LMP_PERIDEM_MEASURE_SIEVE_H
#define LMP_PERIDEM_MEASURE_SIEVE_H

#include "peridem_util_axes.h"

#include <tuple>
#include <vector>

namespace LAMMPS_NS {
namespace PeriDEM {

  /// What a sieve sees of a node: the ball that is as wide as its cell.
  struct NodeBall {
    Vec3 centre;
    double radius;

    bool operator<(const NodeBall &b) const
    {
      return std::tie(centre.x, centre.y, centre.z, radius) <
          std::tie(b.centre.x, b.centre.y, b.centre.z, b.radius);
    }
  };

  /// The ball that reaches farthest along a direction, in whatever order the balls are offered.
  struct Outermost {
    double reach;
    NodeBall ball;

    void offer(double its_reach, const NodeBall &other)
    {
      if (its_reach > reach || (its_reach == reach && ball < other)) *this = {its_reach, other};
    }
  };

  /// Searches for the smallest opening around a few balls.
  class OpeningSearch {
   public:
    /// The directions of a square's edges, and the side that the balls then need. In 2D, `up` is z.
    struct Opening {
      Vec3 across, up;
      double side;
    };

    OpeningSearch(const std::vector<NodeBall> &outline, bool in_2d) : balls(outline), flat(in_2d) {}

    /// Evenly over half of all directions.
    static std::vector<Vec3> fan(int count, bool in_2d)
    {
      std::vector<Vec3> directions;
      directions.reserve(count);
      for (int k = 0; k < count; ++k) {
        const double z = in_2d ? 0 : 1 - (k + 0.5) / count, r = std::sqrt(1 - z * z);
        const double angle = PI * k * (in_2d ? 1.0 / count : 3 - std::sqrt(5.0));
        directions.push_back({r * std::cos(angle), r * std::sin(angle), z});
      }
      return directions;
    }

    /// Tries attitudes all round, and follows the best ones downhill. The rows of `axes` are the
    /// piece's principal directions, with the longest last; in 2D, z is last.
    Opening anywhere(const Rotation &axes) const
    {
      constexpr std::size_t FOLLOWED = 12;
      static const std::vector<Opening> in_space = attitudes(false), in_plane = attitudes(true);
      std::vector<Opening> best;
      for (const Opening &each : flat ? in_plane : in_space) {
        const Opening tried = fitted(axes.back(each.across), axes.back(each.up));
        best.insert(std::upper_bound(best.begin(), best.end(), tried, narrower), tried);
        if (best.size() > FOLLOWED) best.pop_back();
      }
      for (Opening &each : best) each = downhill(each, 0.05, 1e-3);
      return near(*std::min_element(best.begin(), best.end(), narrower));
    }

    /// The simplex may stall in a crease, so it starts again while that helps.
    Opening near(const Opening &start) const
    {
      Opening best = fitted(start.across, start.up);
      for (int attempt = 0; attempt < 4; ++attempt) {
        const double before = best.side;
        best = downhill(best, 0.01, 1e-12);
        if (best.side > before * (1 - 1e-6)) break;
      }
      return best;
    }

   private:
    const std::vector<NodeBall> &balls;
    bool flat;

    static bool narrower(const Opening &a, const Opening &b) { return a.side < b.side; }

    /// The piece goes in along z, or along a direction of a fan, and is turned about it in steps.
    static std::vector<Opening> attitudes(bool in_2d)
    {
      constexpr int WAYS_IN = 80, TURNS = 6, IN_PLANE = 60;
      std::vector<Opening> all;
      if (in_2d) {
        for (const Vec3 &across : fan(IN_PLANE, true)) all.push_back({across, {0, 0, 1}, 0});
        return all;
      }
      std::vector<Vec3> ways = fan(WAYS_IN, false);
      ways.insert(ways.begin(), {0, 0, 1});
      for (const Vec3 &way : ways)
        for (int k = 0; k < TURNS; ++k) {
          const Vec3 across =
              Rotation::by(PI / 2 * k / TURNS, way).forth(unit(cross({0, 1, 0}, way)));
          all.push_back({across, cross(way, across), 0});
        }
      return all;
    }

    Opening fitted(const Vec3 &across, const Vec3 &up) const
    {
      double left = HUGE_VAL, right = -HUGE_VAL, bottom = HUGE_VAL, top = -HUGE_VAL;
      for (const NodeBall &ball : balls) {
        const double x = dot(ball.centre, across), y = dot(ball.centre, up);
        left = smaller(left, x - ball.radius);
        right = larger(right, x + ball.radius);
        bottom = smaller(bottom, y - ball.radius);
        top = larger(top, y + ball.radius);
      }
      return {across, up, larger(right - left, top - bottom)};
    }

    /// By a Rodrigues vector, in the opening's own frame.
    Opening turned(const Opening &start, const Vec3 &turn) const
    {
      const Vec3 g = flat
          ? turn.y * start.up
          : turn.x * start.across + turn.y * start.up + turn.z * cross(start.across, start.up);
      const double factor = 2 / (1 + norm2(g));
      const auto moved = [&](const Vec3 &a) {
        return a + factor * cross(g, a + cross(g, a));
      };
      return fitted(moved(start.across), moved(start.up));
    }

    /// Nelder and Mead's simplex, until its corners agree within that relative tolerance.
    Opening downhill(const Opening &start, double step, double tolerance) const
    {
      constexpr int MOST_MOVES = 200;
      struct Corner {
        Vec3 turn;
        double side;
        bool operator<(const Corner &other) const { return side < other.side; }
      };
      const auto at = [&](const Vec3 &turn) {
        return Corner{turn, turned(start, turn).side};
      };
      std::array<Corner, 4> simplex{
          {{{0, 0, 0}, start.side}, at({step, 0, 0}), at({0, step, 0}), at({0, 0, step})}};
      Corner &best = simplex[0], &worst = simplex[3];
      for (int move = 0;; ++move) {
        std::sort(simplex.begin(), simplex.end());
        if (move == MOST_MOVES || worst.side <= best.side * (1 + tolerance)) break;
        const Vec3 middle = (1.0 / 3) * (best.turn + simplex[1].turn + simplex[2].turn);
        const Vec3 away = middle - worst.turn;
        const Corner mirrored = at(middle + away);
        if (mirrored < simplex[2]) {
          worst = mirrored < best ? std::min(mirrored, at(middle + 2 * away)) : mirrored;
          continue;
        }
        const Corner nearer = at(middle + (mirrored < worst ? 0.5 : -0.5) * away);
        if (nearer < std::min(mirrored, worst))
          worst = nearer;
        else
          for (int k = 1; k < 4; ++k) simplex[k] = at(0.5 * (best.turn + simplex[k].turn));
      }
      return turned(start, best.turn);
    }
  };

  /// Sieves a piece that it never holds. In each round it asks for the outermost balls along some
  /// directions, so the balls may lie on many ranks, and the result does not depend on how.
  ///
  /// A first fan of directions gives the piece's proportions, and a second, stretched to suit them, its
  /// outline. The later rounds hold the outline's best opening against the whole piece, and add the
  /// balls that stick out. So the size is always that of an opening that the whole piece passes.
  class Sieving {
   public:
    explicit Sieving(bool in_2d) : flat(in_2d)
    {
      static const std::vector<Vec3> first[2] = {OpeningSearch::fan(12, false),
                                                 OpeningSearch::fan(12, true)};
      asked = first[flat];
    }

    bool done() const { return asked.empty(); }
    double size() const { return least; }

    /// Of these balls, the outermost along and against each of this round's directions.
    std::vector<Outermost> probe(const std::vector<NodeBall> &balls) const
    {
      std::vector<Outermost> found;
      found.reserve(2 * asked.size());
      for (const Vec3 &direction : asked) {
        Outermost ahead{-HUGE_VAL, {}}, behind = ahead;
        for (const NodeBall &ball : balls) {
          const double along = dot(ball.centre, direction);
          ahead.offer(ball.radius + along, ball);
          behind.offer(ball.radius - along, ball);
        }
        found.insert(found.end(), {ahead, behind});
      }
      return found;
    }

    /// Takes what probe() gives for the whole piece, and begins the next round.
    void take(const std::vector<Outermost> &found)
    {
      constexpr int MOST_ROUNDS = 12;
      for (const Outermost &each : found) {
        const auto place = std::lower_bound(outline.begin(), outline.end(), each.ball);
        if (place == outline.end() || each.ball < *place) outline.insert(place, each.ball);
      }
      if (++rounds == 1) return ask_for_outline();

      const OpeningSearch search(outline, flat);
      if (rounds == 2) {
        opening = search.anywhere(frame(spread()));
      } else {
        least = smaller(least,
                        larger(found[0].reach + found[1].reach, found[2].reach + found[3].reach));
        if (least <= opening.side * (1 + 1e-9) || rounds == MOST_ROUNDS) return asked.clear();
        opening = search.near(opening);
      }
      asked = {opening.across, opening.up};
    }

   private:
    bool flat;
    int rounds = 0;
    std::vector<Vec3> asked;
    std::vector<NodeBall> outline;    // sorted
    OpeningSearch::Opening opening{};
    double least = HUGE_VAL;

    /// The outline's second moments.
    std::array<PrincipalAxis, 3> spread() const
    {
      Vec3 sum{0, 0, 0};
      for (const NodeBall &ball : outline) sum = sum + ball.centre;
      SymmetricTensor moments;
      for (const NodeBall &ball : outline) {
        moments.add(1, ball.centre - (1.0 / outline.size()) * sum);
        moments.add_identity(square(ball.radius) / 3);
      }
      if (flat) moments.zz /= 2;    // so that z comes last, also for a straight row
      return principal_axes(moments);
    }

    Rotation frame(const std::array<PrincipalAxis, 3> &axes) const
    {
      if (flat) return {axes[0].direction, axes[1].direction, axes[2].direction};
      return {axes[1].direction, axes[2].direction, axes[0].direction};
    }

    void ask_for_outline()
    {
      static const std::vector<Vec3> second[2] = {OpeningSearch::fan(64, false),
                                                  OpeningSearch::fan(64, true)};
      const std::array<PrincipalAxis, 3> axes = spread();
      const auto shrunk = [&axes](int k) {
        return 1 / std::sqrt(axes[k].value) * axes[k].direction;
      };
      const Vec3 x = shrunk(0), y = shrunk(1), z = shrunk(2);
      asked = second[flat];
      for (Vec3 &each : asked) each = unit(each.x * x + each.y * y + each.z * z);
    }
  };

  /// Of a piece whose balls are all at hand. In 2D, their centres have z = 0.
  inline double sieve_size(const std::vector<NodeBall> &balls, bool in_2d)
  {
    if (balls.size() == 1) return 2 * balls[0].radius;
    Sieving sieving(in_2d);
    while (!sieving.done()) sieving.take(sieving.probe(balls));
    return sieving.size();
  }

}    // namespace PeriDEM
}    // namespace LAMMPS_NS

#endif
