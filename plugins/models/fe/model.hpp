#pragma once

#include <prumo/ext/situations.h>

#include <cstring>
#include <memory>
#include <prumo/model.hpp>
#include <vector>

namespace prumo::fe {

/// A structure of straight members, as the models `truss` and `frame` offer it to the host.
class Model {
 public:
  static std::vector<Option> options(bool bending);

  Model(const Node& options, Structure& structure, bool bending);
  ~Model();
  void evaluate(const ModelCall& call);
  bool tangents(const ModelCall& call);
  void bound(const Interval* inputs, Interval* outputs);
  void draw(const Canvas& canvas) const;
  void calculate(uint32_t demand, const Steps& steps) const;
  void unchecked(const Unchecked& list) const;
  void expand(const prumo_situation_request& request) const;

 private:
  struct Parts;
  std::unique_ptr<Parts> parts_;
};

/// What PRUMO_MODEL exports, and the model's situations too.
template <class T>
struct Glue : detail::ModelGlue<T> {
  using detail::ModelGlue<T>::ModelGlue;

  static const void* extension(const char* id) {
    static constexpr prumo_situations situations{
        sizeof(prumo_situations),
        [](void* self, const prumo_situation_request* request, prumo_error* error) {
          return detail::guard(error, [&] { static_cast<Glue*>(self)->plugin.expand(*request); });
        }};
    if (std::strcmp(id, PRUMO_EXTENSION_SITUATIONS) == 0) return &situations;
    return detail::ModelGlue<T>::extension(id);
  }
};

}  // namespace prumo::fe
