"""Write assets/ports/ports.csv: python -m geodata.derive_ports world-port-index.csv"""

import sys
from pathlib import Path

import pandas as pd

from geodata.ports import HARBOUR_SIZES, PORTS_FILE


def main(source: Path) -> None:
    index = pd.read_csv(source, keep_default_na=False)
    sizes = index["Harbor Size"].str.strip().str.lower().str.replace(" ", "_").replace("", "unknown")
    ports = pd.DataFrame(
        {
            "id": index["World Port Index Number"].astype(int),
            "name": index["Main Port Name"].str.split().str.join(" "),
            "lon": index["Longitude"].round(4),
            "lat": index["Latitude"].round(4),
            "size": pd.Categorical(sizes, list(HARBOUR_SIZES)),
        }
    )
    # The source lists a few ports twice.
    ports = ports.sort_values(["size", "id"], kind="stable").drop_duplicates("id")
    ports.to_csv(PORTS_FILE, index=False, lineterminator="\n")
    print(f"{len(ports):,} ports")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
