#pragma once

#include <prumo/abi.h>
#include <prumo/ext/derivatives.h>
#include <prumo/ext/names.h>
#include <prumo/ext/working.h>

#include <cstring>
#include <prumo/combinations.hpp>
#include <prumo/member.hpp>
#include <prumo/plugin.hpp>
#include <prumo/steps.hpp>
#include <prumo/unchecked.hpp>
#include <span>
#include <vector>

namespace prumo {

/// {id, name, clause, unit, kinds of combination that it reads}
using Check = prumo_check;

/// A check holds when demand <= capacity. For a minimum, the demand is the minimum.
struct Verdict {
  double demand = 0;
  double capacity = 0;
};

/// The checks that the host wants of one member.
class CheckResults {
 public:
  CheckResults(std::span<const prumo_check_result> wanted, size_t count)
      : wanted_(wanted), count_(count) {}

  /// The arrays to fill for a check, or null if it is not wanted.
  const prumo_check_result* find(uint32_t id) const {
    for (const prumo_check_result& result : wanted_) {
      if (result.id == id) return &result;
    }
    return nullptr;
  }

  /// If the check is wanted, fills it with `Verdict at(size_t point)`.
  template <class At>
  void fill(uint32_t id, At at) const {
    const prumo_check_result* result = find(id);
    for (size_t i = 0; result != nullptr && i < count_; ++i) {
      const Verdict verdict = at(i);
      result->demand[i] = verdict.demand;
      result->capacity[i] = verdict.capacity;
    }
  }

 private:
  std::span<const prumo_check_result> wanted_;
  size_t count_;
};

/// The working of one check of the reported design.
class Working {
 public:
  static constexpr size_t none = SIZE_MAX;
  explicit Working(prumo_working* raw)
      : combination(raw->combination), station(raw->station), raw_(raw) {}

  /// `value` is in SI, and is shown in `unit`.
  void term(const char* name, double value, const char* unit = "") const {
    raw_->term(raw_->context, name, value, unit);
  }

  /// Where the check governs, as the host found it, or `none`. A code that knows better sets them.
  size_t& combination;
  size_t& station;

 private:
  prumo_working* raw_;
};

namespace detail {

template <class T>
struct CodeGlue {
  using Plugin = T;
  explicit CodeGlue(const Node& options) : plugin(options) {
    const Host host = options.host();
    const auto* names = host.extension<prumo_names>(PRUMO_EXTENSION_NAMES);
    while (names != nullptr) {
      const prumo_name* name =
          names->declared(host.context(), PRUMO_NAME_PROPERTY, named_properties.size());
      if (name == nullptr) break;
      named_properties.push_back(name);
    }
  }

  /// Guards `work(plugin)`, and names a missing property that was declared by name.
  template <class Work>
  static prumo_status with_plugin(void* self, prumo_error* error, Work work) {
    auto& glue = *static_cast<CodeGlue*>(self);
    return guard(error, [&] {
      try {
        work(glue.plugin);
      } catch (const MissingProperty& missing) {
        for (const prumo_name* name : glue.named_properties) {
          if (name->number == missing.property)
            throw MissingProperty(name->number, name->name, missing.member);
        }
        throw;
      }
    });
  }

  static prumo_status combine(void* self, const prumo_load_case* cases, size_t case_count,
                              uint32_t sampled, const prumo_combination** out, size_t* count,
                              prumo_error* error) {
    auto& glue = *static_cast<CodeGlue*>(self);
    return guard(error, [&] {
      glue.combinations = Combinations({cases, case_count}, sampled != 0);
      glue.plugin.combine(glue.combinations);
      glue.raw_combinations = glue.combinations.raw();
      *out = glue.raw_combinations.data();
      *count = glue.raw_combinations.size();
    });
  }

  static prumo_status list_checks(void* self, const prumo_member_info* member,
                                  const prumo_check** out, size_t* count, prumo_error* error) {
    auto& glue = *static_cast<CodeGlue*>(self);
    return guard(error, [&] {
      glue.checks = glue.plugin.checks(MemberInfo(member));
      *out = glue.checks.data();
      *count = glue.checks.size();
    });
  }

  static prumo_status check(void* self, const prumo_batch* batch, const prumo_member* member,
                            const prumo_check_result* results, size_t count, prumo_error* error) {
    return with_plugin(self, error, [&](T& code) {
      code.check(Member(batch, member), CheckResults({results, count}, batch->count));
    });
  }

