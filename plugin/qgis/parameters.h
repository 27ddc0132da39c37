// The option table as Processing parameters, and their values as a job's options.
#pragma once

#include <QVariantMap>

#include "kvoronoi/ogr/option_table.h"

class QgsCoordinateReferenceSystem;
class QgsProcessingContext;
class QgsProcessingParameterDefinition;

namespace kvoronoi::qgis {

/// A new parameter for the option, or null if an algorithm of this type does not offer it. A number or a
/// choice starts from its entry in `defaults`, if it has one.
QgsProcessingParameterDefinition* make_parameter(ogr::OptionSpec option, DiagramType type,
                                                 const QVariantMap& defaults);

bool is_given(const QVariant& value);

/// The value of such a parameter as ogr::set_parameter() takes it. An extent is transformed to `crs`.
QString written_value(const ogr::OptionSpec& option, const QgsProcessingParameterDefinition* parameter,
                      const QVariantMap& values, const QgsCoordinateReferenceSystem& crs,
                      QgsProcessingContext& processing);

/// A message of the core's, with its options under their names in Processing.
QString respelled(const std::string& message);

}  // namespace kvoronoi::qgis
