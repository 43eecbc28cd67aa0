import { existsSync, mkdirSync, readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Relation } from '../../src/index.js';
import { FILE_SYSTEM } from '../../src/relation/open.js';
import { runs } from '../support/runs.js';
import { scratch, writeFiles } from '../support/scratch.js';
import { openFiles } from '../support/windows-rules.cjs';
import { SAVES, SCHEMA, SYSTEMS, textOf, unsynced, using, valuesById } from './support.js';

const HOSTILE = [
  ...['%0 V 9', '%0 I 1', '# x', '+ x', '+', 'Title: x', '  Name: x', '', '', ' ', '\t', '\ufeff', '\u00a0', '\0'],
  ...[
    '=======',
    '# replaces version 0123456789abcdef in Stable',
    '\u2028# replaces version 0123456789abcdef in Stable',
  ],
];
const line = fc.oneof(
  fc.constantFrom(...HOSTILE),
  fc.string({ unit: 'binary', maxLength: 6 }).map((text) => text.replaceAll('\r', '')),
);
const value = fc
  .array(line, { minLength: 1, maxLength: 4 })
  .map((lines) => lines.join('\n').replace(/^[ \t\n]+|[ \t\n]+$/g, '') || 'x');
const some = (item) => fc.array(item, { minLength: 1, maxLength: 3 });
const plain = { noNullPrototype: true };
const contributor = fc.record({ Name: value, Role: value }, { requiredKeys: ['Name'], ...plain });
const parts = { Title: value, Subject: some(value), Contributor: some(contributor), Notes: value };
const record = fc.record(parts, { requiredKeys: ['Title'], ...plain });
const patch = fc.record(
  { ...parts, Subject: fc.option(parts.Subject), Contributor: fc.option(parts.Contributor), Notes: fc.option(value) },
  { requiredKeys: [], ...plain },
);

test('what is written is what is read, while it waits and once it is in Stable', async () => {
  const folder = scratch({ Schema: SCHEMA });
  const property = fc.asyncProperty(fc.array(record, { maxLength: 6 }), async (records) => {
    for (const name of ['Stable', 'Additions']) rmSync(join(folder, name), { recursive: true, force: true });
    await using(folder, async (relation) => {
      await relation.transaction((batch) => Promise.all(records.map((one) => batch.add(one))));
      expect(Object.values(await valuesById(relation))).toEqual(records);
      await relation.stabilize();
      expect(Object.values(await valuesById(relation))).toEqual(records);
      expect(await relation.check()).toEqual([]);
    });
  });
  await fc.assert(property, runs(30));
});

/** A relation, and beside it what it should hold. Hand edits touch only `Year`, and read no more than lines. */
class World {
  records = {};
  /** Numbers that a write has given out or made permanent. */
  used = new Set();
  /** The `Year` of each record that goes by a fresh number: those numbers may shift until a write. */
  typed = new Set();
  /** `Stable`'s side of each clash. */
  rivals = new Map();
  /** What `Stable` holds of the records that have a change waiting. */
  replaced = new Map();
  years = 0;

  constructor(
    readonly folder,
    readonly disk,
  ) {}

  async reopen() {
    this.relation?.close();
    this.relation = await Relation.open(this.folder, { [FILE_SYSTEM]: this.disk });
  }

  pick(index) {
    const ids = Object.keys(this.records).map(Number);
    return ids[index % ids.length];
  }

  has(name) {
    return existsSync(join(this.folder, name));
  }

  save(name, text, how) {
    mkdirSync(join(this.folder, name, '..'), { recursive: true });
    SAVES[how](join(this.folder, name), text);
  }

  /** `Stable`, cut before each `%0` line and after each blank one. */
  paragraphs() {
    return (this.has('Stable') ? textOf(this.folder) : '').split(/(?<=\n)(?=%0 )|(?<=\n\n)/);
  }

  claim(id, values) {
    expect(this.used.has(id), `number ${id} is given twice`).toBe(false);
    this.used.add(id);
    this.records[id] = values;
  }

  /** Runs a write, which makes the fresh numbers permanent as they were last shown. */
  async write(task) {
    const shown = Object.entries(await valuesById(this.relation)).filter(([id]) => !(id in this.records));
    await task();
    for (const [id, values] of shown) this.claim(Number(id), values);
    this.typed.clear();
    for (const id of this.replaced.keys()) if (!this.has(`Changes/${id}`)) this.replaced.delete(id);
  }

  async verify() {
    const actual = Object.entries(await valuesById(this.relation));
    expect(Object.fromEntries(actual.filter(([id]) => id in this.records))).toEqual(this.records);
    const others = actual.filter(([id]) => !(id in this.records));
    expect(others.map(([, values]) => values.Year).sort()).toEqual([...this.typed].sort());
    for (const [id] of others) expect(this.used.has(Number(id))).toBe(false);
    const problems = await this.relation.check();
    expect(new Set(problems.map(({ id }) => id))).toEqual(new Set(this.rivals.keys()));
    // Or on Windows the next hand edit could not be saved.
    expect(openFiles(this.folder, [process.pid])).toEqual([]);
  }
}

function patched(values, changes) {
  return Object.fromEntries(Object.entries({ ...values, ...changes }).filter(([, held]) => held !== null));
}

const withYear = (text, year) => text.replace(/(?<=\n)Year: \d+\n/, `Year: ${year}\n`);

