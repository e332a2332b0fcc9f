// SPDX-License-Identifier: GPL-2.0-only

// The contact coefficients as the user gave them, and their defaults and mixing.

#ifndef LMP_PERIDEM_CONTACT_MODEL_H
#define LMP_PERIDEM_CONTACT_MODEL_H

#include "peridem_contact_law.h"

#include <map>
#include <string>
#include <vector>

namespace LAMMPS_NS {
namespace PeriDEM {

  class Arguments;
  struct BondModel;

  class ContactSettings {
   public:
    /// The keywords that set a coefficient, for messages.
    static std::string keywords();
    /// Reads the value, if the keyword is one of those.
    bool parse_keyword(const std::string &key, Arguments &args);
    static ContactSettings parse(Arguments &args);

    /// `base`, with the values that were given in place of its own.
    ContactCoefficients laid_over(ContactCoefficients base) const;

    /// The coefficients for two types, from each type's node spacing. The stiffness is 0 if it was left
    /// out and `bonds`, which may be null, has no material to derive it from.
    ContactCoefficients resolve(int type_i, int type_j, const std::vector<double> &spacing,
                                const BondModel *bonds) const;

    /// Settings between two types, from each one's own settings and coefficients.
    static ContactSettings mix(const ContactSettings &a, const ContactCoefficients &resolved_a,
                               const ContactSettings &b, const ContactCoefficients &resolved_b);

   private:
    std::map<std::string, double> given;    // by keyword

    double factor() const;
  };

  /// The value of the keyword stick.
  Stick parse_stick(Arguments &args);

  /// For the log.
  std::string describe(const ContactCoefficients &c);

}    // namespace PeriDEM
}    // namespace LAMMPS_NS

#endif
