import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import glob from 'fast-glob';
import { root } from '../support/scratch.js';

export const pages = ['README.md', ...glob.sync('docs/*.md', { cwd: root }).sort()];

const read = (page) => readFileSync(join(root, page), 'utf8');

export const proseOf = (page) => read(page).replace(/^```[\s\S]*?^```/gm, '');

const FENCED = /^```(?<language>\w*)(?<info>.*)\n(?<fenced>(?:(?!```).*\n)*)```\n(?:```output\n(?<output>[^`]*)```)?/;
const INDENTED = /(?<=\n\n)(?<indented>(?: {4}.*\n)+)/;

/** A page's fenced and indented blocks, in order. An `output` block goes with the one above it. */
export function blocksOf(page) {
  const blocks = read(page).matchAll(new RegExp(`${FENCED.source}|${INDENTED.source}`, 'gm'));
  return [...blocks].map(({ groups: { fenced, indented, ...rest } }) => ({
    ...rest,
    text: fenced ?? indented.replace(/^ {4}/gm, ''),
  }));
}

/** The code in those columns of a page's tables that have one of these headings. */
export function codeUnder(page, ...headings) {
  return (proseOf(page).match(/(?:^\|.*\n)+/gm) ?? []).flatMap((table) => {
    const [header, ...rows] = table.split('\n').map((row) => row.split(/(?<!\\)\|/));
    const column = header.findIndex((cell) => headings.includes(cell.trim()));
    const spans = rows.flatMap((row) => row[column]?.match(/`[^`]+`/g) ?? []);
    return spans.map((span) => span.slice(1, -1).replaceAll('\\|', '|'));
  });
}