const MOVES = {
  async write(world, { index, edits, extra }) {
    await world.write(() =>
      world.relation.transaction(async (batch) => {
        for (const [offset, { kind, values, changes }] of edits.entries()) {
          const id = world.pick(index + offset);
          const Year = String(++world.years);
          if (kind === 'add' || id === undefined) {
            world.claim(await batch.add({ ...values, Year }), { ...values, Year });
            continue;
          }
          const inStable = world.paragraphs().some((text) => text.startsWith(`%0 V ${id}\n`));
          if (inStable && !world.replaced.has(id)) world.replaced.set(id, world.records[id]);
          if (kind === 'delete') {
            await batch.delete(id);
            delete world.records[id];
          } else {
            await batch.change(id, { ...changes, Year });
            world.records[id] = patched(world.records[id], { ...changes, Year });
          }
        }
        for (let count = 0; count < extra; count++) {
          const values = { Year: String(++world.years) };
          world.claim(await batch.add(values), values);
        }
      }),
    );
  },
  async stabilize(world, { prefer }) {
    if (world.rivals.size > 0) await expect(world.relation.stabilize()).rejects.toMatchObject({ code: 'conflict' });
    await world.write(() => world.relation.stabilize(world.rivals.size > 0 ? { prefer } : {}));
    for (const [id, values] of prefer === 'stable' ? world.rivals : []) world.records[id] = values;
    world.rivals.clear();
    const waiting = ['Changes', 'Additions'].filter((name) => world.has(name));
    expect(waiting.flatMap((name) => readdirSync(join(world.folder, name))).join('')).toMatch(/^(NextNumber)?$/);
  },
  editStable(world, { index, how }) {
    const ids = [...world.replaced.keys(), world.pick(index)];
    const id = ids[index % ids.length];
    const paragraphs = world.paragraphs();
    const at = paragraphs.findIndex((text) => text.startsWith(`%0 V ${id}\n`));
    if (at < 0 || (!world.replaced.has(id) && world.has(`Additions/${id}`))) return;
    const Year = String(++world.years);
    world.save('Stable', paragraphs.with(at, withYear(paragraphs[at], Year)).join(''), how);
    if (world.replaced.has(id)) world.rivals.set(id, { ...world.replaced.get(id), Year });
    else world.records[id] = { ...world.records[id], Year };
  },
  removeFromStable(world, { index, how }) {
    const id = world.pick(index);
    const stating = world.paragraphs().filter((text) => text.startsWith(`%0 V ${id}\n`));
    // A copy of it that was pasted would take over the number.
    if (stating.length !== 1 || world.replaced.has(id) || world.has(`Additions/${id}`)) return;
    const left = world.paragraphs().map((text) => (text === stating[0] ? '\n' : text));
    world.save('Stable', left.join(''), how);
    delete world.records[id];
  },
  editPending(world, { index, how }) {
    const id = world.pick(index);
    const name = [`Changes/${id}`, `Additions/${id}`].find((name) => world.has(name));
    if (!name || (name.startsWith('Additions') && world.paragraphs().join('').includes(`%0 V ${id}\n`))) return;
    const Year = String(++world.years);
    world.save(name, withYear(textOf(world.folder, name), Year), how);
    world.records[id] = { ...world.records[id], Year };
  },
  /** A new record with no number or a taken one: in `Stable`, under a pending record, or from another clone. */
  type(world, { index, how, place }) {
    const id = world.pick(index);
    const Year = String(++world.years);
    const inStable = world.paragraphs().some((text) => text.startsWith(`%0 V ${id}\n`));
    const header = inStable && index % 2 ? `%0 V ${id}\n` : '';
    const name = place === 'Stable' ? place : `${place}/${id}`;
    const fromClone = place === 'Additions' && inStable && !world.has(name);
    if (place !== 'Stable' && !world.has(name) && !fromClone) return;
    world.save(name, `${world.has(name) ? textOf(world.folder, name) : ''}\n${header}Year: ${Year}\n`, how);
    world.typed.add(Year);
  },
  dropCache: (world) => rmSync(join(world.folder, '.qdb'), { recursive: true, force: true }),
  reopen: (world) => world.reopen(),
};

const edit = fc.record({ kind: fc.constantFrom('add', 'change', 'change', 'delete'), values: record, changes: patch });
const move = fc.record({
  name: fc.constantFrom('write', 'write', 'editStable', ...Object.keys(MOVES)),
  index: fc.nat(50),
  how: fc.constantFrom(...Object.keys(SAVES)),
  place: fc.constantFrom('Stable', 'Changes', 'Additions'),
  prefer: fc.constantFrom('stable', 'changes'),
  edits: some(edit),
  extra: fc.constantFrom(0, 0, 0, 0, 0, 0, 0, 33),
});

test.each([
  ['Unix', 1839],
  ['Windows', 1840],
])(
  'on %s, writes, hand edits, stabilizing and reopening, in any order, agree with a plain model',
  async (system, seed) => {
    const folder = join(scratch(), 'art');
    const property = fc.asyncProperty(fc.array(move, { maxLength: 30, size: 'max' }), async (moves) => {
      rmSync(folder, { recursive: true, force: true });
      const Stable = '%0 V 1\nYear: 9001\n\n%0 V 2\nYear: 9002\n';
      writeFiles(folder, { Schema: SCHEMA, Stable, 'Additions/NextNumber': '3\n' });
      const world = new World(folder, SYSTEMS[system](unsynced));
      for (const id of [1, 2]) world.claim(id, { Year: `900${id}` });
      await world.reopen();
      try {
        for (const one of moves) {
          await MOVES[one.name](world, one);
          await world.verify();
        }
      } finally {
        world.relation.close();
      }
    });
    await fc.assert(property, runs(system === 'Unix' ? 20 : 10, seed));
  },
);
