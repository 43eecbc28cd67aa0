import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { loadHashing } from '../../src/base/hashing.js';
import { Writer } from '../../src/store/commit.js';
import { Spill } from '../../src/store/spill.js';
import { scratch } from '../support/scratch.js';
import { unsynced } from './support.js';

test("a writer's texts come back whole, from memory and past 16 MB from its work folder", async () => {
  await loadHashing();
  const folder = scratch();
  const writer = await Writer.begin(folder, unsynced, { warn() {}, progress() {} });
  const spill = new Spill(writer);
  onTestFinished(() => {
    spill.close();
    writer.end();
  });
  const workFiles = () => readdirSync(join(folder, '.qdb-write')).length;
  const atFirst = workFiles();
  const textOf = (id) => Buffer.alloc(1 << 20, `text ${id} `);

  for (let id = 0; id < 16; id++) spill.set(id, textOf(id));
  expect(workFiles()).toBe(atFirst);
  for (let id = 16; id < 34; id++) spill.set(id, textOf(id));
  expect(workFiles()).toBe(atFirst + 2);
  expect([...spill.ids()].filter((id) => !spill.get(id).equals(textOf(id)))).toEqual([]);
});
