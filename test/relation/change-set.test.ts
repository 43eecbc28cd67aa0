import { readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import fc from 'fast-check';
import { afterEach, expect, test, vi } from 'vitest';
import { importRecords } from '../../src/index.js';
import { INTERNAL } from '../../src/relation/internal-calls.js';
import { FILE_SYSTEM } from '../../src/relation/open.js';
import { UniqueValues } from '../../src/relation/writing/unique-values.js';
import { SqlConnection } from '../../src/sql/connection.js';
import { opened, textOf, unsynced, using, visibleFiles } from '../store/support.js';
import { runs } from '../support/runs.js';
import { scratch, writeFiles } from '../support/scratch.js';

afterEach(() => {
  vi.restoreAllMocks();
  vi.unstubAllEnvs();
});

/** The change sets of the writes that `act` makes, read at their last check, which is just before they are saved. */
async function changeSetsOf(act) {
  const sets = [];
  const { verify } = UniqueValues.prototype;
  const spy = vi.spyOn(UniqueValues.prototype, 'verify').mockImplementation(function () {
    verify.call(this);
    sets.push({ records: [...this.changes.records()], schema: this.changes.schema });
  });
  try {
    const { obstacles } = (await act()) ?? {};
    return obstacles?.length > 0 ? { sets, obstacles } : { sets };
  } catch (error) {
    if (!['data', 'conflict', 'not-found'].includes(error.code)) throw error;
    return { sets, refusal: error.message };
  } finally {
    spy.mockRestore();
  }
}

async function stateOf(relation) {
  const hits = await relation.search('', { limit: Infinity });
  return { schema: relation.schema.text, records: Object.fromEntries(hits.map(({ id, text }) => [id, text])) };
}

function applied(state, { records, schema = { before: state.schema, after: state.schema } }) {
  const texts = { ...state.records };
  expect(schema.before).toBe(state.schema);
  for (const { id, before, after } of records) {
    expect(before).toBe(texts[id] ?? '');
    expect(after).not.toBe(before);
    if (after === '') delete texts[id];
    else texts[id] = after;
  }
  return { schema: schema.after, records: texts };
}

const SCHEMA = 'Code unique\nTitle\nSubject *\n';
const BULK = Array.from({ length: 36 }, (_, at) => `%0 V ${at + 10}\nTitle: bulk\n`).join('\n');
const STABLE = `%0 V 1\n# bought\nCode: a\nTitle: sea\n\n%0 V 2\nTitle: boat\nStray: x\n\n%0 V 3\nSubject: sea\n\n${BULK}`;
const OUTDATED = '# replaces version 0123456789abcdef in Stable\n';

/** What hands and other clones leave about: records without a number, waiting changes, and clashes. */
const files = fc.record(
  {
    Stable: fc.constantFrom(STABLE, STABLE.replaceAll('\n', '\r\n'), `${STABLE}\nTitle: typed sea`),
    'Changes/1': fc.constantFrom('%0 V 1\nTitle: new\n', `${OUTDATED}%0 V 1\nTitle: sea too\n`, `${OUTDATED}%0 I 1\n`),
    'Changes/2': fc.constantFrom('%0 I 2\n', '%0 V 2\nTitle: sea\n\nTitle: under it\n'),
    'Changes/4': fc.constant(`${OUTDATED}%0 V 4\nTitle: gone from Stable\n`),
    'Additions/3': fc.constant('%0 V 3\nTitle: from a clone\n'),
    'Additions/5': fc.constant('%0 V 5\nCode: b\nSubject: sea\n'),
  },
  { requiredKeys: ['Stable'] },
);

/** Each takes the relation and a random step. Those in `WITH_DRY_RUN` take `{ dryRun }` too. */
const WITH_DRY_RUN = {
  set: (relation, { query, word }, options) => relation.changeAll(query, [`Subject+=${word}`], options),
  setUnique: (relation, { query, word }, options) => relation.changeAll(query, [`Code=${word}`], options),
  deleteAll: (relation, { query }, options) => relation.deleteAll(query, options),
  import: (relation, { id, word }, options) =>
    importRecords(
      relation.folder,
      Readable.from([Buffer.from(`_id,Code,Subject\n${id},c${id},${word}\n,${word},x\n`)]),
      {
        ...{ format: 'csv', key: '_id', [FILE_SYSTEM]: unsynced },
        ...options,
      },
    ),
  schemamod(relation, { word }, options) {
    const [from, to] = relation.schema.text.includes('Title') ? ['Title', 'Name'] : ['Name', 'Title'];
    return word === 'a'
      ? relation.changeSchema(`${relation.schema.text}# more\n`, options)
      : relation.changeSchema(relation.schema.text.replace(from, to), { rename: { [from]: to }, ...options });
  },
  batch: (relation, { id, word }, options) =>
    relation[INTERNAL].write(async (batch) => {
      await batch.delete(await batch.add({ Subject: 'fleeting' }));
      if (await batch.get(id)) await batch.delete(id);
      await batch.add({ _id: id, Subject: word });
    }, options),
};
const WRITES = {
  ...WITH_DRY_RUN,
  add: (relation, { word }) => relation.add({ Subject: `${word}\n%0 V 1` }),
  addText: (relation, { word }) => relation.addText(`# typed\nSubject: ${word}\n\nSubject: second\n`),
  change: (relation, { id, word }) => relation.change(id, { Subject: word }),
  delete: (relation, { id }) => relation.delete(id),
  stabilize: (relation, { prefer }) => relation.stabilize({ prefer }),
  async sql(relation, { id, word }) {
    const connection = await SqlConnection.open([relation]);
    for await (const _ of connection.run(`UPDATE art SET Code = '${word}' WHERE _id = ${id}`));
  },
};

const step = fc.record({
  name: fc.constantFrom(...Object.keys(WRITES), 'stabilize'),
  id: fc.integer({ min: 1, max: 6 }),
  query: fc.constantFrom('sea', 'bulk', '*', '#1', 'nothing'),
  word: fc.constantFrom('a', 'b', 'sea', 'é'),
  prefer: fc.constantFrom('stable', 'changes', undefined),
});

test('a write does what its change set says, and its dry run has the same change set', async () => {
  const folder = join(scratch(), 'art');
  let changed = 0;
  const property = fc.asyncProperty(files, fc.array(step, { minLength: 1, maxLength: 5 }), async (start, steps) => {
    rmSync(folder, { recursive: true, force: true });
    writeFiles(folder, { Schema: SCHEMA, ...start });
    await using(folder, async (relation) => {
      for (const one of steps) {
        const [before, filesBefore] = [await stateOf(relation), visibleFiles(folder)];
        const act = (dryRun) => changeSetsOf(() => WRITES[one.name](relation, one, { dryRun }));
        const dry = one.name in WITH_DRY_RUN ? await act(true) : undefined;
        expect(visibleFiles(folder)).toEqual(filesBefore);

        const real = await act(false);
        if (dry?.obstacles) expect(real.refusal).toMatch(/Nothing was changed/);
        else if (dry) expect(dry).toEqual(real);
        expect(real.sets.length).toBeLessThanOrEqual(1);
        expect(await stateOf(relation)).toEqual(real.sets.reduce(applied, before));
        changed += real.sets[0]?.records.length ?? 0;
      }
    });
  });
  await fc.assert(property, runs(40));
  expect(changed).toBeGreaterThan(100);
});

test.each([
  ['edited', `${OUTDATED}%0 V 1\nTitle: new\n`, 1, '%0 V 1\nTitle: new\n', '%0 V 1\nTitle: old\n'],
  ['deleted', `${OUTDATED}%0 I 1\n`, 1, '', '%0 V 1\nTitle: old\n'],
  ['kept alive', `${OUTDATED}%0 V 2\nTitle: new\n`, 2, '%0 V 2\nTitle: new\n', ''],
])('preferring Stable to a record that was %s in Changes/ is a change', async (_, waiting, id, before, after) => {
  const Stable = '%0 V 1\nTitle: old\n\n%0 V 3\nTitle: last\n';
  const folder = scratch({ Schema: SCHEMA, Stable, [`Changes/${id}`]: waiting });
  const { relation } = await opened(folder);
  const { sets } = await changeSetsOf(() => relation.stabilize({ prefer: 'stable' }));
  expect(sets).toEqual([{ records: [{ id, before, after }] }]);
  expect(textOf(folder)).toBe(Stable);
});

test('a dry run of an import is refused for a repeated unique value, as the import is', async () => {
  const folder = scratch({ Schema: SCHEMA, Stable: STABLE, 'in.csv': 'Code\nz\na\n' });
  await expect(importRecords(folder, join(folder, 'in.csv'), { dryRun: true })).rejects.toThrow(
    /in\.csv:3: Code must be unique/,
  );
});

test('a dry run too large for memory goes to the temporary folder, and leaves nothing there', async () => {
  const Stable = Array.from({ length: 40 }, (_, at) => `%0 V ${at + 1}\nTitle: t${at}\n`).join('\n');
  const [folder, temporary] = [scratch({ Schema: SCHEMA, Stable }), scratch()];
  const { relation } = await opened(folder);
  const long = 'x'.repeat(500_000);
  const dryRun = () => relation.changeAll('*', [`Subject=${long}`], { dryRun: true });

  vi.stubEnv('TMPDIR', temporary);
  const { revisions } = await dryRun();
  expect(revisions.filter(({ before, after }) => after === `${before}Subject: ${long}\n`).length).toBe(40);
  expect(readdirSync(temporary)).toEqual([]);
  expect(readdirSync(join(folder, '.qdb-write'))).toEqual(['.gitignore']);

  vi.stubEnv('TMPDIR', join(temporary, 'missing'));
  await expect(dryRun()).rejects.toMatchObject({ code: 'io', message: expect.stringContaining('set TMPDIR') });
});
