#pragma once

#include <array>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "input/section.hpp"
#include "input/values.hpp"
#include "mechanics/mesh.hpp"

namespace prumo::fe {

/// The ids of nodes or of members, and names that stand for several of them.
class Directory {
 public:
  explicit Directory(const char* noun) : noun_(noun) {}

  uint32_t add(const std::string& id, const Node& source);
  /// A name with two meanings is refused where it is used.
  void add_set(const std::string& name, const std::vector<uint32_t>& indices);
  const std::string& id(size_t index) const { return ids_[index]; }
  uint32_t one(const Node& node) const;
  /// From ids and names of sets, in a text or a list; each only once.
  std::vector<uint32_t> select(const Node& node) const;

 private:
  [[noreturn]] void unknown(const Node& node, const std::string& word, bool list_sets) const;

  std::string noun_;
  std::vector<std::string> ids_;
  std::map<std::string, uint32_t> indices_;
  std::map<std::string, std::optional<std::vector<uint32_t>>> sets_;
};

/// Nodes, members, sections and supports, as the study gives them.
class Layout {
 public:
  struct Joint {
    std::array<Value, 3> position;
    Node source;
    uint8_t supported = 0;  ///< as Mesh::held, less the rotations that no member resists
    uint8_t sprung = 0;
    bool anchored = false;  ///< the study knows that it may be pulled up
    bool braced = false;    ///< the study holds it sideways and against twist
    std::vector<uint32_t> members{};

    bool restrained(size_t freedom) const { return ((supported | sprung) >> freedom & 1) != 0; }
  };
  struct Member {
    uint32_t section = 0;
    Node source;
    bool has_row = false;  ///< else the grid is its source
    Value roll{};
    std::array<Value, 2> buckling_lengths{};
  };

  Layout(const Node& options, bool bending);

  /// Both return the index. `source` takes the blame for errors.
  uint32_t add_node(const std::string& id, const std::array<Value, 3>& position,
                    const Node& source);
  uint32_t add_member(const std::string& id, std::array<uint32_t, 2> ends, uint32_t section,
                      const Node& source);
  uint32_t section_named(const Node& node) const;
  /// Reads "fixed", "pin", "roller" or directions such as "x rz".
  uint8_t read_support(const Node& node) const;

  Vector3 position(size_t node, size_t point) const;
  Axes axes(size_t member, size_t point) const;
  /// Of a typical design, which is known before any batch.
  Vector3 typical_position(size_t node) const;
  std::vector<Axes> typical_axes() const;
  /// "x", "y", "z", "rx", "ry" and "rz", as far as the structure has them.
  const std::vector<std::string>& directions() const { return directions_; }

  Values geometry;  ///< what moves or turns a member
  Values others;    ///< sections, and what only the code reads
  Mesh mesh;
  std::vector<Section> sections;
  std::vector<bool> states_stiffness;  ///< by section: it has a stiffness_factor
  std::vector<Value> springs;          ///< as Mesh::springs
  std::vector<Joint> joints;
  std::vector<Member> members;
  Directory node_names{"node"};
  Directory member_names{"member"};

 private:
  void read_node(const Node& row);
  void read_member(const Node& row);
  void read_supports(const Node& row);
  void name_sets();
  void finish_joints();

  std::vector<std::string> directions_;
};

/// Adds the nodes, members and supports of a regular building.
void add_grid(const Node& grid, Layout& layout);

}  // namespace prumo::fe
