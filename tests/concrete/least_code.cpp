// The least that makes a concrete code: a stress block, a shear resistance and the combinations.
#include <prumo/concrete/code.hpp>

namespace {

using namespace prumo::concrete;

class Least final : public Code {
 public:
  static prumo::Info info() {
    return {.name = "least-concrete",
            .summary = "Bending and shear alone",
            .member_kinds = member_kinds};
  }

  explicit Least(const prumo::Node& options) : Code(options) {
    gamma_c = 1.5;
    gamma_s = 1.15;
    add_bending("4.1");
    add_shear("4.2");
  }

  static void combine(prumo::Combinations& all) {
    all.add(PRUMO_ULTIMATE, "ultimate", [&](const prumo::LoadCase&) { return all.factor(1.5); });
  }

 private:
  StressBlock block(double /*grade*/) const override { return {0.85, 0.8, 0.0035}; }
  double shear_resistance(const Web& w) const override {
    return 0.02 * w.s.m.fcd() * w.area() + 0.9 * w.d * w.stirrups * w.s.m.fyd();
  }
};

}  // namespace

PRUMO_CODE(Least)
