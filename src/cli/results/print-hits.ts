import { EXPORT_FORMATS } from '../../exchange/export-formats.js';
import { isWanted } from '../../exchange/outgoing.js';
import type { Hit } from '../../index.js';
import { formatRecord } from '../../records/format-record.js';
import type { Attribute, Schema } from '../../schema/schema.js';
import { print, printLine } from '../terminal/output.js';
import type { Format } from './options.js';
import { shownDistance } from './shown-values.js';

/** Prints records in any format but `numbers`, which needs no records: see `printNumbers`. */
export async function printHits(
  schema: Schema,
  hits: AsyncIterable<Hit>,
  format: Exclude<Format, 'numbers'>,
  attributes?: readonly Attribute[],
): Promise<void> {
  if (format === 'table') {
    await (await import('./hit-table.js')).printHitTable(schema, hits, attributes);
  } else if (format === 'records') {
    for await (const hit of hits) printLine(recordText(schema, hit, attributes));
  } else {
    const write = await EXPORT_FORMATS[format].load();
    for await (const piece of write(schema, hits, { attributes, ids: true })) print(piece);
  }
}

/** One line of record numbers. */
export function printNumbers(ids: Iterable<number>): void {
  printLine(Array.from(ids).join(' '));
}

/** The distance goes in a comment, so that the output is still a file of records. */
function recordText(schema: Schema, hit: Hit, chosen: readonly Attribute[] | undefined): string {
  const text = chosen ? formatRecord(schema, hit.id, only(chosen, schema.attributes, hit.values)) : hit.text;
  const ended = text.endsWith('\n') ? text : `${text}\n`;
  return hit.distance === undefined ? ended : ended.replace('\n', `\n# distance ${shownDistance(hit.distance)}\n`);
}

function only(chosen: readonly Attribute[], attributes: readonly Attribute[], values: Hit['values']): Hit['values'] {
  const kept = attributes
    .filter((attribute) => Object.hasOwn(values, attribute.name) && isWanted(attribute, chosen))
    .map(({ name, type, children }) => {
      const held = values[name];
      if (type !== 'group') return [name, held];
      const inner = (instance: unknown) => only(chosen, children, instance as Hit['values']);
      return [name, Array.isArray(held) ? held.map(inner) : inner(held)];
    });
  return Object.fromEntries(kept);
}
