#pragma once

#include <prumo/abi.h>
#include <prumo/ext/derivatives.h>
#include <prumo/ext/tables.h>

#include <cstring>
#include <prumo/column.hpp>
#include <prumo/plugin.hpp>
#include <prumo/steps.hpp>
#include <prumo/structure.hpp>
#include <prumo/unchecked.hpp>
#include <span>
#include <string>
#include <vector>

namespace prumo {

using Interval = prumo_interval;

/// One batch of a model's work: designs, or samples of the latest single design.
class ModelCall {
 public:
  ModelCall(const prumo_model_call* raw, Arena& arena) : raw_(raw), arena_(arena) {}

  size_t count() const { return raw_->batch->count; }
  bool sampled() const { return raw_->batch->sampled != 0; }
  /// Whether the user will read this design: the time to warn, and to keep what a drawing needs.
  bool reporting() const { return raw_->batch->reporting != 0; }
  /// Whether no discrete variable lies between its values, so that a table must have its row.
  bool listed() const { return raw_->batch->listed != 0; }
  /// Whether the later points are short steps from the first, and need be right only to first
  /// order.
  bool nearby() const {
    return PRUMO_HAS(prumo_batch, raw_->batch, nearby) && raw_->batch->nearby != 0;
  }
  std::span<const Combination> combinations() const {
    return {raw_->batch->combinations, raw_->batch->combination_count};
  }
  Column operator[](const Input& input) const { return raw_->inputs[input.index]; }
  /// Storage that lasts until the next batch.
  Arena& arena() const { return arena_; }

  bool wants(uint32_t output) const { return raw_->wanted_outputs[output] != 0; }
  bool wants(const MemberData& member) const { return raw_->wanted_members[member.index()] != 0; }
  void set(uint32_t output, Column column) const { raw_->outputs[output] = column; }
  /// What was set in this batch.
  Column get(uint32_t output) const { return raw_->outputs[output]; }

  /// Asks the code for a property of a partly filled member, and sets it there. The column tests
  /// false if the code has no such rule, or the study has no code.
  Column derive(MemberData& member, uint32_t property) const {
    double* values = arena_.take(count());
    const prumo_status status =
        raw_->derive(raw_->code_context, raw_->batch, member.raw(), property, values);
    if (status == PRUMO_UNSUPPORTED) return {};
    detail::proceed(status);
    member.set(property, values);
    return values;
  }

 private:
  const prumo_model_call* raw_;
  Arena& arena_;
};

/// Takes a model's geometry, in metres with y up. The host draws it.
class Canvas {
 public:
  Canvas(void (*sink)(void*, const prumo_shape*), void* canvas) : sink_(sink), canvas_(canvas) {}

  /// `type` is a PRUMO_SHAPE_*; `points` are x, y, x, y, ...
  void add(uint32_t type, const std::vector<double>& points, const std::string& text = "",
           double width = 0) const {
    const prumo_shape shape{type, points.size() / 2, points.data(), width, text.c_str()};
    sink_(canvas_, &shape);
  }
  void view(const std::string& title) const { add(PRUMO_SHAPE_VIEW, {}, title); }

 private:
  void (*sink_)(void*, const prumo_shape*);
  void* canvas_;
};

/// Takes a model's own tables for the result, such as a bar schedule.
class Tables {
 public:
  Tables(void (*sink)(void*, const prumo_table*), void* context) : sink_(sink), context_(context) {}

  /// A column is {name, unit}. The cells, row after row, are {"text", 0} or {nullptr, value in SI}.
  void add(const char* name, const char* title, const std::vector<prumo_heading>& columns,
           const std::vector<prumo_cell>& cells) const {
    const size_t rows = columns.empty() ? 0 : cells.size() / columns.size();
    const prumo_table table{sizeof table,   name, title,       columns.size(),
                            columns.data(), rows, cells.data()};
    sink_(context_, &table);
  }

 private:
  void (*sink_)(void*, const prumo_table*);
  void* context_;
};

namespace detail {

template <class T>
struct ModelGlue {
  using Plugin = T;
  explicit ModelGlue(const Node& options) : plugin(options, structure) {}

  static const prumo_structure* describe(void* self) {
    return static_cast<ModelGlue*>(self)->structure.raw();
  }

  static prumo_status evaluate(void* self, const prumo_model_call* call, prumo_error* error) {
    auto& glue = *static_cast<ModelGlue*>(self);
    return guard(error, [&] {
      glue.arena.reset();
      glue.plugin.evaluate(ModelCall(call, glue.arena));
      glue.hand_over_members(call);
    });
  }

