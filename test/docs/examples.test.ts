// Runs every example of the README and the manual, each page from top to bottom at a desk of its own.
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { transformSync } from 'esbuild';
import { expect, test } from 'vitest';
import { root } from '../support/scratch.js';
import { desk, SAMPLES } from './desk.js';
import { blocksOf, codeUnder, pages } from './pages.js';

/** These need a download. test/pictures/neural has a stand-in for it. */
const NEEDS_MODEL = /^qdb model install|, (?:neural|meaning)\)|\bshows:/;

const NOT_RUN = [
  // These install, test and measure the project itself.
  /^npm /,
  // A server does not end. test/web starts one and asks it.
  /^(?:qdb serve|curl) /,
  NEEDS_MODEL,
];

const COMMAND = new RegExp(`^(?:${readdirSync(join(root, 'bin')).join('|')}|git|npm|curl) `, 'm');
/** A form to fill in, such as `qdb search REL [QUERY]` or `A and B`, and so no example. */
const FORM = /\bREL\b| \[[-\w]|…|^A /;
/** A block that is a file names it in a comment on its first line. */
const FILE = /^(?:\/\/|#) ([\w-]+\.\w+):/;

/**
 * The steps that a block stands for: a `file` to save or to `edit`, or a `line` to type and what is `shown` under it.
 * A `console screen` block shows all that a terminal would, messages included, or as far as a last line `…`.
 */
function stepsOf({ language, info, text, output }) {
  const [, file] = FILE.exec(text) ?? [];
  if (file) return [{ file, text }];
  if (language === 'diff') {
    const without = (sign) => text.replace(new RegExp(`^\\${sign}.*\n`, 'gm'), '').replace(/^./gm, '');
    return [{ file: info.trim(), edit: [without('+'), without('-')] }];
  }
  if (language === 'console') {
    const typed = [...text.matchAll(/^\$ (.*)\n((?:(?!\$ ).*\n)*)/gm)];
    return typed.map(([, line, shown]) => ({ line, shown, isScreen: info.trim() === 'screen' }));
  }
  if (language === 'js' || language === 'ts') {
    // The fence may give `args=` and `input=`, as lists with commas.
    const given = (name, separator) => new RegExp(`${name}=(\\S+)`).exec(info)?.[1].replaceAll(',', separator) ?? '';
    return [
      { file: 'example.mjs', text: transformSync(text, { loader: language }).code },
      { line: `node example.mjs ${given('args', ' ')}`, input: given('input', '\n'), shown: output },
    ];
  }
  return COMMAND.test(text) && !FORM.test(text) ? text.match(/.+/g).map((line) => ({ line })) : [];
}

/** Record 17 has two contributors and record 90 has one. An assignment has to suit either. */
function assigning(assignments) {
  const words = assignments.split(/ (?![^[]*\])/).map((word) => `'${word}'`);
  return { line: [17, 90].map((id) => `qdb set paintings '#${id}' ${words.join(' ')} --dry-run`).join(' || ') };
}

function examplesBy(find) {
  const found = pages.map((page) => [page, find(page)]).filter(([, examples]) => examples.length > 0);
  if (found.length === 0) throw new Error('The manual has lost its examples, or this test no longer finds them.');
  return found;
}

const steps = examplesBy((page) =>
  [
    ...blocksOf(page).flatMap(stepsOf),
    ...codeUnder(page, 'command').flatMap((text) => stepsOf({ text })),
    ...codeUnder(page, 'assignment').map(assigning),
  ].filter(({ line = '' }) => !NOT_RUN.some((pattern) => pattern.test(line))),
);

test.each(steps)('the commands and code of %s work, and print what it shows', async (_, steps) => {
  const { go, read, write, shell } = await desk();
  for (const { file, text, edit, line, input, shown, isScreen } of steps) {
    if (edit) {
      expect(read(file)).toContain(edit[0]);
      write(file, read(file).replace(...edit));
    } else if (file) write(file, text);
    else if (/^cd \S+$/.test(line)) go(line.slice('cd '.length));
    else if (isScreen) {
      const { stdout } = shell(`(${line}) 2>&1`);
      const start = shown.replace(/…\n$/, '');
      expect.soft(start === shown ? stdout : stdout.slice(0, start.length), line).toBe(start);
    } else {
      const { status, stdout, stderr } = shell(line, input);
      // A command must succeed, unless its error is what the page shows.
      if (shown) expect.soft(status === 0 ? stdout : stdout + stderr, `${line}\n${stderr}`).toBe(shown);
      else expect.soft(status, `${line}\n${stderr}`).toBe(0);
    }
  }
});

const queries = examplesBy((page) =>
  codeUnder(page, 'query', 'term', 'writes').filter((query) => !FORM.test(query) && !NEEDS_MODEL.test(query)),
);

test.each(queries)('each query in the tables of %s finds a record in some relation', async (_, queries) => {
  const { shell } = await desk();
  const answers = ['paintings', 'gallery/objects', ...SAMPLES].map((name) =>
    shell(`qs ${name} -n`, queries.join('\n')),
  );
  const finds = (at) => answers.some(({ stdout }) => Number(stdout.split('\n')[at]) > 0);
  expect(queries.filter((_, at) => !finds(at))).toEqual([]);
});
