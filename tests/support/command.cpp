#include "support/command.h"

#include <gdal.h>
#include <ogr_api.h>
#include <ogr_srs_api.h>

#include <QCryptographicHash>
#include <QDirIterator>
#include <memory>
#include <random>
#include <stdexcept>

namespace kvoronoi::test {
namespace {

/// SQLite notes in a file's header which journal mode it is in, and counts each change of that.
QByteArray without_journal_mode(QByteArray bytes) {
  if (!bytes.startsWith("SQLite format 3")) return bytes;
  for (const auto& [offset, size] : {std::pair{18, 2}, {24, 4}, {92, 4}})
    bytes.replace(offset, size, QByteArray(size, 0));
  return bytes;
}

QString exact(double value) { return QString::number(value, 'g', 17); }

void collect_points(OGRGeometryH geometry, std::vector<Point>& points) {
  const int parts = OGR_G_GetGeometryCount(geometry);
  for (int i = 0; i < parts; ++i) collect_points(OGR_G_GetGeometryRef(geometry, i), points);
  for (int i = 0; parts == 0 && i < OGR_G_GetPointCount(geometry); ++i) {
    points.push_back({OGR_G_GetX(geometry, i), OGR_G_GetY(geometry, i)});
  }
}

Feature read_feature(OGRFeatureH from) {
  Feature feature;
  feature.fid = OGR_F_GetFID(from);
  for (int i = 0; i < OGR_F_GetFieldCount(from); ++i) {
    if (OGR_F_IsFieldSetAndNotNull(from, i) == 0) continue;
    OGRFieldDefnH field = OGR_F_GetFieldDefnRef(from, i);
    feature.fields[OGR_Fld_GetNameRef(field)] = OGR_Fld_GetType(field) == OFTReal
                                                    ? exact(OGR_F_GetFieldAsDouble(from, i))
                                                    : OGR_F_GetFieldAsString(from, i);
  }
  if (OGRGeometryH geometry = OGR_F_GetGeometryRef(from)) {
    collect_points(geometry, feature.points);
  }
  return feature;
}

Layer read_layer(OGRLayerH from) {
  Layer layer;
  layer.name = OGR_L_GetName(from);
  layer.geometry = OGRGeometryTypeToName(OGR_L_GetGeomType(from));
  if (OGRSpatialReferenceH crs = OGR_L_GetSpatialRef(from)) {
    const char* code = OSRGetAuthorityCode(crs, nullptr);
    layer.crs = code == nullptr ? OSRGetName(crs) : OSRGetAuthorityName(crs, nullptr) + QString(":") + code;
  }
  OGRFeatureDefnH definition = OGR_L_GetLayerDefn(from);
  for (int i = 0; i < OGR_FD_GetFieldCount(definition); ++i) {
    OGRFieldDefnH field = OGR_FD_GetFieldDefn(definition, i);
    const OGRFieldSubType subtype = OGR_Fld_GetSubType(field);
    layer.fields << OGR_Fld_GetNameRef(field) + QString(":") +
                        (subtype == OFSTNone ? OGR_GetFieldTypeName(OGR_Fld_GetType(field))
                                             : OGR_GetFieldSubTypeName(subtype));
  }
  while (OGRFeatureH feature = OGR_L_GetNextFeature(from)) {
    layer.features.push_back(read_feature(feature));
    OGR_F_Destroy(feature);
  }
  return layer;
}

}  // namespace

QString command() { return KVORONOI_COMMAND; }

QStringList Layer::contents() const {
  QStringList lines;
  for (const Feature& feature : features) {
    QString& line = lines.emplace_back();
    for (auto field = feature.fields.begin(); field != feature.fields.end(); ++field) {
      line += field.key() + "=" + field.value() + " ";
    }
    for (const Point point : feature.points) line += "(" + exact(point.x) + " " + exact(point.y) + ")";
  }
  lines.sort();
  return lines;
}

void Folder::write(const QString& name, const QByteArray& bytes) const {
  QDir().mkpath(QFileInfo(path(name)).path());
  QFile file(path(name));
  if (!file.open(QFile::WriteOnly) || file.write(bytes) != bytes.size()) {
    throw std::runtime_error("Cannot write " + name.toStdString());
  }
}

QByteArray Folder::read(const QString& name) const {
  QFile file(path(name));
  if (!file.open(QFile::ReadOnly)) throw std::runtime_error("Cannot read " + name.toStdString());
  return file.readAll();
}

void Folder::write_points(const QString& name, int count) const {
  std::mt19937_64 random(1);
  const auto coordinate = [&] {
    return exact(static_cast<double>(random() >> 11) * 0x1p-53 * 1000).toUtf8();
  };
  QByteArray table = "x,y,name\n";
  for (int i = 1; i <= count; ++i) {
    table += coordinate() + ",";
    table += coordinate() + ",p" + QByteArray::number(i) + "\n";
  }
  write(name, table);
}

QStringList Folder::snapshot() const {
  QStringList files;
  QDirIterator entries(folder_.path(), QDir::AllEntries | QDir::Hidden | QDir::NoDotAndDotDot,
                       QDirIterator::Subdirectories);
  while (entries.hasNext()) {
    const QString name = entries.next().mid(folder_.path().size() + 1);
    files << (entries.fileInfo().isFile()
                  ? name + " " +
                        QCryptographicHash::hash(without_journal_mode(read(name)), QCryptographicHash::Md5)
                            .toHex()
                  : name + "/");
  }
  files.sort();
  return files;
}

Outcome Folder::run_program(const QString& program, const QString& arguments) const {
  QProcess process;
  start(process, program, arguments);
  return finish(process);
}

void Folder::start(QProcess& process, const QString& program, const QString& arguments) const {
  process.setWorkingDirectory(folder_.path());
  process.start(program, QProcess::splitCommand(arguments));
  if (!process.waitForStarted()) throw std::runtime_error("Cannot start " + program.toStdString());
}

Outcome Folder::finish(QProcess& process) {
  process.waitForFinished(-1);
  return {process.exitStatus() == QProcess::NormalExit ? process.exitCode() : -process.exitCode(),
          process.readAllStandardOutput(), process.readAllStandardError()};
}

std::vector<Layer> Folder::layers(const QString& name) const {
  if (GDALGetDriverCount() == 0) GDALAllRegister();
  const auto close = [](void* dataset) { GDALClose(dataset); };
  const std::unique_ptr<void, decltype(close)> dataset(
      GDALOpenEx(path(name).toUtf8(), GDAL_OF_VECTOR, nullptr, nullptr, nullptr));
  if (!dataset) throw std::runtime_error("Cannot open " + name.toStdString());
  std::vector<Layer> all(GDALDatasetGetLayerCount(dataset.get()));
  for (int i = 0; i < std::ssize(all); ++i) all[i] = read_layer(GDALDatasetGetLayer(dataset.get(), i));
  return all;
}

}  // namespace kvoronoi::test
