#include "arguments.h"

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>
#include <string_view>
#include <vector>

#include "kvoronoi/ogr/option_table.h"

namespace kvoronoi::cli {
namespace {

using ogr::OptionSpec;

void add(CLI::App& app, const OptionSpec& spec, ogr::Job& job) {
  const std::string names =
      (spec.letter == 0 ? "" : std::string{'-', spec.letter, ','}) + "--" + std::string(spec.name);
  if (spec.type == OptionSpec::Type::flag) {
    app.add_flag_callback(names, [&] { spec.set(job, "YES"); });
    return;
  }
  CLI::Option* option = app.add_option(names, CLI::callback_t([&](const std::vector<std::string>& words) {
                                         if (spec.type == OptionSpec::Type::box) {
                                           spec.set(job, CLI::detail::join(words, " "));
                                         } else {
                                           for (const std::string& word : words) spec.set(job, word);
                                         }
                                         return true;
                                       }));
  option->type_name(std::string(spec.value));
  if (spec.type == OptionSpec::Type::box) option->expected(4);
  option->multi_option_policy(spec.type == OptionSpec::Type::list ? CLI::MultiOptionPolicy::TakeAll
                                                                  : CLI::MultiOptionPolicy::TakeLast);
}

/// ogr2ogr's long options have one dash, and its users' fingers know it. CLI11 would read -spat as -s pat.
void reject_single_dash(std::string_view word) {
  for (const OptionSpec& spec : ogr::option_table()) {
    if (!word.starts_with('-') || word.substr(1) != spec.name) continue;
    throw UsageError("", "Write -" + std::string(word) + " with two dashes.");
  }
}

}  // namespace

Arguments parse_arguments(int argc, const char* const* argv) {
  Arguments arguments;
  ogr::Job& job = arguments.job;
  CLI::App app;
  app.set_help_flag();
  app.allow_extras();
  app.allow_windows_style_options(false);  // A path may start with a slash there too, as /vsizip/ does.
  for (const OptionSpec& spec : ogr::option_table()) add(app, spec, job);
  app.add_option("--stats", arguments.stats_file)->type_name("FILE");
  app.add_flag_callback("-q,--quiet", [&] { arguments.quiet = true; });
  app.add_flag_callback("-h,--help", [&] { arguments.answer = help_text(); });
  app.add_flag_callback("--describe", [&] { arguments.answer = description(); });
  app.add_flag_callback("--hosted", [&] { arguments.hosted = true; });
  app.add_flag_callback("--version", [&] { arguments.answer = version_text(); });
  app.add_option("INPUT", job.input.dataset);
  app.add_option("OUTPUT", job.output.dataset);

  std::vector<std::string> reversed;
  for (int i = argc - 1; i > 0; --i) {
    std::string& word = reversed.emplace_back(argv[i]);
    reject_single_dash(word);
    if (word.starts_with("-.")) word.insert(1, "0");  // Or CLI11 takes the number -.5 for an option.
  }
  try {
    app.parse(reversed);
  } catch (const CLI::ArgumentMismatch& error) {
    const std::string message = error.what();
    throw UsageError(
        "", message.substr(0, message.find(':')) + " has too few or too many values. See kvoronoi --help.");
  } catch (const CLI::ParseError& error) {
    throw UsageError("", std::string(error.what()) + ". See kvoronoi --help.");
  }
  if (!arguments.answer.empty()) return arguments;
  if (arguments.hosted) {
    if (argc > 2) throw UsageError("hosted", "The job comes from standard input. Give no other argument.");
    return arguments;
  }
  if (arguments.stats_file != "-") job.output.statistics_file = arguments.stats_file;

  std::vector<std::string> extras = app.remaining();
  std::erase(extras, "--");
  for (const std::string& word : extras) {
    if (word.starts_with('-')) throw UsageError("", "There is no option " + word + ". See kvoronoi --help.");
  }
  if (!extras.empty()) {
    throw UsageError("", "There is one input and one output, so '" + extras.front() +
                             "' is too much. Put quotes around a value that has spaces.");
  }
  if (job.input.dataset.empty() || (job.output.dataset.empty() && !job.output.discards())) {
    throw UsageError(
        "", "Name an input and an output, as in: kvoronoi points.gpkg edges.gpkg. See kvoronoi --help.");
  }
  return arguments;
}

}  // namespace kvoronoi::cli
