import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { sample } from './support/samples.js';
import { root, scratch } from './support/scratch.js';

const pages = [
  'README.md',
  ...readdirSync(join(root, 'docs')).flatMap((name) => (name.endsWith('.md') ? `docs/${name}` : [])),
];
const read = (page) => readFileSync(join(root, page), 'utf8');
const prose = (page) => read(page).replace(/^```[\s\S]*?^```/gm, '');

function anchorsOf(page) {
  const slug = (heading) =>
    heading
      .toLowerCase()
      .replace(/[^\p{L}\d _-]/gu, '')
      .replaceAll(' ', '-');
  return [...prose(page).matchAll(/^#+ (.*)/gm)].map(([, heading]) => slug(heading));
}

test('every link in the manual leads somewhere, and the README leads to every page', () => {
  const links = pages.flatMap((page) =>
    [...prose(page).matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]*))?\)/g)].map(([, file, anchor]) => ({
      page,
      target: file ? join(dirname(page), file) : page,
      anchor,
    })),
  );
  const leads = ({ target, anchor }) =>
    existsSync(join(root, target)) && (!anchor || anchorsOf(target).includes(anchor));
  expect(links.filter((link) => !leads(link))).toEqual([]);
  const fromReadme = links.filter(({ page }) => page === 'README.md').map(({ target }) => target);
  expect(pages.slice(1).filter((page) => !fromReadme.includes(page))).toEqual([]);
});

/** A `js` block with an `output` block under it. Its fence may give `args=` and `input=`, as lists with commas. */
const EXAMPLE = /^```js(?: args=(\S+))?(?: input=(\S+))?\n((?:(?!```).*\n)*)```\n```output\n((?:(?!```).*\n)*)```/gm;
const examples = pages.flatMap((page) =>
  [...read(page).matchAll(EXAMPLE)].map(([, args, input, code, output], at) => ({
    page,
    at,
    args,
    input,
    code,
    output,
  })),
);

test.each(examples)('example $at of $page prints what the page says', ({ args, input, code, output }) => {
  const cwd = scratch({ 'example.mjs': code });
  for (const name of readdirSync(join(root, 'relations'))) sample(name, join(cwd, 'relations'));
  mkdirSync(join(cwd, 'node_modules'));
  symlinkSync(root, join(cwd, 'node_modules/qdb'), 'junction');
  const options = { cwd, input: input?.replaceAll(',', '\n'), encoding: 'utf8', stdio: 'pipe' };
  expect(execFileSync(process.execPath, ['example.mjs', ...(args?.split(',') ?? [])], options)).toBe(output);
});
