#pragma once

#include <prumo/ext/analysis.h>
#include <prumo/ext/distribution.h>

#include <prumo/answer.hpp>
#include <prumo/service.hpp>

namespace prumo {

struct CaseOrder {
  size_t index = 0;
  std::vector<std::string> settings{};     ///< "parameters.L=5 m"; a bare key is removed
  std::vector<std::string> constraints{};  ///< added to the study's
  /// The service's free variables: a start, with NaN for none. It gets the design that was found.
  std::vector<double>* x = nullptr;
};

/// The study without its analysis. Safe from any thread.
class Cases {
 public:
  Cases(const prumo_host* host, const prumo_cases* raw) : host_(host), raw_(raw) {}

  /// 1, or under PRUMO_OVER_MATRIX the matrix's.
  size_t size() const { return raw_->count; }
  /// The first case's keys, as the user wrote them.
  Answer study() const { return {host_, raw_->study}; }

  /// Solves, rates and judges a case as `prumo run` would. Beside the keys of the JSON the result
  /// has `settings`, and a `name` for messages.
  Answer run(const CaseOrder& order) const {
    const auto pointers = [](const std::vector<std::string>& texts) {
      std::vector<const char*> list(texts.size());
      std::ranges::transform(texts, list.begin(), &std::string::c_str);
      return list;
    };
    const std::vector<const char*> settings = pointers(order.settings);
    const std::vector<const char*> constraints = pointers(order.constraints);
    const prumo_case_order raw{sizeof raw,
                               order.index,
                               settings.size(),
                               settings.data(),
                               constraints.size(),
                               constraints.data(),
                               order.x != nullptr ? order.x->data() : nullptr};
    std::pair<const prumo_host*, Answer> taken{host_, {}};
    const auto take = [](void* data, const prumo_node* result) {
      auto& [host, copy] = *static_cast<decltype(taken)*>(data);
      copy = Answer(host, result);
    };
    detail::proceed(raw_->run(raw_->context, &raw, take, &taken));
    return std::move(taken.second);
  }

 private:
  const prumo_host* host_;
  const prumo_cases* raw_;
};

namespace detail {

template <class T>
struct AnalysisGlue {
  using Plugin = T;
  explicit AnalysisGlue(const Node& options) : plugin(options) {}

  static constexpr uint32_t stage() {
    if constexpr (requires { T::stage; }) return T::stage;
    return PRUMO_AFTER_DESIGN;
  }

  static prumo_status check([[maybe_unused]] void* self,
                            [[maybe_unused]] const prumo_service* service,
                            [[maybe_unused]] const prumo_cases* cases, prumo_error* error) {
    return guard(error, [&] {
      if constexpr (requires { &T::check; })
        static_cast<AnalysisGlue*>(self)->plugin.check(Service(service), {service->host, cases});
    });
  }

  static prumo_status analyse(void* self, const prumo_service* service, const prumo_cases* cases,
                              const char** json, prumo_error* error) {
    auto& glue = *static_cast<AnalysisGlue*>(self);
    return guard(error, [&] {
      glue.last = glue.plugin.analyse(Service(service), {service->host, cases}).json();
      *json = glue.last.c_str();
    });
  }

  static const void* extension(const char* /*id*/) { return nullptr; }
  static constexpr uint32_t kind = PRUMO_KIND_ANALYSIS;
  static constexpr prumo_analysis functions{sizeof(prumo_analysis), stage(), &check, &analyse};

  T plugin;
  std::string last;
};

}  // namespace detail
}  // namespace prumo

/// Exports a class with `static Info info()`, a constructor from `const Node&`, and
/// `Answer analyse(const Service&, const Cases&)`, which returns a table. It may have
/// `void check(const Service&, const Cases&)` and `static constexpr uint32_t stage`. A formula that
/// the constructor reads with `node.input(PRUMO_UNIT_OF_VARIABLE)` becomes the service's limit
/// state `input.index`.
#define PRUMO_ANALYSIS(Class) PRUMO_DETAIL_ENTRY(prumo::detail::AnalysisGlue<Class>)
