import { QdbError } from '../base/errors.js';
import { didYouMean } from '../base/spelling.js';
import { quoted } from '../base/text.js';
import type { Segment } from '../keywords/segment.js';
import type { Snapshot } from '../keywords/snapshot.js';
import { segmentAt } from '../keywords/stable-keys.js';
import { verifyPictureTables } from '../pictures/upkeep.js';
import { CACHE_NAMES, NAMES } from '../reading/names.js';
import { pictureDumps, type Row } from './pictures/dump.js';
import type { Session } from './session.js';

function liveIds(snapshot: Snapshot, segment: Segment, values: Iterable<number>): string {
  const slots = new Set(
    [...values].flatMap((value) => Array.from(segment.recordsOf(value), (at) => segment.firstSlot + at)),
  );
  return [...slots]
    .filter((slot) => snapshot.live.has(slot))
    .map((slot) => snapshot.idOf(slot))
    .sort((a, b) => a - b)
    .join(' ');
}

function* keys(snapshot: Snapshot): Generator<Row> {
  yield ['record', 'file', 'offset', 'length'];
  for (const slot of snapshot.live.slots().sort((a, b) => snapshot.idOf(a) - snapshot.idOf(b))) {
    const segment = segmentAt(snapshot.segments, slot);
    const [start, length] = (['Start', 'Length'] as const).map((what) =>
      segment.perRecord(what).at(slot - segment.firstSlot),
    );
    const file = snapshot.pendingFileOf(slot);
    const offset = file ? 0 : snapshot.stable.keys.blockOf(slot).offset;
    yield [snapshot.idOf(slot), file?.name ?? NAMES.stable, offset + start!, length!];
  }
}

function* words(snapshot: Snapshot): Generator<Row> {
  yield ['word', 'segment', 'records'];
  for (const [place, segment] of snapshot.segments.entries()) {
    const { dictionary } = segment;
    for (let word = 0; word < dictionary.count; word++) {
      const ids = liveIds(snapshot, segment, dictionary.valuesOf([word, word + 1]));
      if (ids) yield [dictionary.word(word), place, ids];
    }
  }
}

function* values(snapshot: Snapshot): Generator<Row> {
  yield ['attribute', 'value', 'segment', 'records'];
  for (const [place, segment] of snapshot.segments.entries()) {
    for (const attribute of snapshot.schema.all) {
      const column = segment.column(attribute);
      for (let value = 0; value < column.valueCount; value++) {
        const ids = liveIds(snapshot, segment, [column.firstValue + value]);
        if (ids) yield [attribute.path, column.text(value), place, ids];
      }
    }
  }
}

function* segments(snapshot: Snapshot): Generator<Row> {
  yield ['segment', 'name', 'entries', 'live', 'words', 'bytes'];
  for (const [place, { name, firstSlot, size, dictionary, file }] of snapshot.segments.entries()) {
    yield [place, name, size, snapshot.live.view(firstSlot, size).count(), dictionary.count, file.size];
  }
}

const TABLES = new Map(Object.entries({ keys, words, values, segments }));

function cell(value: string | number): string {
  return String(value).replace(/[\\\p{Cc}]/gu, (character) => JSON.stringify(character).slice(1, -1));
}

/** A derived table as lines of tab-separated cells, the first of which names them. */
export async function* dumpTable(session: Session, what: string): AsyncGenerator<string> {
  const index = await session.pictures();
  const tables = new Map([...pictureDumps(index), ...TABLES]);
  const table = tables.get(what === CACHE_NAMES.keys ? 'keys' : what);
  if (!table) {
    const names = [...tables.keys()].sort();
    throw new QdbError(
      'usage',
      `There is no table ${quoted(what)}.${didYouMean(what, names) || ` Choose from ${names.join(', ')}.`}`,
    );
  }
  const { snapshot, release } = await session.read(async (snapshot) => {
    snapshot.verify();
    if (table !== TABLES.get(what)) await verifyPictureTables(index, snapshot);
    return { snapshot, release: session.keepOpen(snapshot.handles) };
  });
  try {
    for (const row of table(snapshot)) yield row.map(cell).join('\t');
  } catch (error) {
    throw session.explain(error);
  } finally {
    release();
  }
}
