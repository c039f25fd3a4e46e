"""Runs every notebook from top to bottom: python notebooks/execute.py [--store] [PATH ...]"""

import argparse
import re
import time
from pathlib import Path

import nbformat
from nbclient import NotebookClient

FOLDER, MAX_BYTES = Path(__file__).parent, 500_000
PROGRESS_BAR = re.compile(r"\r(fitting|simulating):[^\r\n]*")

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description="Run the notebooks.")
    parser.add_argument("--store", action="store_true", help="save them with their new outputs")
    parser.add_argument("paths", nargs="*", type=Path, help="the notebooks (default: all)")
    options = parser.parse_args()
    for path in options.paths or sorted(FOLDER.glob("*.ipynb")):
        notebook, start = nbformat.read(path, as_version=4), time.perf_counter()
        resources = {"metadata": {"path": str(FOLDER)}}
        NotebookClient(notebook, timeout=600, record_timing=False, resources=resources).execute()
        for cell in (each for each in notebook.cells if each.get("outputs")):
            messages = [each.text for each in cell.outputs if each.get("name") == "stderr"]
            if rest := PROGRESS_BAR.sub("", "".join(messages)).strip():
                raise SystemExit(f"{path.name} warns: {rest}")
            cell.outputs = [each for each in cell.outputs if each.get("name") != "stderr"]
        if options.store:
            nbformat.write(notebook, path)
        if path.stat().st_size > MAX_BYTES:
            raise SystemExit(f"{path.name} has over {MAX_BYTES:,} bytes")
        print(f"{path.name}: {time.perf_counter() - start:.0f} s")
