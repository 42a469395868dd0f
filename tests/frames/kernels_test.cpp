// The vector code of the finite elements, on every instruction set that this processor has.
#include <algorithm>
#include <random>

#include "mechanics/cholesky.hpp"
#include "plain_stations.hpp"
#include "stations.hpp"
#include "tests/support/instruction_sets.hpp"

namespace prumo::test {
namespace {

double between_ones(std::mt19937& engine) { return engine() / 2147483648.0 - 1; }

/// A box of nodes, with some members missing and some added, held along one edge.
fe::Mesh lattice(size_t freedoms, uint32_t side, std::mt19937& engine) {
  fe::Mesh mesh{.dimension = freedoms == 2 ? 2U : 3U, .bending = freedoms == 6};
  const uint32_t count = side * side * side;
  mesh.held.resize(count);
  std::fill_n(mesh.held.begin(), side, (1 << freedoms) - 1);
  for (uint32_t node = 0; node < count; ++node) {
    for (const uint32_t step : {1U, side, side * side}) {
      if (node / step % side + 1 < side && engine() % 16 != 0)
        mesh.elements.push_back({{node, node + step}});
    }
    const auto far = static_cast<uint32_t>(engine() % (40 * count));
    if (far < count && far != node) mesh.elements.push_back({{node, far}});
  }
  return mesh;
}

/// A random matrix on a mesh, with `diagonal` added. It multiplies `x` as it is assembled.
std::vector<double> assemble_at_random(const fe::Mesh& mesh, const fe::Pattern& pattern,
                                       double diagonal, const std::vector<double>& x,
                                       fe::Cholesky& matrix) {
  const size_t size = mesh.freedoms(), stride = fe::Cholesky::stride(size);
  std::mt19937 engine(7);
  std::vector<double> product(x.size());
  matrix.clear();
  const auto add = [&](size_t block, size_t row, size_t column, double value) {
    matrix.blocks()[(block * size + column % size) * stride + row % size] += value;
    product[row] += value * x[column];
    if (row != column) product[column] += value * x[row];
  };
  for (size_t k = 0; k < size * size; ++k) {
    const size_t i = k / size, j = k % size;
    for (size_t e = 0; e < mesh.elements.size(); ++e) {
      const auto [block, row_end] = pattern.links[e];
      const auto& nodes = mesh.elements[e].nodes;
      if (block != fe::Pattern::none)
        add(block, nodes[row_end] * size + i, nodes[1 - row_end] * size + j, between_ones(engine));
    }
    for (const fe::Pattern::Column& column : pattern.columns) {
      if (i < j) break;
      add(column.begin, column.node * size + i, column.node * size + j,
          between_ones(engine) + (i == j ? diagonal : 0));
    }
  }
  return product;
}

void check_factor(size_t freedoms, uint32_t side) {
  CAPTURE(freedoms);
  std::mt19937 engine(side);
  const fe::Mesh mesh = lattice(freedoms, side, engine);
  const fe::Pattern pattern(mesh);
  CHECK(pattern.columns.size() == mesh.held.size() - side);
  std::vector<double> x(mesh.size()), fused;
  for (size_t i = side * freedoms; i < x.size(); ++i) x[i] = between_ones(engine);
  on_every_instruction_set([&] {
    fe::Cholesky matrix(pattern, freedoms);
    std::vector<double> found = assemble_at_random(mesh, pattern, 12, x, matrix);
    REQUIRE(matrix.factorize());
    matrix.solve(found.data());
    double error = 0;
    for (size_t i = 0; i < x.size(); ++i) error += std::abs(found[i] - x[i]);
    CHECK(error < 1e-14 * static_cast<double>(x.size()));
    if (fused.empty()) fused = found;
#if HWY_ARCH_X86
    if ((hwy::SupportedTargets() & (HWY_AVX2 | HWY_AVX3)) != 0) CHECK((found == fused));
#endif
    assemble_at_random(mesh, pattern, 1.5, x, matrix);
    CHECK_FALSE(matrix.factorize());
  });
}

TEST_CASE("the supernodal factor solves for a known vector, and refuses an indefinite matrix") {
  for (const size_t freedoms : {2, 3, 6}) check_factor(freedoms, 4);
}

TEST_CASE("a cube of nodes is dissected, and its factor stays small") {
  fe::Mesh mesh{.dimension = 3};
  constexpr uint32_t side = 16;
  mesh.held.resize(side * side * side);
  for (uint32_t node = 0; node < mesh.held.size(); ++node) {
    for (const uint32_t step : {1U, side, side * side}) {
      if (node / step % side + 1 < side) mesh.elements.push_back({{node, node + step}});
    }
  }
  // A regression value. A band would hold side^5 blocks, which is over a million.
  CHECK(fe::Pattern(mesh).row_nodes.size() < 260'000);
}

void check_stations(const fe::Mesh& mesh, bool loaded_along, bool ultimate) {
  constexpr size_t count = 11, padded = 2 * fe::vector_points, units = 3;
  std::mt19937 engine(static_cast<unsigned>(mesh.dimension));
  const auto draw = [&] { return between_ones(engine); };
  std::array<fe::MemberForces, units> forces;
  std::array<std::array<double, padded>, units> weights{};
  std::vector<fe::Term> terms;
  for (size_t u = 0; u < units; ++u) {
    forces[u] = {draw(), draw(), draw()};
    for (fe::Flexure& plane : forces[u].planes)
      plane = {{}, {draw(), draw()}, u == 0 ? draw() : 0, 0, {draw() / 99, draw() / 99}};
    // The first point has no load at all, and the second none along the member.
    for (size_t i = u == 0 ? 2 : 1; i < count; ++i) weights[u][i] = draw();
    terms.push_back({&forces[u], weights[u].data()});
  }
  const fe::Run run(mesh, {fe::Piece{0}}, loaded_along, 0);
  const std::vector axes{fe::member_axes({}, {3, 0, 0}, mesh.vertical(), 0)};
  const fe::Stiffness stiffness{{{1, {2, 5}, 1}}};
  std::vector<double> values((PRUMO_EFFECT_COUNT + 1) * run.stations * count);
  fe::PlainRun plain{.planes = run.bar ? 0 : mesh.planes(),
                     .stations = run.stations,
                     .rows = 1,
                     .ultimate = ultimate,
                     .length = 3,
                     .rigidity = {2, 5}};
  for (size_t e = 0; e < PRUMO_EFFECT_COUNT; ++e)
    plain.effects[e] = &values[e * run.stations * count];
  plain.positions = &values[PRUMO_EFFECT_COUNT * run.stations * count];
  on_every_instruction_set([&] {
    std::ranges::fill(values, not_a_number);
    fe::superpose_stations(plain, terms, count);
    double error = 0;
    for (size_t i = 0; i < count; ++i) {
      fe::Response response{.axes = &axes, .stiffness = &stiffness, .forces = {{}}};
      for (size_t u = 0; u < units; ++u) response.forces[0].add(weights[u][i], forces[u]);
      fe::Stations stations(mesh);
      stations.compute(run, response, ultimate);
      for (size_t s = 0; s < run.stations; ++s) {
        for (uint32_t e = 0; e < PRUMO_EFFECT_COUNT; ++e) {
          if (fe::Stations::has(e, mesh, run))
            error += std::abs(plain.effects[e][s * count + i] - stations[s][e]);
        }
        error += std::abs(plain.positions[s * count + i] - stations.position(stations.place(s)));
      }
    }
    CHECK(error < 1e-11);
  });
}

TEST_CASE("superposed stations are those of each point by itself") {
  for (const size_t dimension : {2, 3}) {
    for (const bool bar : {false, true}) {
      const fe::Mesh mesh{dimension, true, {0, 0}, {{.nodes = {0, 1}, .bar = bar}}};
      for (const bool flag : {false, true}) check_stations(mesh, flag, flag);
    }
  }
}

TEST_SUITE("slow") {
  TEST_CASE("the factor holds with wide supernodes and long columns") {
    for (const size_t freedoms : {2, 3, 6}) check_factor(freedoms, 10);
  }
}

}  // namespace
}  // namespace prumo::test
