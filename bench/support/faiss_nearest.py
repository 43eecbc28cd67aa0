"""The peer of nearest.js. Takes a file of byte vectors and their width; answers each row on its input with a line of JSON."""
import json
import sys
import time

import faiss
import numpy

path, width = sys.argv[1], int(sys.argv[2])
vectors = numpy.fromfile(path, dtype=numpy.uint8).reshape(-1, width).astype(numpy.float32)
indexes = {
    "flatL1": faiss.IndexFlat(width, faiss.METRIC_L1),
    "flatL2": faiss.IndexFlatL2(width),
    "quantized": faiss.IndexScalarQuantizer(width, faiss.ScalarQuantizer.QT_8bit),
}
for index in indexes.values():
    index.train(vectors[:100_000])
    index.add(vectors)


def ask(index, row):
    start = time.perf_counter()
    distances, found = index.search(vectors[row : row + 1], 20)
    return {"ms": 1000 * (time.perf_counter() - start), "rows": found[0].tolist(), "distances": distances[0].tolist()}


for line in sys.stdin:
    print(json.dumps({name: ask(index, int(line)) for name, index in indexes.items()}), flush=True)
