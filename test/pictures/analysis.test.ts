import { spawn } from 'node:child_process';
import { once } from 'node:events';
import {
  copyFileSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  truncateSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { root, run, scratch, writeFiles } from '../support/scratch.js';
import { paint, patchwork, patchworks, SCHEMA, settle, spy, stable, watch, writeStable } from './gallery.js';

const SPIED = `${SCHEMA} features "histogram spy"`;

function pictureFiles(folder) {
  const base = join(folder, '.qdb', 'pictures');
  return readdirSync(base, { recursive: true })
    .map((name) => join(base, name))
    .filter((path) => statSync(path).isFile());
}

describe('what is analysed', () => {
  test('a query analyses only the pictures that its words allow, and each only once', async () => {
    const feature = spy();
    const { ids, progress } = await watch(await patchworks(30), { features: [feature] });
    expect(await ids('odd and like(#1, spy)')).toHaveLength(15);
    expect(feature.calls).toBe(15);
    expect(progress.at(-1)).toEqual({ task: 'Analysing pictures', done: 14, total: 14, unit: 'pictures' });
    expect(await ids('like(#1, spy)')).toHaveLength(30);
    await ids('like(#2, spy)');
    expect(feature.calls).toBe(30);
  });

  test('workers give the vectors that the main thread gives', async () => {
    const [together, singly] = [await watch(await patchworks(14)), await watch(await patchworks(14))];
    for (let id = 1; id <= 14; id++) await singly.relation.featureData(id);
    expect(await together.ranking('like(#3)')).toEqual(await singly.ranking('like(#3)'));
  });

  test('a copied, moved or renamed file costs no new analysis', async () => {
    const feature = spy();
    const folder = await patchworks(3, SPIED);
    const { relation, ranking } = await watch(folder, { features: [feature] });
    await relation.index();
    renameSync(join(folder, 'pictures'), join(folder, 'moved'));
    copyFileSync(join(folder, 'moved/1.png'), join(folder, 'copy.png'));
    writeStable(folder, ['Image: moved/1.png', 'Image: moved/2.png', 'Image: moved/3.png', 'Image: copy.png']);
    expect((await ranking('like(#4)')).slice(0, 2)).toEqual([
      [4, 0],
      [1, 0],
    ]);
    await relation.index();
    expect(feature.calls).toBe(3);
  });

  test('a file replaced under its name is picked up by index, also in a process that stays open', async () => {
    const folder = await patchworks(3);
    const { ranking } = await watch(folder);
    expect((await ranking('like(#1)'))[1][1]).toBeGreaterThan(0);
    copyFileSync(join(folder, 'pictures/1.png'), join(folder, 'pictures/3.png'));
    expect(run('qdb', ['index', folder]).status).toBe(0);
    expect((await ranking('like(#1)'))[1]).toEqual([3, 0]);
  });

  test('a new version of a feature, or a full index, computes again', async () => {
    const folder = await patchworks(3, SPIED);
    await (await watch(folder, { features: [spy(1)] })).relation.index();
    const feature = spy(2);
    const { relation } = await watch(folder, { features: [feature] });
    await relation.index();
    await relation.index();
    expect(feature.calls).toBe(3);
    expect(readdirSync(join(folder, '.qdb/pictures/vectors')).filter((name) => name.startsWith('spy'))).toEqual([
      'spy@2',
    ]);
    await relation.index({ full: true });
    expect(feature.calls).toBe(6);
  });

  test('an analysis that is killed goes on where it stopped', async () => {
    const folder = await patchworks(40);
    writeFiles(folder, {
      'slow.mjs': `let calls = 0;
        export default { name: 'spy', version: 1, distance: () => 0, async extract() {
          const call = ++calls;
          if (call > 20) await new Promise((go) => setTimeout(go, call === 21 ? 1600 : 60000));
          if (call === 21) setTimeout(() => process.kill(process.pid, 'SIGKILL'), 50);
          return [1];
        } };`,
    });
    expect(run('qdb', ['search', folder, 'like(#1, spy)', '--plugin', join(folder, 'slow.mjs')]).status).toBeNull();
    const feature = spy();
    expect(await (await watch(folder, { features: [feature] })).ids('like(#1, spy)')).toHaveLength(40);
    expect(feature.calls).toBe(19);
  });

  test('processes that analyse at the same time agree', async () => {
    const folder = await patchworks(30);
    const search = async () => {
      const child = spawn(process.execPath, [
        join(root, 'bin/qdb'),
        'search',
        folder,
        'like(#7)',
        '--format',
        'numbers',
      ]);
      const [output, [status]] = await Promise.all([child.stdout.toArray(), once(child, 'close')]);
      return [status, output.join('').trim()];
    };
    const answers = await Promise.all([search(), search(), search()]);
    const expected = (await (await watch(await patchworks(30))).ids('like(#7)', { limit: 20 })).join(' ');
    expect(answers).toEqual(Array(3).fill([0, expected]));
  });
});

describe('a bad picture costs only itself', () => {
  async function withBadOnes() {
    const good = await patchwork(1);
    const folder = scratch({
      Schema: SCHEMA,
      Stable: stable(
        ['a.png', 'empty.png', 'c.png', 'cut.png', 'later/gone.png', 'empty.png'].map((name) => `Image: ${name}`),
      ),
      'a.png': good,
      'empty.png': '',
      'c.png': await patchwork(2),
      'cut.png': good.subarray(0, 80),
    });
    await settle();
    return folder;
  }
  const namesIn = (warnings) => warnings.map((warning) => warning.split(':')[0]).sort();

  test('it is named once, later queries only count it, and index names it again', async () => {
    const folder = await withBadOnes();
    const first = await watch(folder);
    expect([await first.ids('like(#1)'), await first.ids('like(#3)')]).toEqual([
      [1, 3],
      [3, 1],
    ]);
    expect(namesIn(first.warnings)).toEqual(['cut.png', 'empty.png', 'later/gone.png']);
    const second = await watch(folder);
    await second.ids('like(#1) or color(red)');
    expect(second.warnings).toEqual(['4 pictures cannot be read and are left out. "qdb index" names them.']);
    const third = await watch(folder);
    await third.relation.index();
    expect(namesIn(third.warnings)).toEqual(namesIn(first.warnings));
  });

  test('it is picked up as soon as it appears or is mended', async () => {
    const folder = await withBadOnes();
    const { ids } = await watch(folder);
    await ids('like(#1)');
    mkdirSync(join(folder, 'later'));
    await settle();
    expect(await ids('like(#1)')).toEqual([1, 3]);
    writeFiles(folder, { 'later/gone.png': await patchwork(3), 'empty.png': await patchwork(4) });
    expect((await ids('like(#1)')).sort()).toEqual([1, 2, 3, 5, 6]);
  });

  test('as the example it is an error that says why', async () => {
    const { ids } = await watch(await withBadOnes());
    await expect(ids('like(#2)')).rejects.toThrow('empty.png: the file is empty');
    await expect(ids('like(#5)')).rejects.toThrow('later/gone.png: no such file');
  });

  test('very many are not all named', async () => {
    const records = Array.from({ length: 50 }, (_, at) => `Image: ${at}.png`);
    const { ids, warnings } = await watch(scratch({ Schema: SCHEMA, Stable: stable(records) }));
    expect(await ids('color(red)')).toEqual([]);
    expect(warnings).toHaveLength(21);
    expect(warnings.at(-1)).toContain('30 more pictures cannot be read');
  });
});

describe('paths', () => {
  test('are found in another Unicode form, letter case or slash', async () => {
    const folder = scratch({
      Schema: SCHEMA,
      Stable: stable(['Image: café.png', 'Image: Box1\\a.PNG', 'Image: twin.png', 'Image: Twin.png', 'Image: box1']),
      ['café.png'.normalize('NFD')]: await paint('red'),
      'box1/A.png': await paint('blue'),
      'twin.png': await paint('green'),
      'Twin.png': await paint('yellow'),
    });
    const { relation, ids } = await watch(folder);
    expect(await ids('color(red, top=1) or color(blue, top=1)')).toEqual(expect.arrayContaining([1, 2]));
    const paths = (await relation.search()).flatMap((hit) => relation.picturePaths(hit));
    const onDisk = ['café.png'.normalize('NFD'), 'box1/A.png', 'twin.png', 'Twin.png'];
    expect(paths).toEqual([...onDisk.map((name) => join(folder, name)), undefined]);
  });

  test('an unplugged folder keeps its vectors through edits and a full index', async () => {
    const feature = spy();
    const folder = await patchworks(4, SPIED);
    const { relation, ranking, warnings } = await watch(folder, { features: [feature] });
    await relation.index();
    const before = await ranking('like(#1)');
    renameSync(join(folder, 'pictures'), join(folder, '.away'));
    writeFileSync(join(folder, 'Stable'), readFileSync(join(folder, 'Stable'), 'utf8').replaceAll('odd', 'uneven'));
    expect([await ranking('like(#1)'), warnings]).toEqual([before, []]);
    await relation.index({ full: true });
    expect([await ranking('like(#1)'), warnings.length]).toEqual([before, 4]);
    renameSync(join(folder, '.away'), join(folder, 'pictures'));
    await relation.index();
    expect([feature.calls, (await relation.info()).pictures.unreadable]).toEqual([4, 0]);
  });

  test('moved pictures and masks are found by their content', async () => {
    const [one, two] = [await paint('red'), await paint('blue')];
    const folder = scratch({
      'art/Schema': `${SCHEMA} Part type region *`,
      'art/Stable': stable(['Image: ../old/1.png\nPart: left mask.png', 'Image: 2.png', 'Image: never.png']),
      'art/mask.png': await paint('black', [['white', 0, 0, 50, 100]]),
      'art/2.png': two,
      'old/1.png': one,
    });
    const { relation } = await watch(join(folder, 'art'));
    await relation.index();
    renameSync(join(folder, 'old'), join(folder, 'new'));
    renameSync(join(folder, 'art/mask.png'), join(folder, 'art/left.png'));
    writeFiles(folder, { 'art/2.png': '', 'art/deep/other name': two });
    rmSync(join(folder, 'art/2.png'));
    expect((await relation.relink({ dryRun: true })).map(({ id, value, mended }) => [id, value, mended])).toEqual([
      [1, '../old/1.png', '../new/1.png'],
      [2, '2.png', 'deep/other name'],
      [3, 'never.png', undefined],
      [1, 'left mask.png', 'left left.png'],
    ]);
  });
});

describe('damaged tables are rebuilt, never trusted', () => {
  const flipBytes = (path) => {
    const bytes = readFileSync(path);
    for (let at = 0; at < bytes.length * 0.4; at += 7) bytes[at] ^= 0x55;
    writeFileSync(path, bytes);
  };
  test.each([
    ['cut short', (path) => truncateSync(path, statSync(path).size >> 1)],
    ['changed inside', flipBytes],
    ['removed', (path) => rmSync(path)],
  ])('each file %s', async (_, damage) => {
    const folder = await patchworks(5);
    const query = 'like(#2, top=2) or color(red) or color(red, average)';
    const expected = await (await watch(folder)).ranking(query);
    for (let at = 0; ; at++) {
      rmSync(join(folder, '.qdb', 'pictures'), { recursive: true, force: true });
      const before = await watch(folder);
      await before.relation.index({ neighbors: 2 });
      const path = pictureFiles(folder).sort()[at];
      if (!path) return expect(at).toBeGreaterThan(6);
      damage(path);
      const after = await watch(folder);
      if (at % 2) await after.relation.index();
      expect(await after.ranking(query), path).toEqual(expected);
      await after.relation.index();
      expect((await after.relation.info()).pictures.pictures).toBe(5);
    }
  });
});
