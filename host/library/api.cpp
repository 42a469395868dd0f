// The functions of prumo.h. No exception leaves them.
#include <algorithm>
#include <cmath>
#include <cstring>
#include <prumo/internal/format.hpp>

#include "host/core/study/json.hpp"
#include "host/core/study/limits.hpp"
#include "host/core/system/version.hpp"
#include "host/library/job.hpp"
#include "host/report/language.hpp"
#include "host/report/report.hpp"
#include "host/report/summary.hpp"

struct prumo_session {
  prumo::host::Session session;
  void* user;
  std::string answer{};
};

namespace prumo::host {
namespace {

/// The client's struct, with zeros for the fields that it does not know.
template <class Struct>
Struct completed(const Struct* given) {
  Struct whole{};
  if (given != nullptr) std::memcpy(&whole, given, std::min(given->size, sizeof whole));
  return whole;
}

std::vector<std::string> texts_of(const char* const* list) {
  std::vector<std::string> texts;
  for (; list != nullptr && *list != nullptr; ++list) texts.emplace_back(*list);
  return texts;
}

Session::Options session_options(const prumo_session_options& raw) {
  Session::Options options{text_of(raw.prefix), std::min(raw.threads, limits::threads),
                           texts_of(raw.plugin_folders)};
  if (raw.log != nullptr) {
    options.log = [raw](bool is_error, const std::string& message) {
      raw.log(raw.user, is_error ? PRUMO_LOG_ERROR : PRUMO_LOG_WARNING, message.c_str());
    };
  }
  if (raw.progress != nullptr) {
    options.progress = [raw](const std::string& activity, double done, double total) {
      raw.progress(raw.user, activity.c_str(), done, total);
    };
  }
  if (raw.stop != nullptr) options.should_stop = [raw] { return raw.stop(raw.user) != 0; };
  options.allows_commands = raw.allow_commands != 0;
  return options;
}

int answer(prumo_session& client, const prumo_job& raw) {
  Job job{raw.path != nullptr ? raw.path : "study",
          {},
          texts_of(raw.settings),
          text_of(raw.out),
          raw.flags};
  if (raw.text != nullptr) job.text = raw.text;
  if (raw.guests != nullptr) job.guests = completed(raw.guests);
  job.write = [&](std::string_view text) {
    if (raw.write == nullptr) {
      client.answer += text;
    } else if (const int error = raw.write(client.user, text.data(), text.size())) {
      throw std::runtime_error(fmt::format("cannot write the answer: {}", std::strerror(error)));
    }
  };
  try {
    const InLanguage speaking(client.session, text_of(raw.language));
    if ((job.flags & PRUMO_JOB_REPORT) != 0) return report_job(job, client.session);
    if (raw.path == nullptr && raw.text == nullptr)
      throw BadInput("the job has no study; set its size, and its path or its text");
    return ((job.flags & PRUMO_JOB_VALIDATE) != 0 ? validate_job : run_job)(job, client.session);
  } catch (...) {
    const Failure failure = Failure::current();
    if (failure.status == PRUMO_RUN_STOPPED) client.session.stop_requested = false;
    client.session.error(failure.message);
    if (job.wants_json() && !job.is_answered) job.write(failure.json());
    return failure.status;
  }
}

}  // namespace

Failure Failure::current() {
  try {
    throw;
  } catch (const BadInput& fault) {
    return {PRUMO_RUN_BAD_INPUT, fault.what()};
  } catch (const Interrupted&) {
    return {PRUMO_RUN_STOPPED, "interrupted"};
  } catch (const std::bad_alloc&) {
    return {PRUMO_RUN_FAILED, "out of memory"};
  } catch (const std::exception& fault) {
    return {PRUMO_RUN_FAILED, fault.what()};
  }
}

std::string Failure::json() const {
  return to_json(Value::table().add("format", 1).add("status", "error").add("error", message),
                 true) +
         "\n";
}

}  // namespace prumo::host

using namespace prumo::host;

const char* prumo_version() { return program_version; }

prumo_session* prumo_session_new(const prumo_session_options* options) {
  try {
    const prumo_session_options whole = completed(options);
    return new prumo_session{Session(session_options(whole)), whole.user};
  } catch (...) {
    return nullptr;
  }
}

void prumo_session_free(prumo_session* session) { delete session; }

int prumo_run(prumo_session* session, const prumo_job* job) {
  try {
    if (session == nullptr) return PRUMO_RUN_FAILED;
    session->answer.clear();
    return answer(*session, completed(job));
  } catch (...) {
    return PRUMO_RUN_FAILED;
  }
}

const char* prumo_answer(const prumo_session* session) {
  return session != nullptr ? session->answer.c_str() : "";
}

int prumo_present(prumo_session* session, const char* result, int form) {
  if (session == nullptr) return PRUMO_RUN_FAILED;
  try {
    const Value parsed = parse_json(text_of(result));
    session->answer = form == PRUMO_AS_HTML ? run_report(parsed).html : summary::text(parsed);
    return PRUMO_RUN_OK;
  } catch (...) {
    session->answer.clear();
    return PRUMO_RUN_BAD_INPUT;
  }
}

double prumo_convert(double value, const char* from, const char* to) {
  try {
    const Unit given = parse_unit(text_of(from), {});
    if (to == nullptr) return given.to_si(value);
    const Unit wanted = parse_unit(to, {});
    return given.dimension == wanted.dimension ? wanted.from_si(given.to_si(value)) : std::nan("");
  } catch (...) {
    return std::nan("");
  }
}

void prumo_stop(prumo_session* session) {
  if (session != nullptr) session->session.stop_requested = true;
}

const char* prumo_running_plugin() { return InsidePlugin::name(); }
