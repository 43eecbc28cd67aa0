import { renameSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, onTestFinished, test } from 'vitest';
import { Relation } from '../../src/index.js';
import { INTERNAL } from '../../src/relation/internal-calls.js';
import { runs } from '../support/runs.js';
import { scratch } from '../support/scratch.js';
import { halves } from '../web/server.js';

async function opened(files) {
  const relation = await Relation.open(scratch(files));
  onTestFinished(() => relation.close());
  return relation;
}

test('two forms that touch different instances both get their way, however often they are sent', async () => {
  const relation = await opened({ Schema: 'Title  Author ( Name  Born )*' });
  const schema = relation.schema.text;
  const step = fc.constantFrom('none', 'Name', 'Born', 'remove');
  // Each instance is one side's to change; each side may add some too.
  const plans = fc.array(fc.record({ side: fc.constantFrom(0, 1), step }), { minLength: 1, maxLength: 5 });
  let attempts = 0;
  await fc.assert(
    fc.asyncProperty(plans, fc.tuple(fc.boolean(), fc.boolean()), async (plan, adds) => {
      const authors = plan.map((_, at) => ({ Name: `name ${at}`, Born: `year ${at}` }));
      const { id, text } = await relation.get(await relation.add({ Title: 'A', Author: authors }));
      const after = (sides) => [
        ...plan.flatMap(({ side, step }, at) => {
          const author = { ...authors[at], _was: at + 1 };
          if (!sides.includes(side) || step === 'none') return author;
          return step === 'remove' ? [] : { ...author, [step]: `changed ${at}` };
        }),
        ...sides.filter((side) => adds[side]).map((side) => ({ Name: `new ${side}` })),
      ];
      const forms = [0, 1].map((side) => ({
        key: `attempt-${++attempts}`,
        schema,
        opened: { id, text },
        values: { Author: after([side]) },
      }));
      for (const form of [...forms, ...forms]) expect(await relation[INTERNAL].saveForm(form)).toMatchObject({ id });
      const spelt = (list = []) => list.map((one) => `${one.Name}, ${one.Born}`).sort();
      expect(spelt((await relation.get(id)).values.Author)).toEqual(spelt(after([0, 1])));
    }),
    runs(25),
  );
});

test('a region names its picture by an end of the path, and follows it when it is relinked', async () => {
  const relation = await opened({
    Schema: 'Image type image *  Part type region *',
    Stable: '%0 V 1\nImage: a.png\nImage: scans/b.png\nPart: left 0,0,100,100 on b.png\nPart: lost 0,0,9,9 on c.png\n',
    'a.png': await halves('red', 'blue'),
    'scans/b.png': await halves('lime', 'gold'),
  });
  const distance = async () => (await relation.search('Part:color(lime)'))[0].distance;
  expect(await distance()).toBeCloseTo(0, 1);
  expect((await relation.check()).map(({ message }) => message)).toEqual([expect.stringContaining('has no picture')]);
  await relation.index();
  renameSync(join(relation.folder, 'scans/b.png'), join(relation.folder, 'scans/back.png'));
  await relation.relink();
  expect((await relation.get(1)).values.Part[0]).toBe('left 0,0,100,100 on scans/back.png');
  expect(await distance()).toBeCloseTo(0, 1);
});
