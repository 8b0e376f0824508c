"""Records what CACTI gives for the buffer's banks at 45 nm, in cacti.json. See README.md."""
import csv
import json
import shutil
import subprocess
import tempfile
from importlib.metadata import version
from pathlib import Path

from zigzag.cacti.cacti_master import cacti_config_creator

# Words and bits. A bank has one read port and one write port.
BANKS = [(256, 64), (1024, 64), (4096, 64), (128, 128), (256, 128), (1024, 128), (4096, 128),
         (16384, 128), (512, 256), (2048, 256), (1024, 512), (4096, 512)]


def figures(cacti, words, width):
    config = cacti_config_creator.CactiConfig()
    settings = {
        "cache_size": words * width // 8,
        "line_size": width // 8,
        "IO_bus_width": width,
        "ex_rd_port": 1,
        "ex_wr_port": 1,
        "technology": 0.045,
    }
    lines = [
        f"{option['string']}{settings.get(name, option['default'])}\n"
        for name, option in config.config_options.items()
    ]
    name = f"ram_{words}x{width}.cfg"
    config.write_config(lines, str(cacti / name))
    subprocess.run(["./cacti", "-infile", name], cwd=cacti, check=True, capture_output=True)
    with open(cacti / f"{name}.out") as output:
        row = next(csv.DictReader(output, skipinitialspace=True))
    return {
        "words": words,
        "width": width,
        "area_um2": round(float(row["Area (mm2)"]) * 1e6),
        "read_fj": round(float(row["Dynamic read energy (nJ)"]) * 1e6),
        "write_fj": round(float(row["Dynamic write energy (nJ)"]) * 1e6),
        "leakage_uw": round(float(row["Standby leakage per bank(mW)"]) * 1e3),
        "access_ns": round(float(row["Access time (ns)"]), 3),
    }


with tempfile.TemporaryDirectory() as folder:
    cacti = Path(shutil.copytree(Path(cacti_config_creator.__file__).parent, Path(folder) / "cacti"))
    banks = [figures(cacti, *bank) for bank in BANKS]
recording = {"version": f"in zigzag-dse {version('zigzag-dse')}", "banks": banks}
Path(__file__).with_name("cacti.json").write_text(json.dumps(recording, indent=2) + "\n")
