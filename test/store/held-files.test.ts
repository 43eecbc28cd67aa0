import { closeSync, openSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { realFileSystem } from '../../src/store/file-system.js';
import { scratch } from '../support/scratch.js';
import { scanner } from '../support/windows-rules.cjs';
import { endsOf, expectSound, SCENARIOS } from './scenarios.js';
import { SAVES, textOf, unsynced, visibleFiles, withWindowsRules } from './support.js';

describe.skipIf(process.platform !== 'linux')("under Windows' rules", () => {
  test('a rename and a removal outlast a scanner', () => {
    const folder = scratch({ new: 'new', old: 'old', other: '' });
    const files = withWindowsRules(realFileSystem, scanner(5));
    files.rename(join(folder, 'new'), join(folder, 'old'));
    files.remove(join(folder, 'other'));
    expect(visibleFiles(folder)).toEqual({ old: 'new' });
  });

  test('a file that stays open is named as in use, and nothing is changed', async () => {
    const { prepare, act } = SCENARIOS.stabilize;
    const { before } = await endsOf(SCENARIOS.stabilize);
    const folder = await prepare();
    const descriptor = openSync(join(folder, 'Stable'), 'r');
    const error = await act(folder, withWindowsRules(unsynced)).catch((error) => error);
    closeSync(descriptor);
    expect(error).toMatchObject({ code: 'io', message: expect.stringMatching(/Stable is in use.*Close the program/) });
    expect(error.message).not.toMatch(/read-only/);
    await expectSound(folder, [before]);
  });

  test.each(Object.keys(SAVES))('a hand edit that is saved %s while the rename waits is kept', async (how) => {
    const { prepare, act } = SCENARIOS.stabilize;
    const folder = await prepare();
    const stable = join(folder, 'Stable');
    let saved = false;
    const editor = (path) => {
      if (path !== stable || saved) return false;
      saved = true;
      SAVES[how](stable, textOf(folder).replace('Harbour 1', 'Penned! 1'));
      return true;
    };
    await act(folder, withWindowsRules(unsynced, editor));
    expect(textOf(folder)).toMatch(/Penned! 1.*Harbour two/s);
  });
});
