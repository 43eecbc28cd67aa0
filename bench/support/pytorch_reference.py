"""A model as PyTorch and transformers compute it, from the files, with the model's own preprocessing.

Reads {"feature": "neural" or "meaning", "paths": [...], "threads": N} from standard input, and prints each picture's
embedding and the seconds that they took, without loading. For "meaning" it also takes "sentences", and prints the
tokens and the embedding of each.
"""
import json
import sys
import time

import torch
from PIL import Image
from transformers import AutoModel, AutoTokenizer, BitImageProcessorPil, SiglipImageProcessorPil

MODELS = {
    "neural": ("facebook/dinov2-small", BitImageProcessorPil),
    "meaning": ("google/siglip2-base-patch16-224", SiglipImageProcessorPil),
}
BATCH = 8

request = json.load(sys.stdin)
torch.set_num_threads(request["threads"])
torch.set_grad_enabled(False)
name, processor_class = MODELS[request["feature"]]
processor = processor_class.from_pretrained(name)
model = AutoModel.from_pretrained(name).eval()
picture_half = getattr(model, "vision_model", model)


def embed(paths):
    pictures = [Image.open(path).convert("RGB") for path in paths]
    return picture_half(**processor(pictures, return_tensors="pt")).pooler_output.tolist()


paths = request["paths"]
embed(paths[:1])
start = time.perf_counter()
embeddings = [one for first in range(0, len(paths), BATCH) for one in embed(paths[first : first + BATCH])]
reply = {"embeddings": embeddings, "seconds": time.perf_counter() - start}

if "sentences" in request:
    # SigLIP 2 was trained on lower case, padded to 64 tokens. Its tokenizer does neither unasked.
    lowered = [sentence.lower() for sentence in request["sentences"]]
    tokens = AutoTokenizer.from_pretrained(name)(lowered, padding="max_length", max_length=64, truncation=True)
    reply["tokens"] = tokens["input_ids"]
    reply["sentences"] = model.text_model(torch.tensor(reply["tokens"])).pooler_output.tolist()
json.dump(reply, sys.stdout)
