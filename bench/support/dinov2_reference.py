"""DINOv2-small as PyTorch and transformers compute it, from the files, with the model's own preprocessing.

Reads {"model": NAME_OR_FOLDER, "paths": [...], "threads": N} from standard input, and prints each picture's
embedding and the seconds that they took, without loading.
"""
import json
import sys
import time

import torch
from PIL import Image
from transformers import AutoModel, BitImageProcessorPil

BATCH = 8

request = json.load(sys.stdin)
torch.set_num_threads(request["threads"])
processor = BitImageProcessorPil.from_pretrained(request["model"])
model = AutoModel.from_pretrained(request["model"]).eval()


def embed(paths):
    pictures = [Image.open(path).convert("RGB") for path in paths]
    with torch.inference_mode():
        return model(**processor(pictures, return_tensors="pt")).pooler_output.tolist()


paths = request["paths"]
embed(paths[:1])
start, cpu_start = time.perf_counter(), time.process_time()
embeddings = [one for first in range(0, len(paths), BATCH) for one in embed(paths[first : first + BATCH])]
seconds, cpu_seconds = time.perf_counter() - start, time.process_time() - cpu_start
json.dump({"embeddings": embeddings, "seconds": seconds, "cpuSeconds": cpu_seconds}, sys.stdout)
