#!/usr/bin/env bash
# A script that was written against release d2ca40b, and uses all of its flags, open options, and layer and field
# names. Add to it at a release, and change nothing. It runs in a copy of stored/.
set -euo pipefail
ask() { ogr2ogr -f CSV /vsistdout/ "$1" -dialect SQLite -sql "$2" | tail -n +2 | tr -d '"'; }
same() { [[ $1 == "$2" ]] || { echo "Expected '$2', found '$1'." && false; }; }
printf 'id,WKT\n1,"POLYGON((0 0,900 100,300 800,0 0))"\n' >mask.csv

kvoronoi points.csv a.gpkg --type higher-order --max-order 3 --min-order 2 --geometry edges --buffer 5 \
  --layer points --where "x > 100" --oo ENCODING=UTF-8 --xy x,y --a_srs EPSG:3035 --t_srs EPSG:3035 --snap 0.5 \
  --id-field name --memory 8M --engine tiled --scratch . --threads 1 --part 1/1 --format GPKG --lco FID=n \
  --dsco VERSION=1.2 --first-fid 10 --stats stats.json --quiet
same "$(ask a.gpkg "SELECT min(n), min(k), count(site_a || site_b || closer), sum(unbounded) FROM edges_2")" 10,2,94,4
for key in sites duplicates skipped features input_passes peak_workspace_bytes read_seconds seconds fingerprint version; do
  grep -q "\"$key\":" stats.json
done
kvoronoi points.csv a.gpkg --update --overwrite --type farthest --no-clip --engine scan --workspace 9 -q
same "$(ask a.gpkg "SELECT count(*), min(k) FROM edges_farthest")" 11,19
kvoronoi points.csv b.fgb -K 2 -s 100 -f FlatGeobuf --nln both --geometry cells --no-attributes \
  --extent 0 0 500 500 --clip mask.csv --clip-layer mask --clip-where "id = '1'"
same "$(ask b.fgb "SELECT count(sites), max(k) FROM both")" 14,2
kvoronoi points.csv --sort-only --site-cache sorted
kvoronoi points.csv -f null --site-cache sorted --stats - | grep -q '"input_passes": 0'
kvoronoi -h >help && kvoronoi --help | cmp - help && kvoronoi --version | grep -q kvoronoi

ogr2ogr c.gpkg KVORONOI:points.csv -oo TYPE=higher-order -oo MAX_ORDER=2 -oo MIN_ORDER=1 -oo GEOMETRY=cells \
  -oo BUFFER=5 -oo EXTENT=0,0,500,500 -oo CLIP=mask.csv -oo CLIP_LAYER=mask -oo "CLIP_WHERE=id = '1'" -oo NO_CLIP=NO \
  -oo LAYER=points -oo "WHERE=x > 0" -oo OO=ENCODING=UTF-8 -oo XY=x,y -oo A_SRS=EPSG:3035 -oo T_SRS=EPSG:3035 \
  -oo SNAP=0 -oo ID_FIELD=name -oo NO_ATTRIBUTES=NO -oo MEMORY=8M -oo ENGINE=tiled -oo SCRATCH=. -oo THREADS=1 \
  -oo PART=1/1 -oo SITE_CACHE=driver -oo NLN=both 2>warnings
same "$(grep -c 'does not support' warnings)" 0
same "$(ask c.gpkg "SELECT count(sites), max(k) FROM both")" 14,2
ogr2ogr d.gpkg KVORONOI:points.csv -oo WORKSPACE=50 -oo GEOMETRY=cells -oo TYPE=farthest
same "$(ask d.gpkg "SELECT count(name) FROM cells_farthest")" 6
