// Running the real command in a folder of its own, and reading its results back. Link kvoronoi_test_command.
//
//   const Folder folder;
//   folder.write("points.csv", "x,y\n0,0\n1,0\n");
//   QCOMPARE(folder.run("points.csv edges.gpkg -K 2").status, 0);
//   QCOMPARE(folder.layers("edges.gpkg")[0].features.size(), 1);
#pragma once

#include <QDir>
#include <QMap>
#include <QProcess>
#include <QStringList>
#include <QTemporaryDir>
#include <vector>

#include "kvoronoi/types.h"

namespace kvoronoi::test {

/// The path of build/bin/kvoronoi.
QString command();

struct Outcome {
  int status = -1;  ///< The exit status, or minus the signal that ended the process.
  QString out;
  QString err;
};

struct Feature {
  qint64 fid = 0;
  /// As OGR spells them, but reals with 17 digits. A field that is null is not here.
  QMap<QString, QString> fields;
  std::vector<Point> points;  ///< Of all parts and rings, one after another.
};

struct Layer {
  /// Each feature's fields and exact coordinates as one line, sorted: equal for equal sets of features.
  QStringList contents() const;

  QString name;
  QString crs;         ///< "EPSG:3035", or its name if it has no code; empty if there is none.
  QString geometry;    ///< "Line String", "Multi Polygon".
  QStringList fields;  ///< "k:Integer", "unbounded:Boolean".
  std::vector<Feature> features;
};

/// A temporary folder. Names are relative to it, and programs run in it.
class Folder {
 public:
  QString path(const QString& name) const { return QDir(folder_.path()).filePath(name); }
  void write(const QString& name, const QByteArray& bytes) const;
  QByteArray read(const QString& name) const;
  /// A table x,y,name of seeded points in the square from 0 to 1000.
  void write_points(const QString& name, int count) const;
  /// Every file, hidden ones and those in folders too, with a checksum of its bytes.
  QStringList snapshot() const;

  /// Runs the command. Spaces separate the arguments, except between double quotes.
  Outcome run(const QString& arguments) const { return run_program(command(), arguments); }
  Outcome run_program(const QString& program, const QString& arguments) const;
  /// The two halves of run_program(), for a test that acts in between.
  void start(QProcess& process, const QString& program, const QString& arguments) const;
  static Outcome finish(QProcess& process);

  /// All layers of a dataset. Throws if it does not open.
  std::vector<Layer> layers(const QString& name) const;

 private:
  QTemporaryDir folder_;
};

}  // namespace kvoronoi::test
