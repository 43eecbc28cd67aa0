import { existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { using as usingQuietly } from '../store/support.js';
import { runs } from '../support/runs.js';
import { scratch } from '../support/scratch.js';

const using = (folder, task) =>
  usingQuietly(folder, task, { onWarning: (warning) => expect(warning).toMatch(/^An edit from outside/) });

const NAMES = ['Title', 'Room', 'Notes'];
const SCHEMA = `${NAMES.join('\n')}\n`;
/** Long enough that a dozen records fill several blocks, and a change to all of them a file of its own. */
const FILLER = 'and so on '.repeat(500).trim();

const textOf = (id, values) =>
  `%0 V ${id}\n# about ${id}\n${NAMES.map((name) => `${name}: ${values[name]}\n`).join('')}`;

/** The records as plain values, and each operation as the values before and after it. */
class Model {
  records = new Map();
  operations = [];
  nextNumber = 1;
  #serial = 0;

  value() {
    return `v${++this.#serial}`;
  }

  fresh() {
    return { Title: this.value(), Room: this.value(), Notes: `${this.value()} ${FILLER}` };
  }

  /** `changes` has the new values of each record, or undefined to delete it. */
  apply(changes, reversal = {}) {
    const made = [...changes].map(([id, after]) => ({ id, before: this.records.get(id), after }));
    for (const { id, after } of made) after ? this.records.set(id, after) : this.records.delete(id);
    const number = this.operations.length + 1;
    if (made.length > 0 || reversal.original) this.operations.push({ number, made, original: number, ...reversal });
  }

  /** The latest undo or redo of each operation, or else the operation. */
  latest() {
    return this.operations.filter(
      (one) => one === this.operations.findLast(({ original }) => original === one.original),
    );
  }

  /** Tells whether it could. */
  takeBack({ made, original, isUndo }) {
    const changes = new Map();
    for (const { id, before, after } of made) {
      const now = this.records.get(id);
      if (!after) {
        if (!now) changes.set(id, before);
      } else if (!before) {
        if (now && NAMES.some((name) => now[name] !== after[name])) return false;
        if (now) changes.set(id, undefined);
      } else {
        const names = NAMES.filter((name) => before[name] !== after[name]);
        if (!now || names.some((name) => now[name] !== after[name] && now[name] !== before[name])) return false;
        if (names.every((name) => now[name] === before[name])) continue;
        changes.set(id, { ...now, ...Object.fromEntries(names.map((name) => [name, before[name]])) });
      }
    }
    this.apply(changes, { original, isUndo: !isUndo });
    return true;
  }
}

const pick = (list, at) => list[at % list.length];

/** Each takes the model, the relation, its folder and a random number. */
const STEPS = {
  async add(model, relation) {
    const values = model.fresh();
    const [id] = await relation.addText(textOf(0, values).replace('about 0', `about ${model.nextNumber}`));
    expect(id).toBe(model.nextNumber++);
    model.apply([[id, values]]);
  },
  async change(model, relation, _, at) {
    const [id, values] = pick([...model.records], at) ?? [];
    if (!id) return;
    const change = { [pick(NAMES, at >> 4)]: model.value() };
    await relation.change(id, change);
    model.apply([[id, { ...values, ...change }]]);
  },
  async setAll(model, relation) {
    const Room = model.value();
    await relation.changeAll('*', [`Room=${Room}`]);
    model.apply([...model.records].map(([id, values]) => [id, { ...values, Room }]));
  },
  async delete(model, relation, _, at) {
    const id = pick([...model.records.keys()], at);
    if (!id) return;
    await relation.delete(id);
    model.apply([[id, undefined]]);
  },
  stabilize: (_, relation) => relation.stabilize(),
  async editByHand(model, relation, folder, at) {
    const [id, values] = pick([...model.records], at) ?? [];
    if (!id) return;
    const name = [`Changes/${id}`, `Additions/${id}`, 'Stable'].find((name) => existsSync(join(folder, name)));
    const Title = model.value();
    rewrite(folder, name, (text) => text.replace(`Title: ${values.Title}\n`, `Title: ${Title}\n`));
    model.apply([[id, { ...values, Title }]]);
    await relation.count();
  },
  async removeByHand(model, relation, folder, at) {
    await relation.stabilize();
    const gone = [...model.records.keys()].filter((id) => (at >> (id % 8)) & 1);
    writeFileSync(join(folder, 'Additions/NextNumber'), `${model.nextNumber}\n`);
    rewrite(folder, 'Stable', (text) =>
      gone.reduce((left, id) => left.replace(textOf(id, model.records.get(id)), ''), text),
    );
    model.apply(gone.map((id) => [id, undefined]));
    await relation.count();
  },
  async saveWithOtherLineEnds(_, relation, folder) {
    rewrite(folder, 'Stable', (text) => text.replaceAll('\n', '\r\n'));
    await relation.count();
    rewrite(folder, 'Stable', (text) => text.replaceAll('\r\n', '\n'));
  },
  dropCache: (_, __, folder) => rmSync(join(folder, '.qdb'), { recursive: true, force: true }),
  undo: (model, relation) =>
    reverse(
      model,
      model.latest().findLast(({ isUndo }) => !isUndo),
      relation.undo(),
    ),
  redo: (model, relation) =>
    reverse(
      model,
      model.latest().findLast(({ isUndo }) => isUndo),
      relation.redo(),
    ),
  async undoEarlier(model, relation, _, at) {
    const target = pick(model.latest(), at);
    if (target) await reverse(model, target, relation.undo(target.number));
  },
};

function rewrite(folder, name, edit) {
  writeFileSync(join(folder, name), edit(readFileSync(join(folder, name), 'utf8')));
}

async function reverse(model, target, attempt) {
  if (!target) await expect(attempt).rejects.toMatchObject({ code: 'not-found' });
  else if (model.takeBack(target)) await attempt;
  else await expect(attempt).rejects.toMatchObject({ code: 'conflict' });
}

const textsOf = (model) => [...model.records].sort(([a], [b]) => a - b).map(([id, values]) => textOf(id, values));
const short = (texts) => texts.map((text) => text.replace(FILLER, '…'));
const textsIn = async (relation) => (await relation.search('', { limit: Infinity })).map(({ text }) => text);

test('commands, hand edits, undos and redos do what a plain model does, and all can be taken back', async () => {
  const step = fc.tuple(
    fc.constantFrom(...Object.keys(STEPS), 'undo', 'undoEarlier', 'change'),
    fc.nat(255),
    fc.boolean(),
  );
  const property = fc.asyncProperty(fc.array(step, { minLength: 10, maxLength: 25 }), async (steps) => {
    const model = new Model();
    for (; model.nextNumber <= 14; model.nextNumber++) model.records.set(model.nextNumber, model.fresh());
    const start = textsOf(model);
    const folder = scratch({ Schema: SCHEMA, Stable: start.join('\n'), 'Additions/NextNumber': '15\n' });
    await using(folder, (relation) => relation.count());
    for (const [name, at, isWatched] of steps) {
      await using(folder, async (relation) => {
        await STEPS[name](model, relation, folder, at);
        // Without a query in between, the next step finds a history that has not seen the last write.
        if (isWatched) expect(short(await textsIn(relation))).toEqual(short(textsOf(model)));
      });
    }
    await using(folder, async (relation) => {
      expect(short(await textsIn(relation))).toEqual(short(textsOf(model)));
      const counts = (await relation.log()).map(({ added, changed, deleted }) => added + changed + deleted);
      expect(counts.reverse()).toEqual(model.operations.map(({ made }) => made.length));

      const texts = new Map(start.map((text, at) => [at + 1, text]));
      for await (const { id, before, after } of relation.diff({ since: 0 })) {
        expect(before).toBe(texts.get(id) ?? '');
        texts.set(id, after);
      }
      expect([...texts.values()].filter(Boolean)).toEqual(textsOf(model));

      // Records that came back stand where they stood.
      await relation.stabilize();
      const inFile = readFileSync(join(folder, 'Stable'), 'utf8')
        .split(/\n{2,}/)
        .filter((text) => text.trim());
      const old = (text) => Number(/\d+/.exec(text.trim().slice(2))[0]) <= 14;
      expect(short(inFile.filter(old).map((text) => text.trim()))).toEqual(
        short(
          textsOf(model)
            .filter(old)
            .map((text) => text.trim()),
        ),
      );
    });
  });
  await fc.assert(property, { ...runs(8), endOnFailure: true });
});
