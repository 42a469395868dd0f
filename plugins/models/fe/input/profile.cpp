#include "input/profile.hpp"

#include <fmt/format.h>
#include <prumo/ext/catalogue.h>

namespace prumo::fe {
namespace {

using steel::Form;

/// A listed property may be this far from what the dimensions give: tables round, and differ in
/// their fillets and corners. A channel, swapped axes or a wrong unit is much farther.
constexpr double property_margin = 1.2;
/// The torsion constant of a rolled section owes much to its fillets, which a table may not list.
constexpr double torsion_margin = 2;

Node first_of(const Node& table, std::initializer_list<const char*> keys) {
  for (const char* key : keys) {
    if (table[key]) return table[key];
  }
  return {};
}

}  // namespace

bool SteelProfile::is_given_by(const Node& section) {
  const Node shape = section["shape"];
  return section["profile"] || (shape && (shape.text() == "welded-i" || shape.text() == "box"));
}

SteelProfile::SteelProfile(const Node& section, Values& values) : source_(section) {
  if (const Node profile = section["profile"]) {
    if (section["shape"]) section["shape"].fail("a profile has its own shape; remove this key");
    source_ = profile;
    const Node row = profile.rows(PRUMO_CATALOGUE_ROW).front();
    row.items();  // a table may have any other columns
    read_row(row, values);
  } else {
    read_plates(section, values);
  }
  const steel::ProfileNames names{Names(section)};
  grade_number_ = names.grade;
  number_properties(names);
}

void SteelProfile::read_row(const Node& row, Values& values) {
  const auto take = [&](Figure figure, const char* unit, std::initializer_list<const char*> keys) {
    if (const Node node = first_of(row, keys)) given_[figure] = values.read(node, {unit, nullptr});
    return static_cast<bool>(given_[figure]);
  };
  if (!first_of(row, {"depth", "height"}) && row["d"] && row["h"])
    source_.fail("the catalogue has the columns d and h; call the overall one 'depth'");
  take(depth, "m", {"depth", "height", "d", "h", "diameter"});
  take(width, "m", {"width", "bf", "b"});
  if (take(flange, "m", {"flange", "tf"})) {
    take(web, "m", {"web", "tw"});
    form_ = take(fillet, "m", {"fillet", "r"}) ? Form::rolled_i : Form::welded_i;
  } else {
    form_ = row["diameter"] ? Form::round : Form::box;
    design_wall_ = form_ == Form::box && take(web, "m", {"design_wall"});
    if (!design_wall_) take(web, "m", {"wall", "t"});
    given_[flange] = given_[web];
    if (form_ == Form::round) given_[width] = given_[depth];
  }
  if (!given_[depth] || !given_[width] || !given_[web]) {
    source_.fail(
        "the catalogue needs the columns depth, width, web and flange for an I; depth, width and "
        "wall for a box; or diameter and wall for a round tube");
  }
  if (row["mass"]) mass_ = values.read(row["mass"], {"kg/m", nullptr});
  if (form_ == Form::round) return;
  take(area, "m^2", {"area", "a"});
  take(torsion, "m^4", {"j", "it"});
  take(warping, "m^6", {"cw", "iw"});
  const bool y_is_strong = row["iz"] && !row["ix"];
  take(ix, "m^4", {y_is_strong ? "iy" : "ix"});
  take(iy, "m^4", {y_is_strong ? "iz" : "iy"});
  if (!y_is_strong && take(rx, "m", {"rx"})) take(ry, "m", {"ry"});
  take(sx, "m^3", {"sx", "wel_y"});
  take(zx, "m^3", {"zx", "wpl_y"});
  take(sy, "m^3", {y_is_strong ? "wel_z" : "sy", "wel_z"});
  take(zy, "m^3", {y_is_strong ? "wpl_z" : "zy", "wpl_z"});
}

void SteelProfile::read_plates(const Node& section, Values& values) {
  const auto size = [&](const char* key) {
    return values.read_positive(section[key], measure::section);
  };
  form_ = section["shape"].text() == "box" ? Form::box : Form::welded_i;
  given_[depth] = size(section["depth"] && !section["height"] ? "depth" : "height");
  given_[width] = size("width");
  given_[web] = size(form_ == Form::box ? "wall" : "web");
  given_[flange] = form_ == Form::box ? given_[web] : size("flange");
}

void SteelProfile::number_properties(const steel::ProfileNames& names) {
  numbers_ = {{area, PRUMO_AREA},
              {ix, PRUMO_INERTIA},
              {iy, PRUMO_LATERAL_INERTIA},
              {sx, PRUMO_SECTION_MODULUS},
              {sy, PRUMO_LATERAL_SECTION_MODULUS},
              {zx, names.plastic_modulus[steel::strong]},
              {zy, names.plastic_modulus[steel::weak]},
              {torsion, names.torsion_constant}};
  if (given_[rx]) numbers_.emplace_back(rx, names.gyration[steel::strong]);
  if (given_[ry]) numbers_.emplace_back(ry, names.gyration[steel::weak]);
  if (form_ == Form::round) {
    numbers_.insert(numbers_.end(), {{depth, PRUMO_DIAMETER}, {web, PRUMO_WALL}});
    return;
  }
  numbers_.insert(numbers_.end(), {{depth, names.depth}, {width, names.width}});
  if (form_ == Form::box) {
    numbers_.emplace_back(web, design_wall_ ? names.design_wall : uint32_t{PRUMO_WALL});
    return;
  }
  numbers_.insert(numbers_.end(),
                  {{web, names.web}, {flange, names.flange}, {warping, names.warping_constant}});
  if (form_ == Form::rolled_i) numbers_.emplace_back(fillet, names.fillet);
}

std::vector<uint32_t> SteelProfile::properties() const {
  std::vector<uint32_t> all{grade_number_};
  for (const auto& entry : numbers_) all.push_back(entry.second);
  return all;
}

std::array<double, SteelProfile::figure_count> SteelProfile::figures_of(const steel::Profile& p) {
  return {p.depth,
          p.width,
          p.web,
          p.flange,
          p.fillet,
          p.area,
          p.inertia[0],
          p.inertia[1],
          p.elastic_modulus[0],
          p.elastic_modulus[1],
          p.plastic_modulus[0],
          p.plastic_modulus[1],
          p.torsion_constant,
          p.warping_constant,
          p.gyration(steel::strong),
          p.gyration(steel::weak)};
}

/// Trial plates that do not fit are thinned until they do. A size that is not positive gives NaN.
steel::Profile SteelProfile::computed(size_t point) const {
  const auto size = [&](Figure figure) {
    return given_[figure][point] > 0 ? given_[figure][point] : not_a_number;
  };
  const double h = size(depth), b = size(width);
  if (form_ == Form::round) return steel::round_section(h, std::min(size(web), h / 2));
  if (form_ == Form::box) return steel::box_section(h, b, std::min(size(web), std::min(h, b) / 4));
  return steel::i_section(form_, h, b, std::min(size(web), b), std::min(size(flange), h / 3),
                          given_[fillet] ? given_[fillet][point] : 0);
}

void SteelProfile::measure(Arena& arena, size_t count) {
  bool uniform = true;
  for (size_t f = 0; f < figure_count; ++f) {
    columns_[f] = given_[f] ? given_[f].column() : Column();
    uniform = uniform && (f > fillet || columns_[f].uniform());
  }
  if (std::ranges::all_of(numbers_, [&](const auto& entry) { return bool{given_[entry.first]}; }))
    return;
  const size_t points = uniform ? 1 : count;
  double* values = arena.take(figure_count * points);
  for (size_t i = 0; i < points; ++i) {
    const auto figures = figures_of(computed(i));
    for (size_t f = 0; f < figure_count; ++f) values[f * points + i] = figures[f];
  }
  for (size_t f = 0; f < figure_count; ++f) {
    if (f > fillet && given_[f]) continue;
    columns_[f] = uniform ? Column::shared(values + f) : Column(values + f * points);
  }
}

void SteelProfile::complete(const ModelCall& call, Column yield_strength) {
  if (yield_strength && !call.sampled()) nominal_strength_ = yield_strength[0];
  grade_ = yield_strength && call.sampled() ? Column::shared(&nominal_strength_) : yield_strength;
  if (call.reporting()) refuse_if_unsound();
}

void SteelProfile::refuse_if_unsound() const {
  const auto figures = figures_of(computed(0));
  if (!(figures[web] == given_[web][0] && figures[flange] == given_[flange][0] &&
        figures[area] > 0))
    source_.fail("the plates do not fit in the section's depth and width; check their units");
  const auto compare = [&](const char* name, double ratio, double margin) {
    if (ratio < margin && ratio > 1 / margin) return;
    source_.fail(fmt::format(
        "the catalogue's {} is {:.3g} times what its dimensions give; check the column's unit and "
        "axis, and that the row is a doubly symmetric I or a tube",
        name, ratio));
  };
  constexpr std::array names{"area", "Ix", "Iy", "Sx", "Sy", "Zx", "Zy", "J", "Cw", "rx", "ry"};
  for (size_t f = area; f < figure_count; ++f) {
    if (!given_[f] || (f == warping && form_ == Form::box)) continue;
    compare(names[f - area], given_[f][0] / figures[f],
            f == torsion ? torsion_margin : property_margin);
  }
  if (mass_) compare("mass", mass_[0] / (steel::density * figures[area]), property_margin);
}

void SteelProfile::share(std::array<Column, PRUMO_PROPERTY_COUNT>& columns) const {
  for (const auto& [figure, number] : numbers_) {
    if (number < PRUMO_PROPERTY_COUNT) columns[number] = columns_[figure];
  }
}

void SteelProfile::fill(MemberData& member) const {
  for (const auto& [figure, number] : numbers_) member.set(number, columns_[figure]);
  member.set(grade_number_, grade_);
}

}  // namespace prumo::fe
