// A data-driven test's rows: one for each shape, in the column "shape".
#pragma once

#include <QTest>

#include "support/shapes.h"

namespace kvoronoi::test {

inline void add_shape_rows() {
  QTest::addColumn<QString>("shape");
  for (const char* shape : kMapShapes) QTest::newRow(shape) << shape;
  for (const char* shape : kHardShapes) QTest::newRow(shape) << shape;
}

}  // namespace kvoronoi::test
