import type { Hit, Relation } from '../../index.js';
import { wantedInstances } from '../../records/chosen-attributes.js';
import { formatHeader, formatInstances } from '../../records/format-record.js';
import type { Attribute, Schema } from '../../schema/schema.js';
import { print, printLine } from '../terminal/output.js';
import type { Format } from './options.js';
import { chosenColumns, shownDistance, shownMatch } from './shown-values.js';

/** Prints records in any format but `numbers`, which needs no records: see `printNumbers`. */
export async function printHits(
  relation: Relation,
  found: AsyncIterable<Hit>,
  format: Exclude<Format, 'numbers'>,
  names: readonly string[],
): Promise<void> {
  const { schema, attributes, fill } = await chosenColumns(relation, names, format === 'table');
  const hits = fill(found);
  if (format === 'table') {
    await (await import('./hit-table.js')).printHitTable(schema, hits, attributes);
  } else if (format === 'records') {
    for await (const hit of hits) printLine(recordText(schema, hit, attributes));
  } else {
    const write = await (await import('../../exchange/library.js')).EXPORT_FORMATS[format].load();
    for await (const piece of write(schema, hits, { attributes, ids: true })) print(piece);
  }
}

/** One line of record numbers. */
export function printNumbers(ids: Iterable<number>): void {
  printLine(Array.from(ids).join(' '));
}

/** The distance, and which picture matched, go in comments, so that the output is still a file of records. */
function recordText(schema: Schema, hit: Hit, chosen: readonly Attribute[] | undefined): string {
  const wanted = chosen && wantedInstances(schema.attributes, hit.values, chosen);
  const text = wanted ? formatHeader(hit.id) + formatInstances(wanted) : hit.text;
  const matched = shownMatch(hit).join(', ').replaceAll('\n', ' ');
  const distance = hit.distance === undefined ? '' : `# distance ${shownDistance(hit.distance)}\n`;
  const comments = matched ? `${distance}# matched ${matched}\n` : distance;
  return comments ? text.replace('\n', () => `\n${comments}`) : text;
}
