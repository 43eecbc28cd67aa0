import { cpSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { QdbError } from '../../src/index.js';
import { scratch } from '../support/scratch.js';
import { Cuts, numRuns } from './cuts.js';
import { FragileDisk } from './fragile-disk.js';
import { forEveryCall, intercepted, SYSTEMS, systemError, unsynced, using, visibleFiles } from './support.js';

const NAMES = ['people', 'works'];
const FILES = {
  'shelf/people/Schema': 'Code unique\nName\n',
  'shelf/people/Stable': '%0 V 1\nCode: old\nName: Anna Vale\n',
  'shelf/works/Schema': 'Title\nMaker type link "people" by "Code"\n',
  'shelf/works/Stable': '%0 V 1\nTitle: Quay\nMaker: old\n\n%0 V 2\nTitle: Mill\nMaker: old\n',
};

const on = (root, name, task, fileSystem = unsynced) => using(join(root, 'shelf', name), task, { fileSystem });
const changeKey = (root, fileSystem) => on(root, 'people', (people) => people.change(1, { Code: 'new' }), fileSystem);
const finish = (root, name, fileSystem) => on(root, name, (one) => one.transaction(() => undefined), fileSystem);

/** The key, or the links to it, as a reader of one relation sees them. */
const keysIn = (root, name) =>
  on(root, name, async (one) => (await one.search()).map(({ values }) => values.Code ?? values.Maker).join());

const SCENARIOS = {
  'a change of key': { prepare: async () => scratch(FILES), act: changeKey, before: 'old', after: 'new' },
  'its undo from the other relation': {
    async prepare() {
      const root = scratch(FILES);
      await changeKey(root);
      return root;
    },
    act: (root, fileSystem) => on(root, 'works', (works) => works.undo(), fileSystem),
    before: 'new',
    after: 'old',
  },
};
const cases = (system) => Object.keys(SCENARIOS).slice(0, numRuns > 1 || system === 'Unix' ? 2 : 1);

let turn = 0;

/** Both relations have one of these keys, and keep it whichever is written next. In the end nothing is left behind. */
async function expectTogether(root, keys, why) {
  const key = await keysIn(root, 'people');
  expect(keys, why).toContain(key);
  const [first, second] = turn++ % 2 ? NAMES : NAMES.toReversed();
  for (const name of [first, second]) {
    expect([await keysIn(root, 'people'), await keysIn(root, 'works')], why).toEqual([key, `${key},${key}`]);
    await finish(root, name);
  }
  await finish(root, first);
  for (const name of NAMES) expect(readdirSync(join(root, 'shelf', name, '.qdb-write')), why).toEqual(['.gitignore']);
  expect([await keysIn(root, 'people'), await keysIn(root, 'works')], why).toEqual([key, `${key},${key}`]);
}

describe.each([
  ['one call fails', false, 'Unix', 'ENOSPC'],
  ['every call fails from some call on', true, 'Unix', 'EIO'],
  ['one file stays in use on Windows', false, 'Windows', 'EBUSY'],
])('when %s, both relations change or neither, as the error says', (_, lasting, system, code) => {
  test.each(cases(lasting ? '' : system))('%s', { timeout: 120_000 }, async (name) => {
    const { prepare, act, before, after } = SCENARIOS[name];
    await forEveryCall(async (isTurn) => {
      const root = await prepare();
      let failed = '';
      const fileSystem = intercepted((number, call, [path]) => {
        if (!isTurn(path) && !(lasting && failed)) return;
        failed ||= `call ${number}: ${call} ${path}`;
        if (call === 'create') writeFileSync(path, '[{"na');
        throw systemError(code, call, path);
      }, SYSTEMS[system](unsynced));
      const error = await act(root, fileSystem).then(
        () => undefined,
        (error) => error,
      );
      if (error) expect(error, failed).toBeInstanceOf(QdbError);
      await expectTogether(root, [!error || /change was made/.test(error.message) ? after : before], failed);
    });
  });
});

test.each(cases(''))(
  'a power cut at any call of %s leaves both old or both new',
  { timeout: 120_000 },
  async (name) => {
    const { prepare, act, before, after } = SCENARIOS[name];
    const cuts = new Cuts(undefined);
    for (const system of Object.values(SYSTEMS)) {
      const root = await prepare();
      cuts.disk = new FragileDisk(root);
      await act(
        root,
        intercepted((call) => cuts.now(call, [before, after]), system(cuts.disk.files)),
      );
      cuts.now(0, [after]);
    }
    await cuts.expectAllSound(expectTogether);
  },
);

/** Changes the key, and dies right after the deciding step, before that is synced. */
async function dieOnceDecided(root, files = unsynced) {
  let isDead = false;
  const dying = intercepted((_, call, [path, to]) => {
    if (isDead) throw systemError('EIO', call, path);
    isDead = call === 'rename' && to.includes('decided.');
  }, files);
  await expect(changeKey(root, dying)).rejects.toThrow(/change was made/);
}

test.each(NAMES)('a power cut while %s finishes the write of a killed writer keeps both alike', async (name) => {
  const root = scratch(FILES);
  const cuts = new Cuts(new FragileDisk(root));
  await dieOnceDecided(root, cuts.disk.files);
  await finish(
    root,
    name,
    intercepted((call) => cuts.now(call, ['old', 'new']), cuts.disk.files),
  );
  cuts.now(0, ['new']);
  await cuts.expectAllSound(expectTogether);
});

test('whoever finishes such a write changes only its own relation, also in a copy', async () => {
  const root = scratch(FILES);
  await dieOnceDecided(root);
  cpSync(join(root, 'shelf/works'), join(root, 'shelf/copy'), { recursive: true });
  const changed = [];
  await finish(
    root,
    'copy',
    intercepted((_, call, [path]) => call !== 'sync' && changed.push(path)),
  );
  expect(changed.filter((path) => !path.startsWith(join(root, 'shelf/copy')))).toEqual([]);
  expect(await keysIn(root, 'copy')).toBe('new,new');
  await expectTogether(root, ['new']);
});

test('a journal cannot wait for a decision outside its folder', async () => {
  const root = scratch(FILES);
  await dieOnceDecided(root);
  const journal = join(root, 'shelf/works/.qdb-write/journal');
  writeFileSync(journal, readFileSync(journal, 'utf8').replace('"people"', '"../shelf/people"'));
  expect(await keysIn(root, 'works')).toBe('old,old');
});

test('an edit by hand of the other relation during the write is kept, and its link is carried too', async () => {
  const root = scratch(FILES);
  let isEdited = false;
  const editing = intercepted((_, call, [, to]) => {
    if (isEdited || call !== 'rename' || !to.includes('decided.')) return;
    isEdited = true;
    writeFileSync(join(root, 'shelf/works/Stable'), `${FILES['shelf/works/Stable']}\n%0 V 3\nMaker: old\n`);
  });
  await changeKey(root, editing);
  expect(await keysIn(root, 'works')).toBe('new,new,new');
  expect(Object.keys(visibleFiles(join(root, 'shelf/works'))).join()).not.toContain('unsaved');
});
