// The option table as Processing parameters, and their values as a job's options.
#pragma once

#include <QVariantMap>

#include "kvoronoi/ogr/option_table.h"

class QgsCoordinateReferenceSystem;
class QgsProcessingContext;
class QgsProcessingParameterDefinition;

namespace kvoronoi::qgis {

/// A new parameter for the option, or null if Processing does not offer it.
QgsProcessingParameterDefinition* make_parameter(ogr::OptionSpec option, DiagramType type);

bool is_given(const QVariant& value);

/// The value of such a parameter as OptionSpec::set() takes it, or empty if it leaves the option alone. An
/// extent is transformed to `crs`.
QString written_value(const ogr::OptionSpec& option, const QgsProcessingParameterDefinition* parameter,
                      const QVariantMap& values, const QgsCoordinateReferenceSystem& crs,
                      QgsProcessingContext& processing);

/// A message of the core's, with its options under their names in Processing.
QString respelled(const std::string& message);

}  // namespace kvoronoi::qgis
