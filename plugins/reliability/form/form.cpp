#include "first_order.hpp"

namespace prumo::reliability {

struct Form : FirstOrder {
  static Info info() {
    return {.name = "form",
            .version = "2",
            .summary = "First-order reliability, with restarts and a check of the design point",
            .limits =
                "Pf is that of the tangent plane at the likeliest design point\n"
                "restarts can miss a small or narrow failure domain\n"
                "searches up to 128 smooth pieces of a formula one by one",
            .traits = PRUMO_TRAIT_DEFAULT,
            .options = search_options(Stepping::quasi_newton)};
  }

  explicit Form(const Node& options) : FirstOrder(options, Stepping::quasi_newton) {}
};

}  // namespace prumo::reliability

PRUMO_RELIABILITY(prumo::reliability::Form)
