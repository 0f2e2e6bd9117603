"""Putting measurements into docs/performance.md."""

import os
import platform
import re
from pathlib import Path

PAGE = Path(__file__).resolve().parents[1] / "docs/performance.md"

Row = dict[str, object]


def _processor() -> str:
    info = Path("/proc/cpuinfo")
    named = re.search(r"model name\s*: (.*)", info.read_text()) if info.exists() else None
    return named[1] if named else platform.machine()


def publish(part: str, rows: list[Row]) -> None:
    lines = [list(rows[0]), ["---"] + ["--:"] * (len(rows[0]) - 1), *(row.values() for row in rows)]
    table = "".join("| " + " | ".join(map(str, line)) + " |\n" for line in lines)
    machine = f"{os.cpu_count()} cores, {_processor()}, Python {platform.python_version()}"
    block = re.compile(rf"(<!-- {part} -->\n).*?(<!-- end -->)", re.DOTALL)
    PAGE.write_text(
        block.sub(rf"\1\n{table}\nMeasured on {machine}.\n\2", PAGE.read_text("utf-8")), "utf-8"
    )
