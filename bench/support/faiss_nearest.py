"""The peer of nearest.js. Takes a file of byte vectors, a factor for each byte, and the names of some indexes; answers
each row on its input with a line of JSON."""
import json
import sys
import time

import faiss
import numpy

path, factors, names = sys.argv[1], numpy.array(json.loads(sys.argv[2]), dtype=numpy.float32), sys.argv[3:]
width = len(factors)
vectors = numpy.fromfile(path, dtype=numpy.uint8).reshape(-1, width) * factors
makers = {
    "flatL1": lambda: faiss.IndexFlat(width, faiss.METRIC_L1),
    "flatL2": lambda: faiss.IndexFlatL2(width),
    "quantized": lambda: faiss.IndexScalarQuantizer(width, faiss.ScalarQuantizer.QT_8bit),
}
indexes = {name: makers[name]() for name in names}
for index in indexes.values():
    index.train(vectors[:100_000])
    index.add(vectors)


def ask(index, row):
    start = time.perf_counter()
    distances, found = index.search(vectors[row : row + 1], 20)
    return {"ms": 1000 * (time.perf_counter() - start), "rows": found[0].tolist(), "distances": distances[0].tolist()}


for line in sys.stdin:
    print(json.dumps({name: ask(index, int(line)) for name, index in indexes.items()}), flush=True)
