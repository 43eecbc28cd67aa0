import { onTestFinished } from 'vitest';
import { Relation } from '../../src/index.js';
import { scratch } from './scratch.js';

/** A scratch relation whose records are numbered from 1, with `find` for the numbers that a query gives. */
export async function relationOf(schema, records, files = {}) {
  const stable = records.map((lines, at) => `%0 V ${at + 1}\n${lines}\n`).join('\n');
  const folder = scratch({ Schema: schema, Stable: stable, ...files });
  const warnings = [];
  const relation = await Relation.open(folder, { onWarning: (message) => warnings.push(message) });
  onTestFinished(() => relation.close());
  const find = async (query, options) => (await relation.keys(query, options)).toArray();
  return { relation, folder, warnings, find };
}

/** A relation with a record for each title. */
export const titled = (...titles) =>
  relationOf(
    'Title',
    titles.map((title) => `Title: ${title}`),
  );
