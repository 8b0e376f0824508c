"""Records SCALE-Sim's cycles and stalls behind a slow port, in scalesim.json. See README.md."""
import csv
import json
import tempfile
from importlib.metadata import version
from pathlib import Path

from scalesim.scale_sim import scalesim

SIZE = 8

# SCALE-Sim gives each operand a port of its own, so in each layer one operand is most of the traffic.
LAYERS = [("ws", 64, 128, 8), ("is", 8, 128, 64), ("os", 64, 128, 8)]
# KiB for each of its three buffers. Half of the larger one holds the layer's 8 KiB operand.
BUFFERS = [2, 16]
BANDWIDTHS = [1, 2, 4]

CONFIG = """
[general]
run_name = run
[run_presets]
InterfaceBandwidth = USER
UseRamulatorTrace = False
[architecture_presets]
ArrayHeight = {size}
ArrayWidth = {size}
IfmapSramSzkB = {kib}
FilterSramSzkB = {kib}
OfmapSramSzkB = {kib}
IfmapOffset = 0
FilterOffset = 10000000
OfmapOffset = 20000000
Dataflow = {dataflow}
ReadRequestBuffer = 32
WriteRequestBuffer = 32
# That of outputs. SCALE-Sim sends partial sums this way too, which our chip keeps in its banks.
Bandwidth = 64
[layout]
IfmapCustomLayout = False
FilterCustomLayout = False
IfmapSRAMBankBandwidth = {bandwidth}
IfmapSRAMBankNum = 1
IfmapSRAMBankPort = 2
FilterSRAMBankBandwidth = {bandwidth}
FilterSRAMBankNum = 1
FilterSRAMBankPort = 2
[sparsity]
SparsitySupport = false
"""


def figures(dataflow, rows, inputs, outputs, kib, bandwidth):
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        config = CONFIG.format(size=SIZE, kib=kib, dataflow=dataflow, bandwidth=bandwidth)
        (folder / "chip.cfg").write_text(config)
        (folder / "layer.csv").write_text(f"Layer,M,N,K,\nlayer,{rows},{outputs},{inputs},\n")
        (folder / "layout.csv").write_text("Layer,\n")
        files = [str(folder / it) for it in ("chip.cfg", "layer.csv", "layout.csv")]
        scalesim(True, False, *files, input_type_gemm=True).run_scale(top_path=name)
        row = {}
        for title in ("COMPUTE", "DETAILED_ACCESS"):
            with open(folder / "run" / f"{title}_REPORT.csv") as report:
                row |= next(csv.DictReader(report, skipinitialspace=True))
    # Its stalls leave out the wait for the first operands and the last results, which ours count.
    cycles = int(row["Total Cycles (incl. prefetch)"])
    computing = int(row["Total Cycles"]) - int(row["Stall Cycles"])
    read = max(int(row["DRAM IFMAP Reads"]), int(row["DRAM Filter Reads"]))
    return {"cycles": cycles, "stall_cycles": cycles - computing, "busiest_port_bytes": read}


names = ["dataflow", "rows", "inputs", "outputs", "operand_kib", "bandwidth"]
cases = [
    dict(zip(names, (*layer, kib, bandwidth))) | figures(*layer, kib, bandwidth)
    for layer in LAYERS
    for kib in BUFFERS
    for bandwidth in BANDWIDTHS
]
recording = {"version": version("scalesim"), "size": SIZE, "cases": cases}
Path(__file__).with_name("scalesim.json").write_text(json.dumps(recording, indent=2) + "\n")
