// A writer or a reader in a process of its own: node child.js ROLE FOLDER [NAME] [COUNT]
import { readSync, writeSync } from 'node:fs';
import { Relation } from '../../dist/index.js';

const [role, folder, name, count = Infinity] = process.argv.slice(2);
const say = (...words) => writeSync(1, `${words.join(' ')}\n`);
const relation = await Relation.open(folder);

/** Records 1 and 2 both count the batches, and each batch adds records that name it and their number. */
async function writeBatch(batch, title, size) {
  const Year = (await batch.get(1)).record.Year + 1;
  const ids = [];
  await batch.change(1, { Year });
  while (ids.length < size) ids.push(await batch.add({ Title: title, Year, Notes: size }));
  await batch.change(2, { Year });
  return ids;
}

const ROLES = {
  async write() {
    say('ready');
    for (let turn = 0; turn < Number(count); turn++) {
      const title = `${name}-${turn}`;
      const size = Math.random() < 0.1 ? 35 : 2;
      say(title, ...(await relation.transaction((batch) => writeBatch(batch, title, size))));
      if (Math.random() < 0.2) await relation.stabilize();
    }
  },
  /** Stays inside a transaction until its input ends. */
  async hold() {
    const ids = await relation.transaction((batch) => {
      say('ready');
      readSync(0, Buffer.alloc(1));
      return writeBatch(batch, name, 2);
    });
    say(name, ...ids);
  },
};

await ROLES[role]();
