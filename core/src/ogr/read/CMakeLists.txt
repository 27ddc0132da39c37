target_sources(kvoronoi_ogr PRIVATE
  arrow_pass.cpp
  column_type.cpp
  coordinates.cpp
  dataset.cpp
  degrees.cpp
  delimited_rows.cpp
  field_cache.cpp
  numbers.cpp
  point_layer.cpp
  reader.cpp
  record_codec.cpp
  spreadsheet.cpp
  table.cpp
  text.cpp
  text_file.cpp
  text_table.cpp)
