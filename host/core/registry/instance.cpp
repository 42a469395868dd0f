#include "host/core/registry/instance.hpp"

#include <prumo/ext/batching.h>
#include <prumo/ext/black_box.h>
#include <prumo/ext/columns.h>
#include <prumo/ext/commands.h>
#include <prumo/ext/inputs.h>
#include <prumo/ext/strengths.h>

#include <atomic>
#include <prumo/internal/format.hpp>
#include <utility>

#include "host/core/registry/trace.hpp"
#include "host/core/study/text.hpp"
#include "host/core/study/units.hpp"

namespace prumo::host {
namespace {

thread_local Setup* creating = nullptr;
thread_local size_t task_depth = 0;
constexpr const char* every_key = "";

const Value* value_of(const prumo_node* node) { return reinterpret_cast<const Value*>(node); }
const prumo_node* node_of(const Value* value) { return reinterpret_cast<const prumo_node*>(value); }

void spell_numbers(Value& value) {
  if (value.is_number()) value.text = value.spelled();
  for (Value& item : value.items) spell_numbers(item);
}

std::runtime_error failure(const Plugin& plugin, const std::string& message) {
  return std::runtime_error(fmt::format("plugin '{}' failed: {}", plugin.name(), message));
}

}  // namespace

/// The functions of prumo_host.
struct Services {
  static Setup& setup_of(void* context) { return *static_cast<Setup*>(context); }

  static void note_asked(const prumo_node* node, const char* key) {
    if (creating != nullptr && !creating->created_)
      creating->asked_[value_of(node)].emplace_back(key);
  }

  static const prumo_node* item(const prumo_node* node, size_t index) {
    if (index == 0) note_asked(node, every_key);
    return index < value_of(node)->items.size() ? node_of(&value_of(node)->items[index]) : nullptr;
  }

  static const prumo_node* child(const prumo_node* node, const char* key) {
    note_asked(node, key);
    return node_of(value_of(node)->find(key));
  }

  static prumo_status read(void* context, const prumo_node* node, const char* unit,
                           const prumo_node* bare, bool may_vary, prumo_input* input) {
    Setup& setup = setup_of(context);
    return setup.context_.guard([&] {
      const Value& value = *value_of(node);
      const std::tuple key{&value, text_of(unit), value_of(bare), may_vary};
      if (!setup.readings_.contains(key)) {
        const prumo_input reading =
            may_vary ? setup.reader_.read_input(value, text_of(unit), value_of(bare))
                     : prumo_input{0, 0,
                                   setup.reader_.read_number(value, text_of(unit), value_of(bare))};
        setup.readings_[key] = reading;
      }
      *input = setup.readings_[key];
    });
  }

  static prumo_status number(void* context, const prumo_node* node, const char* unit,
                             const prumo_node* bare, double* value) {
    prumo_input reading{};
    const prumo_status status = read(context, node, unit, bare, false, &reading);
    *value = reading.value;
    return status;
  }

  static prumo_status input(void* context, const prumo_node* node, const char* unit,
                            const prumo_node* bare, prumo_input* bound) {
    return read(context, node, unit, bare, true, bound);
  }

  static prumo_status rows(void* context, const prumo_node* node, const char* columns,
                           const prumo_node** list) {
    Setup& setup = setup_of(context);
    return setup.context_.guard([&] {
      if (!setup.rows_.contains(value_of(node))) {
        Value read = read_rows(*value_of(node), split(columns, '|'), setup.reader_);
        spell_numbers(setup.rows_[value_of(node)] = std::move(read));
      }
      *list = node_of(&setup.rows_[value_of(node)]);
    });
  }

  static prumo_status progress(void* context, double done, double total) {
    const Setup& setup = setup_of(context);
    return setup.context_.guard([&] {
      setup.context_.session.check_stop();
      if (setup.context_.shows_progress && setup.context_.foreground == setup.plugin_.raw) {
        setup.context_.session.progress(setup.context_.activity, done, total);
      }
    });
  }

