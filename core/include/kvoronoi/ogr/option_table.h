// Every option of a Job, described once, for the fronts that take options as text.
#pragma once

#include <span>
#include <string_view>

#include "kvoronoi/ogr/job.h"

namespace kvoronoi::ogr {

struct OptionSpec {
  enum class Group { diagram, boundary, input, fields, resources, output };
  enum class Type {
    flag,     ///< YES or NO, ON or OFF, TRUE or FALSE, 1 or 0.
    integer,  ///< A whole number.
    number,   ///< With a decimal point, whatever the locale.
    choice,   ///< One of the words of `value`, which `|` separates.
    box,      ///< Four numbers, separated by spaces or commas.
    text,     ///< Any other single value.
    list,     ///< May be set many times; each adds an item.
  };

  /// Those of Group::output fill in Job::output or name its layer, and no others do.
  Group group;
  std::string_view name;  ///< The command's long option, without dashes: "max-order".
  char letter;            ///< Its short option, or 0.
  Type type;
  std::string_view value;     ///< What stands for the value in a manual: "N". Empty for a flag.
  std::string_view fallback;  ///< The default, as text that set() takes. Empty if no text says it.
  std::string_view help;      ///< One or two sentences.
  void (*assign)(Job& job, std::string_view text);

  /// Sets the option from its written form. Throws a UsageError that names it if the text is not one.
  void set(Job& job, std::string_view text) const;
};

/// In the order of a manual, group by group.
std::span<const OptionSpec> option_table();

}  // namespace kvoronoi::ogr
