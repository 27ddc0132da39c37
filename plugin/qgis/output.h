// Where a Processing algorithm's features go.
#pragma once

#include <QString>
#include <QVariant>

#include "kvoronoi/ogr/job.h"

class QgsCoordinateReferenceSystem;
class QgsProcessingContext;
class QgsProcessingParameterDefinition;

namespace kvoronoi::qgis {

struct Source;

/// One layer with all orders. A GeoPackage file is written by the core, in bulk; all else by QGIS's sink.
class Output {
 public:
  /// On the context's thread. Throws UsageError if the output would replace one of the `inputs`.
  Output(const QgsProcessingParameterDefinition& parameter, QVariant value, const std::vector<Source>& inputs,
         QgsProcessingContext& processing);

  /// Computes the job's diagram and writes it. Returns the name under which Processing finds the layer.
  QString write(const Source& source, ogr::Job job, Context& context, QgsProcessingContext& processing) const;

 private:
  QString write_to_sink(const Source& source, const QgsCoordinateReferenceSystem& crs, ogr::Layers& layers,
                        QgsProcessingContext& processing) const;

  const QgsProcessingParameterDefinition& parameter_;
  QVariant value_;
  QString geopackage_;  ///< Empty if the sink writes.
  QString table_;       ///< Empty if the whole file is replaced.
};

}  // namespace kvoronoi::qgis
