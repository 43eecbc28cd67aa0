import { existsSync, mkdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { SCENARIOS } from './scenarios.js';
import { forEveryCall, intercepted, SAVES, textOf, using, visibleFiles } from './support.js';

const CASES = [
  ['the first add', 'Additions/5'],
  ['a second change', 'Changes/2'],
  ['an add that makes a fresh number permanent', 'Stable'],
  ['stabilize', 'Additions/5'],
  ['a small batch', 'Changes/1'],
  ['a large batch', 'Stable'],
  ['stabilize', 'Stable'],
  ['stabilize', 'Changes/2'],
  ['schemamod', 'Stable'],
  ['schemamod', 'Schema'],
];

/** Keeps the size where it can, so that the size cannot give the edit away. */
function edit(folder, name, save) {
  const path = join(folder, name);
  mkdirSync(dirname(path), { recursive: true });
  const text = existsSync(path) ? textOf(folder, name) : 'Title: Harbour\n';
  save(path, text.includes('Harbour') ? text.replace('Harbour', 'Penned!') : `${text}# Penned!\n`);
}

const allText = (folder) => Object.values(visibleFiles(folder)).join('');

describe.each(Object.keys(SAVES))('a hand edit saved %s before any call of a write is never overwritten', (how) => {
  test.each(CASES)('%s, editing %s', async (scenario, name) => {
    const { prepare, act } = SCENARIOS[scenario];
    await forEveryCall(async (isTurn) => {
      const folder = await prepare();
      let why = '';
      let drafting = false;
      const fileSystem = intercepted((number, call, args) => {
        drafting ||= call === 'sync';
        // The Schema as it is when the work begins is the very thing that schemamod is asked to replace.
        if (!isTurn(args[0]) || (name === 'Schema' && !drafting)) return;
        // No system call both compares and replaces. docs/format.md owns up to this one instant.
        const makesNewFile = how === 'by rename' || !existsSync(join(folder, name));
        if (makesNewFile && call === 'rename' && args[1] === join(folder, name)) return;
        why = `call ${number}: ${call} ${args[0]}`;
        edit(folder, name, SAVES[how]);
      });
      const error = await act(folder, fileSystem).then(
        () => undefined,
        (error) => error,
      );
      if (!why) return;
      if (error) expect(error.code, `${why}: ${error.message}`).toBe('conflict');
      await using(folder, (relation) => relation.add({ Notes: 'next' }));
      expect(allText(folder), why).toContain('Penned!');
      if (!/stabilize|schemamod/.test(scenario)) expect(allText(folder).includes('Written'), why).toBe(!error);
    });
  });
});
