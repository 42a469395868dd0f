#pragma once

#include <prumo/concrete/rules.hpp>

#include "materials.hpp"

namespace prumo::aci318 {

/// 24.2.3.5
inline double m_cr(const Section& s) { return s.m.fctm * s.modulus(); }

/// Table 24.2.3.5: effective moment of inertia.
inline double i_e(const Section& s, double moment) {
  const double r = 2.0 / 3 * m_cr(s) / std::max(moment, 2.0 / 3 * m_cr(s));
  const double i_cr = std::min(Cracked(s, s.m.ec).inertia, s.inertia());
  return i_cr / (1 - r * r * (1 - i_cr / s.inertia()));
}

/// The immediate deflection that the live load adds to the dead load's.
inline double live_deflection(const Section& s, const Service& service) {
  const auto immediate = [&](const Service::Bent& bent) {
    return bent.ei_delta / (s.m.ec * i_e(s, bent.moment));
  };
  return at_least(immediate(service.characteristic) - immediate(service.permanent), 0);
}

/// 24.2.4: what comes on with time under the sustained load, once the full load has cracked the
/// member.
inline double deferred_deflection(const Section& s, const Service& service, double xi,
                                  double rho_prime) {
  const double lambda_delta = xi / (1 + 50 * rho_prime);
  return lambda_delta * service.quasi_permanent.ei_delta /
         (s.m.ec * i_e(s, service.characteristic.moment));
}

/// 24.3.2: greatest spacing of the bars nearest the tension face, with fs at 2/3 of fy.
inline double crack_control_spacing(const Section& s) {
  const double k = 280 * MPa / (2.0 / 3 * s.m.fy);
  return at_least(std::min(380 * mm * k - 2.5 * s.bar_cover(), 300 * mm * k), least_size);
}

}  // namespace prumo::aci318
