"""check_files.py COMMAND FOLDER: solves each file that the folder's README.md has an objective for."""

import json
import math
import re
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path


def expectations(table: str) -> Iterator[tuple[str, float | None]]:
    """A row has one value for each name, or one for each group of names."""
    for names, values in re.findall(r"(?m)^\| (`.*?) \| (.*?) \|", table):
        for group, text in zip(names.split(";"), values.split(";"), strict=True):
            numbers = [float(it) for it in re.findall(r"-?\d[\d.]*", text)]
            for k, name in enumerate(re.findall("`(.*?)`", group)):
                yield name, numbers[k % len(numbers)] if numbers else None


def main(command: str, folder: Path) -> int:
    passed = 0
    for name, expected in expectations((folder / "README.md").read_text()):
        (path,) = folder.glob(f"{name}.mps*")
        line = [command, str(path), "--json", "--relax"]
        done = subprocess.run(line, stdout=subprocess.PIPE, check=False)
        it = json.loads(done.stdout)
        if expected is None:
            is_right = it["status"] == "infeasible"
        else:
            is_right = done.returncode == 0 and math.isclose(it["objective"], expected)
        passed += is_right
        if not is_right:
            print(f"{name}: {it['message']}, {it['objective']}; expected {expected}")
    count = len(list(folder.glob("*.mps*")))
    print(f"{passed} of {count} passed")
    return int(passed != count)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1], Path(sys.argv[2])))