  static prumo_status run_tasks(void* context, size_t count, prumo_task task, void* data) {
    const Setup& setup = setup_of(context);
    std::atomic<prumo_status> outcome{PRUMO_OK};
    const prumo_status status = setup.context_.guard([&] {
      setup.context_.session.parallel_for(count, [&](size_t index, size_t thread) {
        if (outcome != PRUMO_OK) return;
        const InsidePlugin blame(setup.plugin_.raw->name);
        ++task_depth;
        const prumo_status result = task(data, index, static_cast<uint32_t>(thread));
        --task_depth;
        if (result != PRUMO_OK) outcome = result;
      });
    });
    return status != PRUMO_OK ? status : outcome.load();
  }

  template <bool as_given>
  static prumo_status strength(void* context, uint32_t input) {
    Setup& setup = setup_of(context);
    return setup.context_.guard([&] {
      if (!setup.created_) setup.reader_.declare_strength(input, as_given);
    });
  }

  static double unit_size(void* /*context*/, const char* name, const char* like) {
    try {
      const Unit unit = parse_unit(text_of(name), {});
      if (like == nullptr || parse_unit(like, {}).dimension == unit.dimension) return unit.factor;
      return std::nan("");
    } catch (const BadInput&) {
      return std::nan("");
    }
  }

  static const void* extension(void* /*context*/, const char* id) {
    static constexpr prumo_names names{
        sizeof(prumo_names),
        [](void* context, uint32_t sort, const char* name, const char* unit, uint32_t* number) {
          const Setup& setup = setup_of(context);
          return setup.context_.guard([&] {
            *number = setup.context_.vocabulary.declare(sort, text_of(name), text_of(unit),
                                                        *setup.plugin_.raw);
          });
        },
        [](void* context, uint32_t sort, size_t index) {
          return setup_of(context).context_.vocabulary.at(sort, index);
        }};
    static constexpr prumo_strengths strengths{sizeof(prumo_strengths), &strength<false>,
                                               &strength<true>};
    static constexpr prumo_columns columns{
        sizeof(prumo_columns), [](void* context, const char* variable, size_t index) {
          return setup_of(context).reader_.column_of(text_of(variable), index);
        }};
    static constexpr prumo_inputs inputs{
        sizeof(prumo_inputs),
        [](void* context, uint32_t input, double* value) {
          const Setup& setup = setup_of(context);
          return setup.context_.guard([&] { *value = setup.reader_.typical_input(input); });
        },
        [](void* context, uint32_t input, void (*visit)(void*, uint32_t), void* data) {
          const Setup& setup = setup_of(context);
          return setup.context_.guard([&] {
            for (const uint32_t variable : setup.reader_.random_in_input(input))
              visit(data, variable);
          });
        }};
    static constexpr prumo_commands commands{
        sizeof(prumo_commands),
        [](void* context) {
          return setup_of(context).context_.session.allows_commands() ? 1U : 0U;
        },
        [](void* context) { return setup_of(context).context_.folder.c_str(); }, &unit_size};
    static constexpr prumo_resolution resolution{sizeof(prumo_resolution), [](void* context) {
                                                   return setup_of(context).context_.resolution;
                                                 }};
    static constexpr prumo_trace trace{
        sizeof(prumo_trace), [](void*, uint32_t kind, const double* values, size_t count) {
          Tracing::add(kind, values, count);
        }};
    if (text_of(id) == PRUMO_EXTENSION_TRACE) return &trace;
    if (text_of(id) == PRUMO_EXTENSION_COMMANDS) return &commands;
    if (text_of(id) == PRUMO_EXTENSION_RESOLUTION) return &resolution;
    static constexpr prumo_batching batching{
        sizeof(prumo_batching),
        [](void* context) { return setup_of(context).context_.session.least_batch; }};
    if (text_of(id) == PRUMO_EXTENSION_BATCHING) return &batching;
    if (text_of(id) == PRUMO_EXTENSION_COLUMNS) return &columns;
    if (text_of(id) == PRUMO_EXTENSION_INPUTS) return &inputs;
    if (text_of(id) == PRUMO_EXTENSION_NAMES) return &names;
    return text_of(id) == PRUMO_EXTENSION_STRENGTHS ? &strengths : nullptr;
  }

