#pragma once

#include <prumo/abi.h>

#include <prumo/column.hpp>
#include <vector>

#include "host/core/study/graph.hpp"

namespace prumo::host {

using Interval = prumo_interval;

/// The steps that compute some nodes of a graph, a whole column at a time.
class Program {
 public:
  Program() = default;
  Program(const Graph& graph, const std::vector<NodeId>& targets);

  /// `columns` is indexed by node, and holds the constants and leaves. The targets' columns point
  /// into `arena` afterwards.
  void run(size_t count, Column* columns, Arena& arena) const;
  /// The same on tangents, as ext/derivatives.h has them.
  void differentiate(size_t count, Column* columns, Arena& arena) const;
  /// The same on intervals: each result holds every value that the node can take.
  void bound(Interval* intervals) const;
  const std::vector<NodeId>& leaves() const { return leaves_; }

  struct Step {
    Graph::Node node;
    NodeId result = 0;
    uint32_t buffer = 0;
  };

 private:
  /// `out` is none of the operands.
  static void run_one(const Graph::Node& node, size_t count, const Column* columns, double* out);
  /// Once, if all the points share its arguments.
  static Column run_call(const Graph::Call& call, size_t count, const Column* columns, Arena& arena,
                         double* out);

  std::vector<Step> steps_;
  std::vector<NodeId> leaves_;
  size_t buffer_count_ = 0;
};

}  // namespace prumo::host