  void hand_over_members(const prumo_model_call* call) {
    for (MemberData& member : structure.members()) {
      if (call->wanted_members[member.index()] != 0) call->members[member.index()] = member.raw();
    }
  }

  static const void* extension([[maybe_unused]] const char* id) {
    if constexpr (requires(T & model, const ModelCall& call) { !model.tangents(call); }) {
      static constexpr prumo_model_derivatives derivatives{
          sizeof(prumo_model_derivatives),
          [](void* self, const prumo_model_call* call, prumo_error* error) {
            auto& glue = *static_cast<ModelGlue*>(self);
            bool can = true;
            const prumo_status status = guard(error, [&] {
              glue.arena.reset();
              can = glue.plugin.tangents(ModelCall(call, glue.arena));
              if (can) glue.hand_over_members(call);
            });
            return can ? status : prumo_status{PRUMO_UNSUPPORTED};
          }};
      if (std::strcmp(id, PRUMO_EXTENSION_MODEL_DERIVATIVES) == 0) return &derivatives;
    }
    if constexpr (requires { &T::bound; }) {
      static constexpr prumo_bounds bounds{
          sizeof(prumo_bounds),
          [](void* self, const Interval* inputs, Interval* outputs, prumo_error* error) {
            return guard(error,
                         [&] { static_cast<ModelGlue*>(self)->plugin.bound(inputs, outputs); });
          }};
      if (std::strcmp(id, PRUMO_EXTENSION_BOUNDS) == 0) return &bounds;
    }
    if constexpr (requires { &T::draw; }) {
      static constexpr prumo_drawing drawing{
          sizeof(prumo_drawing), [](void* self, void (*sink)(void*, const prumo_shape*),
                                    void* canvas, prumo_error* error) {
            return guard(error,
                         [&] { static_cast<ModelGlue*>(self)->plugin.draw(Canvas(sink, canvas)); });
          }};
      if (std::strcmp(id, PRUMO_EXTENSION_DRAWING) == 0) return &drawing;
    }
    if constexpr (requires(T & model, const Unchecked& list) { model.unchecked(list); }) {
      static constexpr prumo_unchecked unchecked{
          sizeof(prumo_unchecked), [](void* self, const prumo_batch*, const prumo_member*,
                                      const prumo_unchecked_list* list, prumo_error* error) {
            return guard(error, [&] {
              static_cast<ModelGlue*>(self)->plugin.unchecked(Unchecked(list, ""));
            });
          }};
      if (std::strcmp(id, PRUMO_EXTENSION_UNCHECKED) == 0) return &unchecked;
    }
    if constexpr (requires(T & model, const Tables& sink) { model.tabulate(sink); }) {
      static constexpr prumo_tables tables{
          sizeof(prumo_tables), [](void* self, void (*sink)(void*, const prumo_table*),
                                   void* context, prumo_error* error) {
            return guard(error, [&] {
              static_cast<ModelGlue*>(self)->plugin.tabulate(Tables(sink, context));
            });
          }};
      if (std::strcmp(id, PRUMO_EXTENSION_TABLES) == 0) return &tables;
    }
    if constexpr (requires(T & model, const Steps& steps) { model.calculate(0U, steps); }) {
      static constexpr prumo_calculation calculation{
          sizeof(prumo_calculation),
          [](void* self, const prumo_batch*, const prumo_member*, uint32_t demand,
             const prumo_steps* steps, prumo_error* error) {
            return guard(error, [&] {
              static_cast<ModelGlue*>(self)->plugin.calculate(demand, Steps(steps));
            });
          }};
      if (std::strcmp(id, PRUMO_EXTENSION_STEPS) == 0) return &calculation;
    }
    return nullptr;
  }
  static constexpr uint32_t kind = PRUMO_KIND_MODEL;
  static constexpr prumo_model functions{sizeof(prumo_model), &describe, &evaluate};

  Structure structure;
  Arena arena;
  T plugin;
};

}  // namespace detail
}  // namespace prumo

/// Exports a class with `static Info info()`, a constructor from `(const Node&, Structure&)`,
/// `void evaluate(const ModelCall&)` and, if it can, `void draw(const Canvas&)`,
/// `void unchecked(const Unchecked&)`, `void tabulate(const Tables&)`, `void calculate(uint32_t
/// demand, const Steps&)`, `bool tangents(const ModelCall&)` as in ext/derivatives.h, and `void
/// bound(const Interval* inputs, Interval* outputs)`.
#define PRUMO_MODEL(Class) PRUMO_DETAIL_ENTRY(prumo::detail::ModelGlue<Class>)
