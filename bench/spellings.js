// `qdb spellings` on Tate's titles against indexing Tate, and how its time grows with the number of different titles.
import { ok } from 'node:assert/strict';
import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { program, race, reportRatio, scratch, timed } from './support/measure.js';
import { tateRecords, tateRelation } from './support/tate.js';

const spellings = (folder) => timed(program('qdb', 'spellings', folder, 'Title', '--format', 'jsonl'));

const tate = tateRelation();
timed(program('qindex', tate));
const { index, titles } = race(3, {
  index: () => {
    rmSync(join(tate, '.qdb'), { recursive: true });
    return timed(program('qindex', tate));
  },
  titles: () => spellings(tate),
});
ok(spellings(tate).output.includes('"count"'));
reportRatio("qdb spellings on Tate's titles / qindex", titles, index, 1);

/** Each further copy has the alphabet shifted, so that its titles are new ones, and as alike among themselves. */
function titlesTimes(copies) {
  const own = tateRecords().flatMap((record) => record.find(([name]) => name === 'Title')?.[1] ?? []);
  const shifted = (title, by) =>
    title
      .toLowerCase()
      .replace(/[a-z]/g, (letter) => String.fromCharCode(97 + ((letter.charCodeAt(0) - 97 + by) % 26)));
  const all = Array.from({ length: copies }, (_, by) => own.map((title) => shifted(title, by))).flat();
  const folder = scratch();
  writeFileSync(join(folder, 'Schema'), 'Title\n');
  writeFileSync(join(folder, 'Stable'), all.map((title, at) => `%0 V ${at + 1}\nTitle: ${title}\n`).join('\n'));
  timed(program('qindex', folder));
  return folder;
}
const [few, many] = [titlesTimes(2), titlesTimes(8)];
const times = race(3, { few: () => spellings(few), many: () => spellings(many) });
reportRatio('Eight times those titles / twice', times.many, times.few, 5);
