"""Write assets/places/cities.csv: python -m geodata.derive_places ne_10m_populated_places_simple.shp"""

import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pyogrio
import shapely
from numpy.typing import ArrayLike, NDArray
from scipy.spatial import KDTree

from geodata.coast.land import land_in
from geodata.places import CITIES_FILE, PLACES
from geodata.sphere import RADIUS_NM, vectors_of

COASTAL_NM = 10.8
# Great ports such as Hamburg and Houston lie well up their rivers.
LARGE_CITY, LARGE_CITY_NM = 750_000, 37.8
TOWN, LAST_RANK_OF_VILLAGES = 20_000, 7


def main(source: Path) -> None:
    cities = pyogrio.read_dataframe(source)
    cities = cities[~cities.featurecla.isin(["Scientific station", "Historic place"])]
    cities = cities.assign(lon=cities.geometry.x.round(3), lat=cities.geometry.y.round(3), rank=cities.scalerank)
    near = nm_to_coast(cities[["lon", "lat"]]) <= np.where(cities.pop_max >= LARGE_CITY, LARGE_CITY_NM, COASTAL_NM)
    cities = cities[near & ((cities.pop_max >= TOWN) | (cities["rank"] <= LAST_RANK_OF_VILLAGES))]
    cities = cities.sort_values(["rank", "pop_max", "name"], ascending=[True, False, True])
    # The source lists a few cities twice.
    cities = cities[~cities.assign(lon=cities.lon.round(), lat=cities.lat.round()).duplicated(["name", "lon", "lat"])]
    renamed(cities)[["name", "name_zh", "lon", "lat", "rank"]].to_csv(CITIES_FILE, index=False, lineterminator="\n")
    print(f"{len(cities):,} cities")


def renamed(cities: pd.DataFrame) -> pd.DataFrame:
    """With present spellings and Chinese names. The whole degree of longitude tells namesakes apart."""
    names = pd.read_csv(PLACES / "city_names.csv", index_col=["source_name", "lon"])
    keys = pd.MultiIndex.from_arrays([cities.name, cities.lon.round().astype(int)])
    if unknown := sorted(set(names.index) - set(keys)):
        raise SystemExit(f"city_names.csv names cities that are not kept: {unknown}")
    names = names.reindex(keys).set_axis(cities.index)
    return cities.assign(name=names["name"].fillna(cities.name), name_zh=names.name_zh)


def nm_to_coast(positions: ArrayLike) -> NDArray[np.float64]:
    shore = shapely.get_coordinates(shapely.segmentize(land_in(-180, -80, 180, 84, 0.01), 0.05))
    shore = shore[np.abs(shore[:, 0]) < 180]
    return RADIUS_NM * KDTree(vectors_of(shore)).query(vectors_of(positions))[0]


if __name__ == "__main__":
    main(Path(sys.argv[1]))
