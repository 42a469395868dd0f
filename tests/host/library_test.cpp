#include <prumo.h>

#include <atomic>
#include <csignal>
#include <future>
#include <memory>
#include <thread>

#include "tests/support/program.hpp"

using namespace prumo::test;

namespace {

/// Beta is 100 / sqrt(10^2 + 20^2) = 4.472136.
constexpr const char* margin_study = R"(
random.R = { distribution = "normal", mean = 200, std = 10 }
random.S = { distribution = "normal", mean = 100, std = 20 }
limit_states.g.g = "R - S"
)";

constexpr const char* endless_sampling[] = {"reliability.use=mc", "reliability.mc.samples=1e14",
                                            "reliability.mc.target_cov=0", nullptr};

struct Client {
  explicit Client(size_t threads = 1, const char* prefix = nullptr) {
    const prumo_session_options options{
        .size = sizeof options,
        .prefix = prefix,
        .threads = threads,
        .user = this,
        .log = [](void* self, int, const char* text) { static_cast<Client*>(self)->log += text; },
        .progress = [](void* self, const char*, double,
                       double) { ++static_cast<Client*>(self)->reports; },
        .stop = [](void* self) { return static_cast<Client*>(self)->wants_stop ? 1 : 0; }};
    session.reset(prumo_session_new(&options));
  }

  int run(const char* text, const char* const* settings = nullptr) const {
    const prumo_job job{.size = sizeof job, .text = text, .settings = settings};
    return prumo_run(session.get(), &job);
  }
  Json answer() const { return Json::parse(prumo_answer(session.get())); }
  void await_progress() const {
    for (const int seen = reports; reports < seen + 2;) std::this_thread::yield();
  }

  std::unique_ptr<prumo_session, decltype(&prumo_session_free)> session{nullptr,
                                                                        &prumo_session_free};
  std::string log;
  std::atomic<int> reports{0};
  std::atomic<bool> wants_stop{false};
};

}  // namespace

TEST_CASE("the library answers a study given as text, with settings, and sets no signal handler") {
  struct sigaction before {};
  struct sigaction after {};
  sigaction(SIGINT, nullptr, &before);
  const Client client;
  REQUIRE(client.run(margin_study) == PRUMO_RUN_OK);
  CHECK(client.answer()["reliability"]["g"]["beta"].number() == near(4.472136, 1e-5));
  const char* settings[] = {"random.R.mean=150", "matrix.seed=[1, 2]", nullptr};
  REQUIRE(client.run(margin_study, settings) == PRUMO_RUN_OK);
  CHECK(client.answer()["cases"][1]["reliability"]["g"]["beta"].number() == near(2.236068, 1e-5));
  CHECK(client.log.empty());
  sigaction(SIGINT, nullptr, &after);
  CHECK((after.sa_handler == before.sa_handler));
}

TEST_CASE("the library's errors are statuses, in the log and in the JSON") {
  const Client client;
  CHECK(client.run("limit_states.g.g = \"R - S\"") == PRUMO_RUN_BAD_INPUT);
  CHECK(contains(client.log, "unknown name 'R'"));
  CHECK(client.answer()["error"].text() == client.log);
  CHECK(prumo_run(client.session.get(), nullptr) == PRUMO_RUN_BAD_INPUT);
  const Folder empty;
  const Client elsewhere(1, empty.path().c_str());
  CHECK(elsewhere.run(margin_study) == PRUMO_RUN_BAD_INPUT);
  CHECK(client.run(margin_study) == PRUMO_RUN_OK);
}

TEST_CASE("stopping one session leaves another running, and both can go on to other jobs") {
  Client first(2);
  Client second(2);
  auto one =
      std::async(std::launch::async, [&] { return first.run(margin_study, endless_sampling); });
  auto two =
      std::async(std::launch::async, [&] { return second.run(margin_study, endless_sampling); });
  first.await_progress();
  second.await_progress();
  prumo_stop(first.session.get());
  CHECK(one.get() == PRUMO_RUN_STOPPED);
  CHECK(first.run(margin_study) == PRUMO_RUN_OK);
  second.await_progress();
  CHECK(two.wait_for(std::chrono::seconds(0)) == std::future_status::timeout);
  second.wants_stop = true;
  CHECK(two.get() == PRUMO_RUN_STOPPED);
  CHECK(second.answer()["error"].text() == "interrupted");
}

TEST_CASE("a client's function serves in formulas, in its own units, and may fail") {
  const char* units[] = {"kN", "kN", nullptr};
  int status = 0;
  const prumo_function margin{sizeof margin,
                              "margin",
                              2,
                              2,
                              units,
                              "kN",
                              &status,
                              [](void* user, size_t count, size_t, const double* x, double* g) {
                                for (size_t i = 0; i < count; ++i) g[i] = x[i] - x[count + i] - 50;
                                return *static_cast<int*>(user);
                              }};
  const prumo_function* functions[] = {&margin, nullptr};
  const prumo_guests guests{.size = sizeof guests, .functions = functions};
  const char* settings[] = {"random.R.unit=kN", "random.S.unit=kN",
                            "limit_states.g.g=margin(R, S) + margin(50000 N, 0)", nullptr};
  const prumo_job job{
      .size = sizeof job, .text = margin_study, .settings = settings, .guests = &guests};
  const Client client;
  REQUIRE(prumo_run(client.session.get(), &job) == PRUMO_RUN_OK);
  CHECK(client.answer()["reliability"]["g"]["beta"].number() == near(2.236068, 1e-5));
  const std::string result = prumo_answer(client.session.get());
  REQUIRE(prumo_present(client.session.get(), result.c_str(), PRUMO_AS_TEXT) == PRUMO_RUN_OK);
  CHECK(contains(prumo_answer(client.session.get()), " 2.236 "));
  status = 1;
  CHECK(prumo_run(client.session.get(), &job) == PRUMO_RUN_FAILED);
  CHECK(contains(client.log, "the function 'margin' failed"));
  CHECK(client.run(margin_study, settings) == PRUMO_RUN_BAD_INPUT);
}