  static prumo_host table(Setup* setup) {
    return {sizeof(prumo_host),
            setup,
            [](const prumo_node* node) { return static_cast<uint32_t>(value_of(node)->type); },
            [](const prumo_node* node) { return value_of(node)->items.size(); },
            item,
            [](const prumo_node* node) { return value_of(node)->key.c_str(); },
            child,
            [](const prumo_node* node) { return value_of(node)->text.c_str(); },
            number,
            input,
            rows,
            [](void* context, const char* message) {
              setup_of(context).context_.warn(text_of(message));
            },
            progress,
            static_cast<uint32_t>(setup->context_.session.thread_count()),
            run_tasks,
            extension};
  }
};

Setup::Setup(const Plugin& plugin, const Value& options, Reader& reader, Context& context)
    : plugin_(plugin),
      reader_(reader),
      context_(context),
      options_(checked_options(plugin, options, reader)),
      host_(Services::table(this)) {
  spell_numbers(options_);
}

void Setup::raise(prumo_status status, prumo_error& error) const {
  error.message[sizeof error.message - 1] = '\0';
  if (status == PRUMO_ABORTED) context_.rethrow_fault();
  if (status == PRUMO_BAD_INPUT) {
    (error.node != nullptr ? *value_of(error.node) : options_).fail(error.message);
  }
  throw failure(plugin_, error.message[0] != '\0' ? error.message : "it gave no reason");
}

void* Setup::create() {
  const std::lock_guard lock(mutex_);
  const InsidePlugin blame(plugin_.raw->name);
  void* self = nullptr;
  prumo_error error{};
  // Reading a formula may define a random variable, and so create its distribution.
  Setup* const outer = std::exchange(creating, this);
  const prumo_status status = plugin_.raw->create(&host_, node_of(&options_), &self, &error);
  creating = outer;
  if (created_ && status == PRUMO_OK) return self;
  try {
    // Also after a failure, which a misspelt key may explain.
    for (const prumo_option& option : plugin_.options()) {
      const Value* node = &options_;
      for (const std::string& key : split(option.name, '.')) node = &(*node)[key];
      if (option.type == PRUMO_OPTION_DATA) report_unread(*node, status != PRUMO_OK, false);
    }
  } catch (const BadInput&) {
    if (status == PRUMO_OK) plugin_.raw->destroy(self);
    throw;
  }
  if (status != PRUMO_OK) raise(status, error);
  created_ = true;
  return self;
}

void Setup::report_unread(const Value& node, bool only_misspelt, bool from_file) {
  if (const auto rows = rows_.find(&node); rows != rows_.end()) {
    return report_unread(rows->second, only_misspelt, node.is_text());
  }
  const auto found = asked_.find(&node);
  if (found == asked_.end()) return;
  std::vector<std::string>& keys = found->second;
  std::sort(keys.begin(), keys.end());
  keys.erase(std::unique(keys.begin(), keys.end()), keys.end());
  std::vector<std::string> absent = keys;
  std::erase_if(absent, [&](const std::string& key) { return node.find(key) != nullptr; });
  for (const Value& item : node.items) {
    if (keys.front() == every_key || std::binary_search(keys.begin(), keys.end(), item.key)) {
      report_unread(item, only_misspelt, from_file);
    } else if (only_misspelt) {
      // The plugin stopped early, so a short key may only be one that it had not reached.
      if (item.key.size() > 3 && !closest(item.key, absent).empty()) {
        context_.warn(item.where.text() + ": this key was not read" + suggestion(item.key, absent));
      }
    } else if (from_file) {
      // "fy_kN" is a column that matters, with its unit.
      const size_t cut = std::min(item.key.find_last_of("_ "), item.key.size() - 1);
      const std::string name = item.key.substr(0, cut),
                        unit = in_usual_case(item.key.substr(cut + 1));
      if (std::ranges::count(absent, name) > 0 && !unit.empty() && is_unit(unit))
        item.fail(fmt::format("write the heading with its unit in brackets: {} ({})", name, unit));
      context_.warn(fmt::format("{}: the column '{}' is not used{}", *item.where.file, item.key,
                                suggestion(item.key, keys)));
    } else {
      item.fail("unknown key, or one with no use here" + suggestion(item.key, keys));
    }
  }
}

Instance::~Instance() {
  const InsidePlugin blame(plugin().raw->name);
  plugin().raw->destroy(self_);
}

void Instance::fail(const std::string& message) const { throw failure(plugin(), message); }

bool inside_plugin_task() { return task_depth > 0; }

}  // namespace prumo::host
