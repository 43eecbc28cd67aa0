import type { Reporter } from '../../base/reporter.js';
import { type BuildSegments, buildSegment } from '../../keywords/build/build-segment.js';
import { Collector } from '../../keywords/build/collector.js';
import { directWords } from '../../keywords/build/direct-words.js';
import { indexStable } from '../../keywords/build/index-stable.js';
import type { Cache } from '../../reading/cache.js';
import { surveyFiles } from '../../reading/survey.js';
import { encodeTableFile, type NumberArray, type TableFile } from '../../reading/table-file.js';
import { TextFile } from '../../reading/text-file.js';
import type { Schema } from '../../schema/schema.js';

/** Each segment costs a visitor a look-up for each word, so they are as large as is safe on any machine. */
const SEGMENT_MEMORY = 768 << 20;

const buildInTurn: BuildSegments = async (text, stretches, { schema }, keep) => {
  for (let rest = stretches; rest.length > 0; ) {
    const segment = buildSegment(new Collector(schema), text.handle, rest, SEGMENT_MEMORY);
    keep(segment, rest);
    rest = rest.slice(segment.blocks.length);
  }
};

/** Writes a table file again, with more facts and other arrays. */
function rewrite(cache: Cache, file: TableFile<object>, meta: object, arrays: Record<string, NumberArray>) {
  const own = Object.keys(file.header.placements).map((name) => [name, file.array(name).load()]);
  const all = { ...Object.fromEntries(own), ...arrays };
  cache.write(file.name, encodeTableFile(file.header.version, { ...file.meta, ...meta }, all));
}

/** Indexes a text in memory so that the same text always gives the same bytes. */
export async function indexAlike(folder: string, cache: Cache, schema: Schema, reporter: Reporter): Promise<void> {
  const text = new TextFile(cache.storage, surveyFiles(cache.storage, folder).stable);
  let names = 0;
  const keys = await indexStable({
    ...{ cache, reporter, schema, text, floor: 1, kept: '', earlier: undefined, reuse: false },
    buildInThreads: buildInTurn,
    newName: () => `s${names++}`,
  });
  rewrite(cache, keys.file, { builtAt: '' }, {});
  for (const segment of keys.segments) {
    const { meta, arrays } = directWords(segment);
    rewrite(cache, segment.file, meta, arrays);
  }
}
