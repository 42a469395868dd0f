#pragma once

#include <memory>
#include <prumo/code.hpp>
#include <prumo/units.hpp>

#include "steel/member_reader.hpp"

namespace prumo::steel {

/// Where a standard states each check. One without a limit on slenderness leaves that null.
struct MemberClauses {
  const char *yield, *rupture, *buckling, *local_buckling, *slenderness;
  const char *bending, *lateral_bending, *shear, *torsion, *interaction;
  const char* outside_scope;  ///< what a section is that fails `local_buckling`
  /// Up to this the usual steels have the yield strength of their grade.
  double thickest_plate = 100 * units::mm;
};

/// The ultimate checks of beam-columns, and of bars whose section is an I or a box.
class MemberChecks {
 public:
  /// `load_at_top` says that the standard's rules allow for a load on the top flange.
  MemberChecks(const Node& options, std::unique_ptr<Resistance> resistance, MemberReader reader,
               const MemberClauses& clauses, bool load_at_top = false);

  bool takes(const MemberInfo& member) const;
  std::vector<Check> checks(const MemberInfo& member) const;
  void check(const Member& member, const CheckResults& results);
  void explain(const Member& member, uint32_t check, Working& working);
  void calculate(const Member& member, uint32_t check, const Steps& steps);
  void unchecked(const Member& member, const Unchecked& list);
  /// EI over G As, of the member last in hand.
  double bending_over_shear_rigidity() const;

 private:
  enum Id : uint32_t {
    yield,
    rupture,
    buckling,
    local_buckling,
    slenderness,
    bending,
    lateral_bending,
    shear,
    lateral_shear,
    torsion,
    interaction,
    id_count
  };

  template <class Visit>
  bool each_diagram(const Member& member, Form form, size_t point, Visit visit);
  Form form_of(const MemberInfo& member) const;
  Verdict verdict(uint32_t id, Terms* terms) const;
  void write_steps(uint32_t check, const Steps& steps) const;
  Verdict slenderness_verdict() const;
  double torsion_resistance() const;
  void warn_if_outside_scope(const Member& member);
  void warn_if_ends_are_free(const Member& member);

  Host host_;
  std::unique_ptr<Resistance> resistance_;
  MemberReader reader_;
  MemberClauses clauses_;
  bool weakened_by_joints_, load_at_top_;

  Design design_;
  Strengths strengths_;
  Diagram diagram_;
  std::vector<Station> next_stations_;
};

}  // namespace prumo::steel
