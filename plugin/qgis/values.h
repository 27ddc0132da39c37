// Attributes on their way from QGIS to the core, which takes them as OGR's, and back.
#pragma once

#include <ogr_feature.h>
#include <qgsfield.h>
#include <qgsogrutils.h>

#include <QDateTime>
#include <QJsonDocument>
#include <QTextCodec>
#include <QTimeZone>
#include <cmath>
#include <map>
#include <vector>

namespace kvoronoi::qgis {

/// OGR's time zones: 0 is unknown, 1 is local, 100 is UTC, and each step from there is a quarter of an hour.
inline constexpr int kUtcZone = 100;
inline constexpr int kSecondsPerZone = 900;

/// The OGR type that holds a field's values. What has none of its own becomes text.
inline std::pair<OGRFieldType, OGRFieldSubType> ogr_type(const QgsField& field) {
  static const std::map<int, OGRFieldType> single = {
      {QMetaType::Int, OFTInteger},        {QMetaType::UInt, OFTInteger64},
      {QMetaType::LongLong, OFTInteger64}, {QMetaType::Double, OFTReal},
      {QMetaType::QDate, OFTDate},         {QMetaType::QTime, OFTTime},
      {QMetaType::QDateTime, OFTDateTime}, {QMetaType::QByteArray, OFTBinary}};
  static const std::map<int, OGRFieldType> lists = {{QMetaType::Int, OFTIntegerList},
                                                    {QMetaType::LongLong, OFTInteger64List},
                                                    {QMetaType::Double, OFTRealList}};
  const auto type = static_cast<int>(field.type()), items = static_cast<int>(field.subType());
  if (type == QMetaType::Bool) return {OFTInteger, OFSTBoolean};
  if (type == QMetaType::QVariantMap) return {OFTString, OFSTJSON};
  if (type == QMetaType::QStringList || type == QMetaType::QVariantList)
    return {lists.contains(items) ? lists.at(items) : OFTStringList, OFSTNone};
  return {single.contains(type) ? single.at(type) : OFTString, OFSTNone};
}

template <class Number>
void set_numbers(OGRFeature& feature, int field, const QVariant& value) {
  std::vector<Number> numbers;
  for (const QVariant& item : value.toList()) numbers.push_back(item.value<Number>());
  feature.SetField(field, static_cast<int>(numbers.size()), numbers.data());
}

inline void set_moment(OGRFeature& feature, int field, QDate date, QTime time, int zone) {
  feature.SetField(field, date.year(), date.month(), date.day(), time.hour(), time.minute(),
                   static_cast<float>(time.second() + time.msec() / 1000.0), zone);
}

/// Sets a field of an ogr_type() to a value that is not null.
inline void set_value(OGRFeature& feature, int field, const QVariant& value) {
  const OGRFieldDefn& definition = *feature.GetFieldDefnRef(field);
  switch (definition.GetType()) {
    case OFTInteger:
    case OFTInteger64:
      return feature.SetField(field, static_cast<GIntBig>(value.toLongLong()));
    case OFTReal:
      return feature.SetField(field, value.toDouble());
    case OFTDate:
      return set_moment(feature, field, value.toDate(), QTime(0, 0), 0);
    case OFTTime:
      return set_moment(feature, field, QDate(), value.toTime(), 0);
    case OFTDateTime: {
      const QDateTime moment = value.toDateTime();
      const int zone =
          moment.timeSpec() == Qt::LocalTime ? 0 : kUtcZone + moment.offsetFromUtc() / kSecondsPerZone;
      return set_moment(feature, field, moment.date(), moment.time(), zone);
    }
    case OFTBinary: {
      const QByteArray bytes = value.toByteArray();
      return feature.SetField(field, static_cast<int>(bytes.size()), static_cast<const void*>(bytes.data()));
    }
    case OFTIntegerList:
      return set_numbers<int>(feature, field, value);
    case OFTInteger64List:
      return set_numbers<GIntBig>(feature, field, value);
    case OFTRealList:
      return set_numbers<double>(feature, field, value);
    case OFTStringList: {
      CPLStringList texts;
      for (const QString& text : value.toStringList()) texts.AddString(text.toUtf8().data());
      return feature.SetField(field, texts.List());
    }
    default:
      if (definition.GetSubType() != OFSTJSON)
        return feature.SetField(field, value.toString().toUtf8().data());
      // Qt writes a lone number or text as JSON only inside an array.
      const QByteArray array = QJsonDocument::fromVariant(QVariantList{value}).toJson(QJsonDocument::Compact);
      return feature.SetField(field, array.mid(1, array.size() - 2).data());
  }
}

inline QTextCodec* utf8() {
  static QTextCodec* const codec = QTextCodec::codecForName("UTF-8");
  return codec;
}

/// A field's value, for a QGIS field `like` that it is the ogr_type() of.
inline QVariant get_value(const OGRFeature& feature, int field, const QgsField& like) {
  if (!feature.IsFieldSetAndNotNull(field)) return {};
  const OGRFieldDefn& definition = *feature.GetFieldDefnRef(field);
  const OGRFieldType type = definition.GetType();
  if (type == OFTString && definition.GetSubType() != OFSTJSON)
    return QString(feature.GetFieldAsString(field));
  if (type == OFTInteger64) return feature.GetFieldAsInteger64(field);
  if (type != OFTTime && type != OFTDateTime) {
    return QgsOgrUtils::getOgrFeatureAttribute(OGRFeature::ToHandle(const_cast<OGRFeature*>(&feature)), like,
                                               field, utf8());
  }
  // QGIS 3.22's own conversion drops the milliseconds and the zone.
  const auto& [year, month, day, hour, minute, zone, reserved, second] = feature.GetRawFieldRef(field)->Date;
  const QTime time = QTime(hour, minute).addMSecs(static_cast<int>(std::lround(second * 1000)));
  if (type == OFTTime) return time;
  const QDate date(year, month, day);
  return zone <= 1 ? QDateTime(date, time)
                   : QDateTime(date, time, QTimeZone((zone - kUtcZone) * kSecondsPerZone));
}

}  // namespace kvoronoi::qgis
