# SPDX-License-Identifier: BSD-2-Clause
"""Estimates the cycles of each NEON inner loop with llvm-mca, beside the compiler's own code.

Both sides are run under qemu with every instruction logged, so llvm-mca is given just what one
block executes, loops and all. It assumes that every load hits the first-level cache.
"""

import argparse
import re
import subprocess
import tempfile
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
INSTRUCTION = re.compile(r"^ *(\w+):[ \t]+(.*?)\s*(?://.*|@.*)?$", re.MULTILINE)

Code = dict[int, tuple[str, str]]


@dataclass
class Target:
    folder: str
    triplet: str
    flags: list[str]
    cores: list[str]


TARGETS = [
    Target("aarch64", "aarch64-linux-gnu", [], ["cortex-a53", "cortex-a72"]),
    # LLVM has no model of the A53 in 32-bit mode. The compiler may use NEON here, too.
    Target("arm", "arm-linux-gnueabihf", ["-marm", "-mfpu=neon"], ["cortex-a72"]),
]


def output(*command: str | Path, stdin: str = "") -> str:
    return subprocess.run(command, input=stdin, text=True, check=True, capture_output=True).stdout


def build(target: Target, program: Path) -> Code:
    """Builds bench/one_strip.cpp, and gives the function and instruction at each address."""
    sources = ["bench/one_strip.cpp", "asm/kernels.cpp", "asm/scalar.cpp", "asm/neon/init.cpp"]
    paths = [*(ROOT / source for source in sources), *(ROOT / "asm" / target.folder).glob("*.S")]
    flags = ["-std=c++20", "-O3", "-static", f"-I{ROOT}", f"-I{ROOT}/include", *target.flags]
    output(f"{target.triplet}-g++", *flags, *paths, "-o", program)

    code = {}
    options = ["--disassemble", "--no-show-raw-insn", f"--triple={triple(target)}"]
    listing = output("llvm-objdump", *options, program)
    for function in listing.split("\n\n"):
        if header := re.match(r"\w+ <(.*)>:", function):
            for address, text in INSTRUCTION.findall(function):
                code[int(address, 16)] = (header[1], re.sub(r"0x\w+ <.*>", "target", text))
    return code


def triple(target: Target) -> str:
    return "armv8a-linux-gnueabihf" if target.folder == "arm" else target.triplet


def traces(target: Target, program: Path, code: Code) -> list[tuple[str, int, str]]:
    """For each kernel: its name, the samples that it converted, and what it executed."""
    log = program.with_suffix(".log")
    qemu = f"qemu-{target.folder}"
    single = "-singlestep" if "-singlestep" in output(qemu, "-h") else "-one-insn-per-tb"
    calls = output(qemu, single, "-d", "exec,nochain", "-D", log, program).splitlines()

    runs: list[list[str]] = []
    inside = False
    for address in re.findall(r"\[\w+/(\w+)/", log.read_text()):
        function, instruction = code.get(int(address, 16), ("", ""))
        if not inside and re.match(r"detile_\w+_neon|\w*scalar_kernelI", function):
            runs.append([])
            inside = True
        inside = inside and function != "main"
        # llvm-mca cannot follow a call, and charges it a hundred cycles.
        if inside and not re.match(r"blx?\s", instruction):
            runs[-1].append(instruction)
    return [
        (call.rsplit(" ", 1)[0], int(call.split()[-1]), "\n".join(run))
        for call, run in zip(calls, runs, strict=True)
    ]


def cycles(target: Target, core: str, trace: str) -> int:
    options = [f"-mtriple={triple(target)}", f"-mcpu={core}", "-iterations=1", "-all-views=false"]
    report = output("llvm-mca", *options, "-summary-view", stdin=trace)
    return int(report.split("Total Cycles:")[1].split()[0])


def main() -> None:
    argparse.ArgumentParser(description=__doc__).parse_args()
    columns = []
    table: dict[str, list[str]] = {}
    with tempfile.TemporaryDirectory() as folder:
        for target in TARGETS:
            program = Path(folder) / target.folder
            runs = traces(target, program, build(target, program))
            for core in target.cores:
                columns.append(f"{target.folder} {core}")
                # The program runs each scalar kernel, and then its assembly.
                for pair in zip(runs[0::2], runs[1::2]):
                    scalar, neon = (64 * cycles(target, core, run[2]) / run[1] for run in pair)
                    table.setdefault(pair[0][0], []).append(f"{neon:.0f} ({scalar:.0f})")

    print("Estimated cycles for 64 samples: assembly (compiled scalar code)\n")
    print("| Packing and form | " + " | ".join(columns) + " |")
    print("|---" * (len(columns) + 1) + "|")
    for name, cells in table.items():
        print(f"| {name} | " + " | ".join(cells) + " |")


if __name__ == "__main__":
    main()
