import { join } from 'node:path';
import { opened } from '../../store/support.js';
import { scratch } from '../../support/scratch.js';

/** A `Stable` of these records, each written on one line with `|` between its values. */
export const stable = (...records) =>
  records.map((one, at) => `%0 V ${at + 1}\n${one.replaceAll('|', '\n')}\n`).join('\n');

export const FILES = {
  'people/Schema': 'Code unique\nName\n',
  'people/Stable': stable('Code: vale-a|Name: Anna Vale', 'Code: roe-b|Name: Ben Roe', 'Code: idle|Name: Cy Idle'),
  'works/Schema': 'Title\nMaker type link "people" by "Code" *\nLoan ( To type link "people" by "Code" Year )*\n',
  'works/Stable': stable(
    'Title: Quay|# signed|Maker: vale-a|Maker: roe-b',
    'Title: Mill|Maker: Roe-B|Loan:|  To: vale-a|  Year: 1990',
    'Title: Stray|Maker: nobody',
  ),
};

/** Relations in one folder, opened by their names. `warnings` are those of all of them. */
export async function shelf(files = FILES) {
  const root = scratch(files);
  const names = new Set(Object.keys(files).map((path) => path.slice(0, path.lastIndexOf('/'))));
  const all = await Promise.all([...names].map(async (name) => [name, await opened(join(root, name))]));
  const relations = Object.fromEntries(all.map(([name, { relation }]) => [name, relation]));
  return { root, ...relations, warnings: () => all.flatMap(([, { warnings }]) => warnings).join('\n') };
}

export const textsOf = async (relation) => (await relation.search()).map(({ text }) => text).join('\n');
export const valuesOf = async (relation, name) => (await relation.search()).map(({ values }) => values[name]);
