#include "mechanics/pattern.hpp"

#include <algorithm>
#include <stdexcept>

#include "mechanics/ordering.hpp"

namespace prumo::fe {
namespace {

constexpr size_t most_factor_bytes = size_t{1} << 30;

}  // namespace

Pattern::Pattern(const Mesh& mesh) : diagonals(mesh.held.size(), none) {
  const std::vector<uint32_t> order = elimination_order(mesh);
  std::vector<uint32_t> rank(mesh.held.size(), none);
  for (uint32_t j = 0; j < order.size(); ++j) rank[order[j]] = j;

  std::vector<std::vector<uint32_t>> below(order.size());
  for (const Element& element : mesh.elements) {
    const auto [first, last] = std::minmax(rank[element.nodes[0]], rank[element.nodes[1]]);
    if (last != none) below[first].push_back(last);
  }
  const size_t most_blocks = most_factor_bytes / (mesh.freedoms() * mesh.freedoms() * 8);
  for (uint32_t j = 0; j < order.size(); ++j) {
    std::vector<uint32_t>& rows = below[j];
    std::sort(rows.begin(), rows.end());
    rows.erase(std::unique(rows.begin(), rows.end()), rows.end());
    // Eliminating a node joins all its later neighbours; the first of them inherits the rest.
    if (!rows.empty()) below[rows[0]].insert(below[rows[0]].end(), rows.begin() + 1, rows.end());

    const auto begin = static_cast<uint32_t>(row_nodes.size());
    const auto end = static_cast<uint32_t>(begin + 1 + rows.size());
    if (end > most_blocks) throw std::length_error("its stiffness matrix needs over 1 GB");
    diagonals[order[j]] = begin;
    row_nodes.push_back(order[j]);
    for (const uint32_t row : rows) row_nodes.push_back(order[row]);
    columns.push_back({order[j], begin, end});
    std::vector<uint32_t>().swap(rows);
  }
  find_supernodes();

  for (const Element& element : mesh.elements) {
    Link& link = links.emplace_back();
    link.row_end = rank[element.nodes[1]] > rank[element.nodes[0]] ? 1 : 0;
    const uint32_t row = element.nodes[link.row_end];
    if (rank[row] == none) continue;
    link.block = diagonals[element.nodes[1 - link.row_end]];
    while (row_nodes[link.block] != row) ++link.block;
  }
}

void Pattern::find_supernodes() {
  const auto height = [&](uint32_t j) { return columns[j].end - columns[j].begin; };
  std::vector<uint32_t> supernode_of(diagonals.size());
  for (uint32_t j = 0; j < columns.size(); ++j) {
    const bool continues = j > 0 && height(j - 1) == height(j) + 1 &&
                           row_nodes[columns[j - 1].begin + 1] == columns[j].node &&
                           j - supernodes.back().first < widest_supernode;
    if (!continues) supernodes.push_back({j});
    supernodes.back().end = j + 1;
    supernode_of[columns[j].node] = static_cast<uint32_t>(supernodes.size() - 1);
  }
  std::vector<std::vector<Update>> pending(supernodes.size());
  for (size_t s = 0; s < supernodes.size(); ++s) {
    Supernode& supernode = supernodes[s];
    updates.insert(updates.end(), pending[s].begin(), pending[s].end());
    std::vector<Update>().swap(pending[s]);
    supernode.updates_end = static_cast<uint32_t>(updates.size());
    const Column& last = columns[supernode.end - 1];
    for (uint32_t b = last.begin + 1; b < last.end; ++b) {
      std::vector<Update>& list = pending[supernode_of[row_nodes[b]]];
      if (list.empty() || list.back().first != supernode.first)
        list.push_back({supernode.first, supernode.end, last.end - b});
      ++list.back().inside;
    }
  }
}

}  // namespace prumo::fe