  static prumo_status derive([[maybe_unused]] void* self, [[maybe_unused]] const prumo_batch* batch,
                             [[maybe_unused]] const prumo_member* member,
                             [[maybe_unused]] uint32_t property, [[maybe_unused]] double* values,
                             [[maybe_unused]] prumo_error* error) {
    bool known = false;
    if constexpr (requires { &T::derive; }) {
      const prumo_status status = with_plugin(self, error, [&](T& code) {
        known = code.derive(Member(batch, member), property, std::span(values, batch->count));
      });
      if (status != PRUMO_OK) return status;
    }
    return known ? PRUMO_OK : PRUMO_UNSUPPORTED;
  }

  static const void* extension([[maybe_unused]] const char* id) {
    if constexpr (requires(T & code, const Member& m, const CheckResults& r) {
                    !code.tangents(m, r);
                  }) {
      static constexpr prumo_code_derivatives derivatives{
          sizeof(prumo_code_derivatives),
          [](void* self, const prumo_batch* batch, const prumo_member* member,
             const prumo_check_result* results, size_t count, prumo_error* error) {
            bool can = true;
            const prumo_status status = with_plugin(self, error, [&](T& code) {
              can = code.tangents(Member(batch, member),
                                  CheckResults({results, count}, batch->count));
            });
            return can ? status : prumo_status{PRUMO_UNSUPPORTED};
          }};
      if (std::strcmp(id, PRUMO_EXTENSION_CODE_DERIVATIVES) == 0) return &derivatives;
    }
    if constexpr (requires(T & code, const Member& m, const Unchecked& u) {
                    code.unchecked(m, u);
                  }) {
      static constexpr prumo_unchecked unchecked{
          sizeof(prumo_unchecked),
          [](void* self, const prumo_batch* batch, const prumo_member* member,
             const prumo_unchecked_list* list, prumo_error* error) {
            return with_plugin(self, error, [&](T& code) {
              code.unchecked(Member(batch, member), Unchecked(list, member->info->name));
            });
          }};
      if (std::strcmp(id, PRUMO_EXTENSION_UNCHECKED) == 0) return &unchecked;
    }
    if constexpr (requires(T & code, const Member& m, Working& w) { code.explain(m, 0U, w); }) {
      static constexpr prumo_explanation explanation{
          sizeof(prumo_explanation),
          [](void* self, const prumo_batch* batch, const prumo_member* member, uint32_t id_of_check,
             prumo_working* raw, prumo_error* error) {
            return with_plugin(self, error, [&](T& code) {
              Working working(raw);
              code.explain(Member(batch, member), id_of_check, working);
            });
          }};
      if (std::strcmp(id, PRUMO_EXTENSION_WORKING) == 0) return &explanation;
    }
    if constexpr (requires(T & code, const Member& m, const Steps& s) {
                    code.calculate(m, 0U, s);
                  }) {
      static constexpr prumo_calculation calculation{
          sizeof(prumo_calculation),
          [](void* self, const prumo_batch* batch, const prumo_member* member, uint32_t id_of_check,
             const prumo_steps* steps, prumo_error* error) {
            return with_plugin(self, error, [&](T& code) {
              code.calculate(Member(batch, member), id_of_check, Steps(steps));
            });
          }};
      if (std::strcmp(id, PRUMO_EXTENSION_STEPS) == 0) return &calculation;
    }
    return nullptr;
  }
  static constexpr uint32_t kind = PRUMO_KIND_CODE;
  static constexpr prumo_code functions{sizeof(prumo_code), &combine, &list_checks, &check,
                                        &derive};

  T plugin;
  Combinations combinations;
  std::vector<Combination> raw_combinations;
  std::vector<Check> checks;
  std::vector<const prumo_name*> named_properties;
};

}  // namespace detail
}  // namespace prumo

/// Exports a class with `static Info info()`, a constructor from `const Node&`,
/// `void combine(Combinations&)`, which every instance gets before any check, `std::vector<Check>
/// checks(const MemberInfo&)`, `void check(const Member&, const CheckResults&)` and, if it can:
/// - `void unchecked(const Member&, const Unchecked&)`, without which it is reported as silent;
/// - `bool derive(const Member&, uint32_t property, std::span<double> values)`, for material laws
///   and detailing;
/// - `bool tangents(const Member&, const CheckResults&)`, as in ext/derivatives.h;
/// - `void explain(const Member&, uint32_t check, Working&)`, for a check's named terms;
/// - `void calculate(const Member&, uint32_t check, const Steps&)`, for its equations.
#define PRUMO_CODE(Class) PRUMO_DETAIL_ENTRY(prumo::detail::CodeGlue<Class>)
