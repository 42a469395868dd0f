#include "input/section.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <numbers>
#include <prumo/framing.hpp>
#include <prumo/units.hpp>

namespace prumo::fe {
namespace {

using std::numbers::pi;

double if_positive(double x) { return x > 0 ? x : not_a_number; }
double product(double a, double b) { return a * b; }

/// Saint-Venant's constant of a rectangle, by Roark's formula.
double torsion_constant(double width, double height) {
  const double a = std::max(width, height);
  const double b = std::min(width, height);
  const double r = b / a;
  return a * b * b * b * (1.0 / 3 - 0.21 * r * (1 - r * r * r * r / 12));
}

}  // namespace

Section::Section(std::string name, const Node& node, const Node& material, const Mesh& mesh,
                 Values& values)
    : name_(std::move(name)), source_(node) {
  std::vector<std::string> shapes{"general", "tube", "rectangle"};
  if (mesh.bending) shapes.insert(shapes.end(), {"concrete-beam", "concrete-column"});
  shapes.insert(shapes.end(), {"welded-i", "box"});
  if (SteelProfile::is_given_by(node)) {
    profile_.emplace(node, values);
  } else if (const Node shape = node["shape"]) {
    shape_ = static_cast<Shape>(choose(shape, shape.text(), shapes));
  } else if (!node["area"]) {
    node.fail("give the section a profile, a shape such as shape = \"tube\", or an area");
  }
  axial_only_ = !mesh.bending || (!concrete() && node["axial_only"] && node["axial_only"].flag());
  read_shape(mesh, values);
  read_material(material, values);
  if (concrete()) read_reinforcement(material, values);
  if (concrete() || axial_only_) return;
  const auto offer = [&](const char* property) {
    const auto number = framing::declared_by_code(node, PRUMO_NAME_PROPERTY, property);
    if (number) properties_.push_back(*number);
    return number;
  };
  shear_modulus_property_ = offer("shear_modulus");
  if (shape_ != Shape::general || torsion_constant_) torsion_property_ = offer("torsion_constant");
}

Node Section::inherited(const Node& material, const char* key) const {
  const Node shared = material[key];
  return source_[key] || !shared ? source_[key] : shared;
}

void Section::take(uint32_t property, const Node& node, const Measure& kind, Values& values) {
  // A bar's strength is taken as given, since published trusses are sized at the mean.
  const bool strength = (property == PRUMO_YIELD_STRENGTH || property == PRUMO_TENSILE_STRENGTH ||
                         property == PRUMO_CONCRETE_STRENGTH);
  given_.push_back({property, strength ? values.read_strength(node, axial_only_)
                                       : values.read_positive(node, kind)});
  properties_.push_back(property);
}

void Section::read_shape(const Mesh& mesh, Values& values) {
  const auto own = [&](uint32_t property, const Measure& kind, bool required = true) {
    const Node node = source_[property_name(property)];
    if (node || required) take(property, node, kind, values);
  };
  if (profile_) {
    properties_ = profile_->properties();
  } else if (shape_ == Shape::general) {
    const bool in_space = !axial_only_ && mesh.dimension == 3;
    own(PRUMO_AREA, measure::area);
    own(PRUMO_INERTIA, measure::inertia, !axial_only_ || source_["lateral_inertia"]);
    own(PRUMO_LATERAL_INERTIA, measure::inertia, in_space);
    own(PRUMO_SECTION_MODULUS, measure::section_modulus, false);
    own(PRUMO_LATERAL_SECTION_MODULUS, measure::section_modulus, false);
    if (const Node torsion = source_["torsion_constant"]; torsion || in_space) {
      torsion_constant_ = values.read_positive(torsion, measure::inertia);
    }
  } else {
    own(shape_ == Shape::tube ? PRUMO_DIAMETER : PRUMO_WIDTH, measure::section);
    own(shape_ == Shape::tube ? PRUMO_WALL : PRUMO_HEIGHT, measure::section);
    properties_.insert(properties_.end(), {PRUMO_AREA, PRUMO_INERTIA, PRUMO_LATERAL_INERTIA,
                                           PRUMO_SECTION_MODULUS, PRUMO_LATERAL_SECTION_MODULUS});
  }
  const auto factor = [&](const char* key) {
    return !axial_only_ && source_[key] ? values.read_positive(source_[key], measure::pure)
                                        : values.constant(1);
  };
  stiffness_factor_ = factor("stiffness_factor");
  torsion_factor_ = factor("torsion_factor");
  if (!axial_only_) properties_.push_back(PRUMO_ANALYSIS_STIFFNESS);
}

void Section::read_material(const Node& material, Values& values) {
  const auto optional = [&](const char* key, const Measure& kind) {
    const Node node = inherited(material, key);
    return node ? values.read_positive(node, kind) : Value();
  };
  const Node modulus = inherited(material, "elastic_modulus");
  derives_modulus_ = (concrete() || profile_) && !modulus;
  if (derives_modulus_ && profile_) properties_.push_back(PRUMO_ELASTIC_MODULUS);
  if (!derives_modulus_) take(PRUMO_ELASTIC_MODULUS, modulus, measure::stress, values);
  for (const uint32_t property : {PRUMO_YIELD_STRENGTH, PRUMO_TENSILE_STRENGTH}) {
    const Node node = concrete() ? Node() : inherited(material, property_name(property));
    if (node) take(property, node, measure::stress, values);
  }

  shear_modulus_ = optional("shear_modulus", measure::stress);
  const Node poisson = inherited(material, "poisson_ratio");
  poisson_ratio_ =
      poisson ? values.read(poisson, measure::pure) : values.constant(concrete() ? 0.2 : 0.3);
  if (!poisson_ratio_.varies() && !(poisson_ratio_[0] >= 0 && poisson_ratio_[0] <= 0.5)) {
    poisson.fail("expected a ratio from 0 to 0.5");
  }

  density_ = optional("density", measure::density);
  unit_weight_ = optional("unit_weight", measure::unit_weight);
  if (density_ && unit_weight_) {
    const bool own_density = static_cast<bool>(source_["density"]);
    if (own_density == static_cast<bool>(source_["unit_weight"])) {
      inherited(material, "density").fail("give density or unit_weight, not both");
    }
    (own_density ? unit_weight_ : density_) = Value();
  }
  if (profile_ && !has_weight()) density_ = values.constant(steel::density);
  if (concrete() && !has_weight()) unit_weight_ = values.constant(25 * units::kN);
}

void Section::read_reinforcement(const Node& material, Values& values) {
  take(PRUMO_CONCRETE_STRENGTH, inherited(material, "concrete_strength"), measure::stress, values);
  take(PRUMO_YIELD_STRENGTH, inherited(material, "steel_strength"), measure::stress, values);
  if (const Node modulus = inherited(material, "rebar_modulus")) {
    take(PRUMO_REBAR_MODULUS, modulus, measure::stress, values);
  }
  take(PRUMO_COVER, inherited(material, "cover"), measure::section, values);
  take(PRUMO_STIRRUP_DIAMETER, inherited(material, "stirrup_diameter"), measure::section, values);
  if (const Node stirrups = source_["stirrups"]) {
    take(PRUMO_STIRRUP_AREA, stirrups, measure::area_per_length, values);
  }
  properties_.push_back(PRUMO_CONCRETE_CLASS);
  const bool beam = shape_ == Shape::concrete_beam;
  reinforcement_ = Reinforcement(source_, material, beam, values);
  if (!beam) return;
  for (const uint32_t property : {PRUMO_BOTTOM_BAR_DIAMETER, PRUMO_TOP_BAR_DIAMETER}) {
    given_.push_back({property, reinforcement_.diameter()});
    properties_.push_back(property);
  }
  flange_ = Flange(source_, values);
  if (flange_) flange_.list(properties_);
}

const char* Section::member_kind() const {
  if (shape_ == Shape::concrete_beam) return PRUMO_CONCRETE_BEAM;
  if (shape_ == Shape::concrete_column) return PRUMO_CONCRETE_COLUMN;
  return axial_only_ ? PRUMO_BAR : PRUMO_BEAM_COLUMN;
}

void Section::measure(Arena& arena, size_t count) {
  for (const auto& [property, value] : given_) columns_[property] = value.column();
  if (profile_) {
    profile_->measure(arena, count);
    profile_->share(columns_);
    torsion_ = profile_->torsion_constant();
  } else if (shape_ == Shape::general) {
    columns_[PRUMO_AREA] = arena.map(count, if_positive, columns_[PRUMO_AREA]);
    torsion_ = torsion_constant_ ? torsion_constant_.column() : arena.constant(0);
  } else if (shape_ == Shape::tube) {
    measure_tube(arena, count);
  } else {
    measure_rectangle(arena, count);
  }
  const Column area = columns_[PRUMO_AREA];
  weight_ = unit_weight_ ? arena.map(count, product, area, unit_weight_.column())
            : density_   ? arena.map(
                               count, [](double a, double d) { return a * d * gravity; }, area,
                               density_.column())
                       : arena.constant(0);
  if (profile_ && profile_->mass())
    weight_ = arena.map(count, product, profile_->mass().column(), arena.constant(gravity));
  if (concrete()) reinforcement_.measure(arena, count);
}

void Section::measure_tube(Arena& arena, size_t count) {
  const Column diameter = columns_[PRUMO_DIAMETER];
  // A trial wall thicker than the radius makes a solid rod; the check `wall` objects to it.
  const Column wall = arena.map(
      count, [](double d, double t) { return if_positive(d) < 2 * t ? d / 2 : if_positive(t); },
      diameter, columns_[PRUMO_WALL]);
  columns_[PRUMO_AREA] = arena.map(
      count, [](double d, double t) { return pi * t * (if_positive(d) - t); }, diameter, wall);
  const Column inertia = arena.map(
      count, [](double a, double d, double t) { return a * ((d - t) * (d - t) + t * t) / 8; },
      columns_[PRUMO_AREA], diameter, wall);
  columns_[PRUMO_INERTIA] = columns_[PRUMO_LATERAL_INERTIA] = inertia;
  columns_[PRUMO_SECTION_MODULUS] = columns_[PRUMO_LATERAL_SECTION_MODULUS] = arena.map(
      count, [](double i, double d) { return 2 * i / d; }, inertia, diameter);
  torsion_ = arena.map(
      count, [](double i) { return 2 * i; }, inertia);
}

void Section::measure_rectangle(Arena& arena, size_t count) {
  const Column width = columns_[PRUMO_WIDTH];
  const Column height = columns_[PRUMO_HEIGHT];
  const Column area = arena.map(
      count, [](double b, double h) { return if_positive(b) * if_positive(h); }, width, height);
  const auto inertia = [](double a, double depth) { return a * depth * depth / 12; };
  const auto modulus = [](double a, double depth) { return a * depth / 6; };
  columns_[PRUMO_AREA] = area;
  columns_[PRUMO_INERTIA] = arena.map(count, inertia, area, height);
  columns_[PRUMO_LATERAL_INERTIA] = arena.map(count, inertia, area, width);
  columns_[PRUMO_SECTION_MODULUS] = arena.map(count, modulus, area, height);
  columns_[PRUMO_LATERAL_SECTION_MODULUS] = arena.map(count, modulus, area, width);
  torsion_ = arena.map(count, torsion_constant, width, height);
  if (!flange_) return;
  // The web's area is NaN where a size is absurd.
  const auto unless_absurd = [](double value, double web) { return value + 0 * web; };
  columns_[PRUMO_AREA] =
      arena.map(count, unless_absurd, flange_.area(arena, count, width, height), area);
  columns_[PRUMO_INERTIA] = flange_.inertia(arena, count, width, height);
}

void Section::complete(const ModelCall& call, MemberData& member, bool analysing) {
  if (concrete()) {
    const Column strength = columns_[PRUMO_CONCRETE_STRENGTH];
    if (!call.sampled()) concrete_class_ = strength[0];
    columns_[PRUMO_CONCRETE_CLASS] = call.sampled() ? Column::shared(&concrete_class_) : strength;
    const Column edge = call.arena().map(call.count(), std::plus(), columns_[PRUMO_COVER],
                                         columns_[PRUMO_STIRRUP_DIAMETER]);
    reinforcement_.place(call, member, {columns_[PRUMO_WIDTH], columns_[PRUMO_HEIGHT], edge});
  }
  if (profile_) profile_->complete(call, columns_[PRUMO_YIELD_STRENGTH]);
  if (!analysing) return;
  if (derives_modulus_) {
    fill(member);
    columns_[PRUMO_ELASTIC_MODULUS] = derive_modulus(call, member);
  }
  Arena& arena = call.arena();
  const Column modulus = columns_[PRUMO_ELASTIC_MODULUS];
  shear_share_ = shear_modulus_ ? arena.map(
                                      call.count(), [](double g, double e) { return g / e; },
                                      shear_modulus_.column(), modulus)
                                : arena.map(
                                      call.count(), [](double nu) { return 0.5 / (1 + nu); },
                                      poisson_ratio_.column());
  if (axial_only_) return;
  if (shear_modulus_property_)
    shear_modulus_column_ = arena.map(call.count(), product, shear_share_, modulus);
  columns_[PRUMO_ANALYSIS_STIFFNESS] = arena.map(
      call.count(), [](double e, double i, double factor) { return e * i * factor; }, modulus,
      columns_[PRUMO_INERTIA], stiffness_factor_.column());
}

Column Section::derive_modulus(const ModelCall& call, MemberData& member) const {
  member.set(PRUMO_ELASTIC_MODULUS, {});
  const Column modulus = call.derive(member, PRUMO_ELASTIC_MODULUS);
  member.set(PRUMO_ELASTIC_MODULUS, {});
  if (!modulus) source_.fail("give elastic_modulus, or a [code] with a rule for it");
  return profile_ || columns_[PRUMO_CONCRETE_STRENGTH].uniform() ? Column::shared(modulus.values)
                                                                 : modulus;
}

void Section::fill(MemberData& member) const {
  for (const uint32_t property : properties_) {
    if (property < PRUMO_PROPERTY_COUNT) member.set(property, columns_[property]);
  }
  if (shear_modulus_property_) member.set(*shear_modulus_property_, shear_modulus_column_);
  if (torsion_property_) member.set(*torsion_property_, torsion_);
  if (profile_) profile_->fill(member);
  if (flange_) flange_.fill(member);
  member.bars = reinforcement_.bars();
}

bool Section::uniform_stiffness() const {
  const auto all = {columns_[PRUMO_ELASTIC_MODULUS],
                    columns_[PRUMO_AREA],
                    columns_[PRUMO_INERTIA],
                    columns_[PRUMO_LATERAL_INERTIA],
                    torsion_,
                    shear_share_,
                    stiffness_factor_.column(),
                    torsion_factor_.column()};
  return std::all_of(all.begin(), all.end(), [](const Column& column) { return column.uniform(); });
}

Rigidity Section::rigidity_over(double modulus, size_t point) const {
  const double ratio = if_positive(columns_[PRUMO_ELASTIC_MODULUS][point]) / modulus;
  Rigidity rigidity{ratio * columns_[PRUMO_AREA][point]};
  if (const Column inertia = columns_[PRUMO_INERTIA]) {
    const Column lateral =
        columns_[PRUMO_LATERAL_INERTIA] ? columns_[PRUMO_LATERAL_INERTIA] : inertia;
    const double factor = ratio * stiffness_factor_[point];
    rigidity.bending = {if_positive(factor * inertia[point]), if_positive(factor * lateral[point])};
  }
  rigidity.torsion = ratio * shear_share_[point] * torsion_[point] * torsion_factor_[point];
  return rigidity;
}

std::vector<Section> read_sections(const Node& options, const Mesh& mesh, Values& values) {
  const Node table = options["sections"];
  constexpr const char* columns =
      "name|shape|area|inertia|lateral_inertia|torsion_constant|section_modulus|"
      "lateral_section_modulus|diameter|wall|width|height|bottom_steel|top_steel|steel|stirrups|"
      "bars_along_width|bars_along_height|bar_diameter|stirrup_diameter|cover|stiffness_factor|"
      "torsion_factor|axial_only|elastic_modulus|shear_modulus|poisson_ratio|density|unit_weight|"
      "yield_strength|tensile_strength|concrete_strength|steel_strength|rebar_modulus|price|"
      "formwork|formwork_price|profile|web|flange|unbraced_length|top_flange_braced|"
      "moment_gradient|aggregate_size|bar_layers|flange_width|flange_thickness|flange_sides|"
      "stirrup_legs|carbon";
  std::vector<Section> sections;
  for (const Node& node : table.is_table() ? table.items() : table.rows(columns)) {
    std::string name = table.is_table() ? node.key() : node["name"].text();
    for (const Section& earlier : sections) {
      if (earlier.name() == name) node.fail("two sections are named '" + name + "'; rename one");
    }
    sections.emplace_back(std::move(name), node, options["material"], mesh, values);
  }
  if (sections.empty()) table.fail("give at least one section");
  return sections;
}

}  // namespace prumo::fe
