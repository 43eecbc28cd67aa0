import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { Cuts, isLock, numRuns } from './cuts.js';
import { FragileDisk } from './fragile-disk.js';
import { endsOf, SCENARIOS } from './scenarios.js';
import { intercepted, SYSTEMS, systemError, using } from './support.js';

describe('a power cut at any call leaves the old state or the new, and the new once acknowledged', () => {
  test.each(Object.keys(SCENARIOS))('%s', async (name) => {
    const { before, after } = await endsOf(SCENARIOS[name]);
    // What both systems can leave is looked at once.
    const cuts = new Cuts(undefined, name === 'index' || numRuns > 1 ? (item) => !isLock(item) : undefined);
    for (const system of Object.values(SYSTEMS)) {
      const folder = await SCENARIOS[name].prepare();
      cuts.disk = new FragileDisk(join(folder, '../..'));
      await SCENARIOS[name].act(
        folder,
        intercepted((call) => cuts.now(call, [before, after]), system(cuts.disk.files)),
      );
      cuts.now(0, [after]);
    }
    await cuts.expectAllSound();
  });
});

test.each(['its writer', 'the next writer'])(
  'a power cut while %s undoes a failed write leaves the old state',
  async (who) => {
    const scenario = SCENARIOS['a batch of two'];
    const { before } = await endsOf(scenario);
    const folder = await scenario.prepare();
    const disk = new FragileDisk(join(folder, '../..'));
    const cuts = new Cuts(disk);
    let failed = false;
    const failing = intercepted((number, call, [path, to]) => {
      cuts.now(number, [before]);
      const fails = failed
        ? who !== 'its writer' && path.endsWith('.qdb-write')
        : call === 'rename' && to.includes('Changes');
      failed ||= fails;
      if (fails) throw systemError('EIO', call, path);
    }, disk.files);
    await expect(scenario.act(folder, failing)).rejects.toThrow(/Nothing was changed/);
    const fileSystem = intercepted((call) => cuts.now(call, [before]), disk.files);
    await using(folder, (relation) => relation.transaction(() => undefined), { fileSystem });
    await cuts.expectAllSound();
  },
);

test('a power cut while the next writer clears up after a killed one leaves the old state or the new', async () => {
  const scenario = SCENARIOS[numRuns > 1 ? 'a small batch' : 'a batch of two'];
  const { before, after } = await endsOf(scenario);
  const cuts = new Cuts(undefined);
  for (let last = 1, killed = true; killed; last++) {
    const folder = await scenario.prepare();
    const disk = new FragileDisk(join(folder, '../..'));
    let journalled = false;
    killed = false;
    const dying = intercepted((number, call, [path]) => {
      killed = number > last;
      if (killed) throw systemError('EIO', call, path);
      journalled ||= path.endsWith('journal');
    }, disk.files);
    await scenario.act(folder, dying).catch(() => undefined);
    if (!journalled) continue;
    cuts.disk = disk;
    const fileSystem = intercepted((call) => cuts.now(call, [before, after]), disk.files);
    await using(folder, (relation) => relation.transaction(() => undefined), { fileSystem });
  }
  await cuts.expectAllSound();
});
