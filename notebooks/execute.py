"""Runs every notebook from top to bottom: python notebooks/execute.py [--store]"""

import argparse
import time
from pathlib import Path

import nbformat
from nbclient import NotebookClient

FOLDER = Path(__file__).parent

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description="Run the notebooks.")
    parser.add_argument("--store", action="store_true", help="save them with their new outputs")
    store = parser.parse_args().store
    for path in sorted(FOLDER.glob("*.ipynb")):
        notebook, start = nbformat.read(path, as_version=4), time.perf_counter()
        resources = {"metadata": {"path": str(FOLDER)}}
        NotebookClient(notebook, timeout=600, record_timing=False, resources=resources).execute()
        for output in (each for cell in notebook.cells for each in cell.get("outputs", ())):
            if output.get("name") == "stderr":
                raise SystemExit(f"{path.name} warns: {output.text}")
        if store:
            nbformat.write(notebook, path)
        print(f"{path.name}: {time.perf_counter() - start:.0f} s")
