#include "support.hpp"

using namespace prumo::test;

namespace {

/// The example of a model, as `plugins show` gives it.
std::string study_of(const std::string& model) {
  const std::string shown = run_prumo({"plugins", "show", model}).out;
  return shown.substr(shown.find("\n[model]"));
}

}  // namespace

TEST_CASE("every model's carbon is its concrete and its steel times their factors") {
  for (const std::string model :
       {"rc-beam", "rc-continuous-beam", "concrete-slab", "rc-column", "rc-stair"}) {
    CAPTURE(model);
    const Json outputs =
        run_study(study_of(model),
                  {"code.use=nbr6118",
                   R"(model.carbon={ concrete = 286, steel = 1.99, source = "ICE 3.0" })"})
            .json()["outputs"];
    const auto of = [&](const char* name) { return outputs[name]["value"].number(); };
    CHECK(of("carbon") == within(286 * of("volume") + 1.99 * of("steel_mass"), 1e-12));
    CHECK(of("carbon.concrete") == within(286 * of("volume"), 1e-12));
    CHECK(outputs["carbon"]["unit"].text() == "kg");
  }
  for (const char* model : {"truss", "frame"}) {
    const Json outputs = run_study(study_of(model), {"model.carbon.steel=1.55"}).json()["outputs"];
    CHECK(outputs["carbon"]["value"].number() ==
          within(1.55 * outputs["mass"]["value"].number(), 1e-12));
  }
}

TEST_CASE("a concrete frame's carbon, with its formwork, is what the same figures give as prices") {
  const std::string figures = "{ concrete = 300, steel = 2, stirrups = 2.5, formwork = 4 }";
  const Json outputs =
      run_study(read_file(source_path("tests/frames/everyday/concrete-sway-frame.toml")),
                {"model.prices=" + figures, "model.carbon=" + figures})
          .json()["outputs"];
  for (const std::string part : {"", ".concrete", ".steel", ".formwork"}) {
    CHECK(outputs["carbon" + part]["value"].number() > 0);
    CHECK(outputs["carbon" + part]["value"].number() == outputs["cost" + part]["value"].number());
  }
}

TEST_CASE("a carbon factor in the wrong unit is refused") {
  const auto run = [](const std::string& factors) {
    return run_study(study_of("rc-beam"), {"code.use=nbr6118", "model.carbon={ " + factors + " }"});
  };
  check_refusal(run("concrete = 0.119, steel = 1.99"), "carbon.concrete", "0.119 * 2400");
  check_refusal(run("concrete = 286, steel = 1990"), "carbon.steel", "per tonne");
  check_refusal(run("concrete = 286, steel = -1"), "carbon.steel", "negative");
  check_refusal(run("concrete = 286"), "model.carbon", "'steel' is missing");
}
