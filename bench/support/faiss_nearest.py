"""The peer of nearest.js. Takes a file of byte vectors, their width and the rows to ask for; prints JSON."""
import json
import statistics
import sys
import time

import faiss
import numpy

path, width, *rows = sys.argv[1:]
width = int(width)
vectors = numpy.fromfile(path, dtype=numpy.uint8).reshape(-1, width).astype(numpy.float32)


def ask(index):
    index.train(vectors[:100_000])
    index.add(vectors)
    times, answers = [], []
    for row in map(int, rows):
        start = time.perf_counter()
        distances, found = index.search(vectors[row : row + 1], 20)
        times.append(1000 * (time.perf_counter() - start))
        answers.append({"rows": found[0].tolist(), "distances": distances[0].tolist()})
    return {"ms": statistics.median(times), "answers": answers}


print(json.dumps({
    "flatL1": ask(faiss.IndexFlat(width, faiss.METRIC_L1)),
    "flatL2": ask(faiss.IndexFlatL2(width)),
    "quantized": ask(faiss.IndexScalarQuantizer(width, faiss.ScalarQuantizer.QT_8bit)),
}))
