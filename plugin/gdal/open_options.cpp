#include "open_options.h"

#include <cpl_minixml.h>
#include <cpl_string.h>

#include <cctype>
#include <memory>
#include <vector>

#include "kvoronoi/ogr/option_table.h"

namespace kvoronoi::gdal {
namespace {

using ogr::OptionSpec;

struct OpenOption {
  std::string key;
  const OptionSpec& spec;
};

/// All options but those about writing, which is the client's business.
std::vector<OpenOption> open_options() {
  std::vector<OpenOption> options;
  for (const OptionSpec& spec : ogr::option_table()) {
    if (spec.group == OptionSpec::Group::output && spec.name != "nln") continue;
    options.push_back({CPLString(std::string(spec.name)).toupper().replaceAll('-', '_'), spec});
  }
  return options;
}

const char* type_name(OptionSpec::Type type) {
  switch (type) {
    case OptionSpec::Type::flag:
      return "boolean";
    case OptionSpec::Type::integer:
      return "int";
    case OptionSpec::Type::number:
      return "float";
    case OptionSpec::Type::choice:
      return "string-select";
    default:
      return "string";
  }
}

void describe(const OpenOption& option, CPLXMLNode* list) {
  const auto& [key, spec] = option;
  const std::string value(spec.value);
  std::string description(spec.help);
  if (spec.type == OptionSpec::Type::box || spec.type == OptionSpec::Type::list)
    description += " Written as " + value + ".";

  CPLXMLNode* node = CPLCreateXMLNode(list, CXT_Element, "Option");
  CPLAddXMLAttributeAndValue(node, "name", key.c_str());
  CPLAddXMLAttributeAndValue(node, "type", type_name(spec.type));
  CPLAddXMLAttributeAndValue(node, "description", description.c_str());
  if (!spec.fallback.empty()) CPLAddXMLAttributeAndValue(node, "default", std::string(spec.fallback).c_str());
  if (spec.type != OptionSpec::Type::choice) return;
  const CPLStringList choices(CSLTokenizeString2(value.c_str(), "|", 0));
  for (int i = 0; i < choices.size(); ++i) CPLCreateXMLElementAndValue(node, "Value", choices[i]);
}

}  // namespace

std::string describe_open_options() {
  const CPLXMLTreeCloser list(CPLCreateXMLNode(nullptr, CXT_Element, "OpenOptionList"));
  for (const OpenOption& option : open_options()) describe(option, list.get());
  const std::unique_ptr<char, decltype(&VSIFree)> xml(CPLSerializeXMLTree(list.get()), VSIFree);
  return xml.get();
}

ogr::Job parse_open_options(CSLConstList options) {
  ogr::Job job;
  for (const auto& [key, spec] : open_options()) {
    const CPLStringList values(CSLFetchNameValueMultiple(options, key.c_str()));
    for (int i = 0; i < values.size(); ++i) spec.set(job, values[i]);
  }
  return job;
}

std::string respell_options(std::string message) {
  const auto in_name = [](unsigned char c) { return std::isalnum(c) != 0 || c == '-' || c == '_'; };
  for (const auto& [key, spec] : open_options()) {
    const std::string word = " --" + std::string(spec.name);
    for (std::size_t at = 0; (at = message.find(word, at)) != std::string::npos; ++at) {
      if (!in_name(message[at + word.size()])) message.replace(at, word.size(), " the open option " + key);
    }
  }
  return message;
}

}  // namespace kvoronoi::gdal
