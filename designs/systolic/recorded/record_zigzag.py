"""Records the least DRAM traffic that ZigZag finds, in zigzag.json. See README.md."""
import json
import logging
import tempfile
from importlib.metadata import version
from pathlib import Path

import yaml
from zigzag.api import get_hardware_performance_zigzag
from zigzag.hardware.architecture.memory_port import DataDirection
from zigzag.mapping.data_movement import DataMoveAttr

SIZE = 8
BITS = 16

# Dataflow, rows, inputs, outputs, KiB of buffer, and words in each accumulator bank.
CASES = [
    ("ws", 64, 256, 64, 8, 64),
    ("ws", 256, 256, 256, 16, 64),
    ("ws", 256, 256, 256, 64, 64),
    ("ws", 256, 256, 256, 256, 64),
    ("ws", 512, 512, 512, 32, 512),
    ("ws", 512, 512, 512, 128, 64),
    ("ws", 1024, 784, 128, 64, 64),
    ("ws", 1024, 784, 128, 128, 64),
    ("ws", 1024, 784, 128, 512, 64),
    ("ws", 1, 1024, 1024, 16, 64),
    ("ws", 4096, 72, 16, 8, 64),
    ("ws", 128, 2048, 128, 32, 256),
    ("is", 256, 256, 256, 64, 64),
    ("is", 128, 384, 1536, 128, 64),
    ("os", 256, 256, 256, 64, 64),
    ("os", 1024, 128, 512, 32, 64),
]

SPATIAL = {"ws": ("K", "C"), "is": ("B", "C"), "os": ("K", "B")}


def memory(bits, operands, served, cost=0.0):
    ways = {"I1": ["fh", "tl"], "I2": ["fh", "tl"], "O": ["fh", "tl", "fl", "th"]}
    port = {
        "name": "rw_port_1",
        "type": "read_write",
        "bandwidth_min": BITS,
        "bandwidth_max": BITS,
        "allocation": [f"{operand}, {way}" for operand in operands for way in ways[operand]],
    }
    return {
        "size": bits,
        "r_cost": cost,
        "w_cost": cost,
        "area": 0,
        "latency": 1,
        "operands": operands,
        "ports": [port],
        "served_dimensions": served,
    }


def traffic(dataflow, rows, inputs, outputs, kib, batch, buffers_sums):
    """Only DRAM costs energy, so the mapping of least energy is that of least traffic."""
    both = ["D1", "D2"]
    sums = memory(BITS, ["O"], []) if dataflow == "os" else memory(batch * BITS, ["O"], ["D2"])
    hardware = {
        "name": "systolic",
        "memories": {
            "weight": memory(BITS, ["I2"], []),
            "input": memory(BITS, ["I1"], []),
            "sums": sums,
            "buffer": memory(kib * 8192, ["I1", "I2"] + ["O"] * buffers_sums, both),
            "dram": memory(2**40, ["I1", "I2", "O"], both, cost=1.0),
        },
        "operational_array": {
            "unit_energy": 0,
            "unit_area": 1,
            "dimensions": both,
            "sizes": [SIZE, SIZE],
        },
    }
    layer = {
        "id": 0,
        "operator_type": "Gemm",
        "equation": "O[b][k]+=W[k][c]*I[b][c]",
        "loop_dims": ["B", "C", "K"],
        "loop_sizes": [rows, inputs, outputs],
        "operand_precision": {"I": BITS, "W": BITS, "O": BITS, "O_final": BITS},
        "operand_source": {"I": 0, "W": 0},
    }
    mapping = {
        "name": "default",
        "spatial_mapping": {axis: [f"{loop}, {SIZE}"] for axis, loop in zip(both, SPATIAL[dataflow])},
        "memory_operand_links": {"O": "O", "W": "I2", "I": "I1"},
    }
    with tempfile.TemporaryDirectory() as folder:
        paths = [f"{folder}/{name}.yaml" for name in ("workload", "hardware", "mapping")]
        for path, content in zip(paths, ([layer], hardware, [mapping])):
            Path(path).write_text(yaml.safe_dump(content, sort_keys=False))
        *_, results = get_hardware_performance_zigzag(
            *paths, opt="energy", dump_folder=folder, loma_show_progress_bar=False
        )
    best = results[0][1][0][0]
    values = 0
    for levels in best.mapping.unit_mem_data_movement.values():
        moved = levels[-1].get_attribute(DataMoveAttr.DATA_ELEM_MOVE_COUNT)
        values += moved.get(DataDirection.RD_OUT_TO_LOW) + moved.get(DataDirection.WR_IN_BY_LOW)
    return int(values * BITS // 8)


logging.disable(logging.WARNING)
names = ["dataflow", "rows", "inputs", "outputs", "buffer_kib", "batch"]
cases = []
for case in CASES:
    found = {"bytes": traffic(*case, False), "bytes_with_sums_in_buffer": traffic(*case, True)}
    cases.append(dict(zip(names, case)) | found)
    print(cases[-1], flush=True)
recording = {"version": version("zigzag-dse"), "size": SIZE, "cases": cases}
Path(__file__).with_name("zigzag.json").write_text(json.dumps(recording, indent=2) + "\n")
