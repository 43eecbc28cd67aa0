// Tate fifteen times over, 1.04 million records, against Tate once.
import { equal } from 'node:assert/strict';
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { program, race, reportMemory, reportRatio, timed, weighed } from './support/measure.js';
import { tateRelation } from './support/tate.js';

const COPIES = 15;
const [once, many] = [tateRelation(), tateRelation(COPIES)];

let peak = 0;
function build(folder) {
  rmSync(join(folder, '.qdb'), { recursive: true, force: true });
  const result = weighed(program('qindex', folder));
  peak = Math.max(peak, result.megabytes);
  return result;
}
const building = race(3, { once: () => build(once), many: () => build(many) });
reportRatio('Building, a million records / Tate once', building.many, building.once, 18);
reportMemory('Building a million records, peak', peak, 512);

const count = (folder, query) => Number(timed(program('qdb', 'search', folder, query, '--count')).output);
for (const query of ['longships', 'longships and paper and turner']) {
  equal(count(many, query), COPIES * count(once, query));
  const search = (folder) => () => timed(program('qdb', 'search', folder, query, '--limit', '5'));
  const ms = race(41, { once: search(once), many: search(many) });
  reportRatio(`The query "${query}", a million records / Tate once`, ms.many, ms.once, 1.25);
}
