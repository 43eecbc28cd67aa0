"""DINOv2-small as PyTorch and transformers compute it, from the files, with the model's own preprocessing.

Reads {"paths": [...], "threads": N} from standard input, and prints each picture's
embedding and the seconds that they took, without loading.
"""
import json
import sys
import time

import torch
from PIL import Image
from transformers import AutoModel, BitImageProcessorPil

MODEL = "facebook/dinov2-small"
BATCH = 8

request = json.load(sys.stdin)
torch.set_num_threads(request["threads"])
processor = BitImageProcessorPil.from_pretrained(MODEL)
model = AutoModel.from_pretrained(MODEL).eval()


def embed(paths):
    pictures = [Image.open(path).convert("RGB") for path in paths]
    with torch.inference_mode():
        return model(**processor(pictures, return_tensors="pt")).pooler_output.tolist()


paths = request["paths"]
embed(paths[:1])
start = time.perf_counter()
embeddings = [one for first in range(0, len(paths), BATCH) for one in embed(paths[first : first + BATCH])]
json.dump({"embeddings": embeddings, "seconds": time.perf_counter() - start}, sys.stdout)
