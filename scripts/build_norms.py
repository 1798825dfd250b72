"""Build the bands for 3D gait and the gait scores' controls from published tables: python -m scripts.build_norms NORMS

NORMS holds a folder for each paper; docs/methods/reference-values.md says where each table is from.
"""

import argparse
import json
from pathlib import Path

import numpy as np

from gaitlab import paths
from gaitlab.model import codec
from gaitlab.reference.model import ReferenceSet
from gaitlab.reference.sets import write_set
from scripts.norms import adults, children, tables

_FEATURE_DECIMALS = 8  # keeps the GDI within 0.00001 of the published workbook's


def write_score_basis(norms: Path, folder: Path) -> None:
    features = tables.gdi_columns(norms, "features.csv").values()
    lines = [json.dumps(np.round(one, _FEATURE_DECIMALS).ravel().tolist(), separators=(",", ":")) for one in features]
    (folder / "features.json").write_text("[" + ",\n".join(lines) + "]\n", encoding="utf-8", newline="\n")
    controls = children.controls_of(tables.gillette_limbs(norms))
    (folder / "controls.json").write_text(codec.dumps(controls) + "\n", encoding="utf-8", newline="\n")


def reference_sets(norms: Path) -> dict[str, ReferenceSet]:
    return {
        "children": children.curves_set(norms),
        "children-size": children.size_set(norms),
        "adults-speed": adults.speed_set(norms),
        "adults-steps": adults.steps_set(norms),
        "adults-sagittal": adults.sagittal_set(norms),
        "adults-angles": adults.angles_set(norms),
        "adults-ranges": adults.ranges_set(norms),
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("norms", type=Path, metavar="NORMS")
    norms = parser.parse_args().norms
    write_score_basis(norms, paths.resource("gait_scores"))  # first, since the sets hold scores
    for name, reference in reference_sets(norms).items():
        write_set(reference, paths.resource("reference", f"{name}.json"))
        print(f"{name}.json: {reference.size} people")


if __name__ == "__main__":
    main()
