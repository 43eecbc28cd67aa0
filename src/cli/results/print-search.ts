import { counted } from '../../base/text.js';
import type { Hit, Relation } from '../../index.js';
import { tell } from '../terminal/output.js';
import { isTerminal } from '../terminal/streams.js';
import type { Format } from './options.js';
import { printHits, printNumbers } from './print-hits.js';

export interface SearchFlags {
  readonly format: Format;
  readonly limit: number | undefined;
  readonly sort: string[];
  readonly print: readonly string[];
  readonly onWarning?: (message: string) => void;
}

/** Prints the hits of a query. Under a table on a terminal, says how many there are. */
export async function printSearch(relation: Relation, query: string, flags: SearchFlags): Promise<void> {
  const { format, limit, sort, onWarning } = flags;
  if (format === 'numbers') return printNumbers(await relation.keys(query, { limit, sort, onWarning }));
  const stream = relation.stream(query, { limit, sort, onWarning })[Symbol.asyncIterator]();
  // Only once the query has run is `relation.schema` the one that its hits were read by.
  let next = await stream.next();
  let printed = 0;
  async function* hits(): AsyncGenerator<Hit> {
    for (; !next.done; next = await stream.next(), printed++) yield next.value;
  }
  try {
    await printHits(relation, hits(), format, flags.print);
  } finally {
    await stream.return?.();
  }
  if (format !== 'table' || !isTerminal('stdout')) return;
  const total = await relation.count(query, { suggest: false, onWarning: () => {} });
  tell(printed < total ? `${shareOf(printed, total)}; --limit shows more` : shareOf(total, total));
}

/** `20 of 87 records`, or `87 records` when that is all. */
export function shareOf(shown: number, total: number): string {
  return `${shown < total ? `${shown} of ` : ''}${counted(total, 'record')}`;
}
