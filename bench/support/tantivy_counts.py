"""The peer of tantivy.js. Takes a file of records, a file of queries and an empty folder; prints JSON.

With a fourth argument it stores the records too, and times the best 20 of each query in place of its count.
"""
import json
import sys
import time

import tantivy

records, queries, folder, *stored = sys.argv[1:]

start = time.perf_counter()
builder = tantivy.SchemaBuilder()
builder.add_text_field("text", tokenizer_name="folded", stored=bool(stored))
schema = builder.build()
index = tantivy.Index(schema, path=folder)
analyzer = tantivy.TextAnalyzerBuilder(tantivy.Tokenizer.simple())
index.register_tokenizer("folded", analyzer.filter(tantivy.Filter.lowercase()).filter(tantivy.Filter.ascii_fold()).build())
writer = index.writer()
with open(records, encoding="utf-8") as lines:
    for line in lines:
        writer.add_json(line)
writer.commit()
writer.wait_merging_threads()
built = time.perf_counter()


def parse(query):
    if query.endswith("*"):
        return tantivy.Query.regex_query(schema, "text", query[:-1] + ".*")
    return index.parse_query(query.replace(" NOT ", " AND -"), ["text"])


index.reload()
searcher = index.searcher()


def answer(query):
    if not stored:
        return searcher.search(query, 1).count
    return len([searcher.doc(address).to_dict() for _, address in searcher.search(query, 20, count=False).hits])


asked = time.perf_counter()
with open(queries, encoding="utf-8") as lines:
    counts = [answer(parse(line.strip())) for line in lines]
print(json.dumps({"buildMs": 1000 * (built - start), "queryMs": 1000 * (time.perf_counter() - asked), "counts": counts}))
