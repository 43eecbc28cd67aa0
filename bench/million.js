// Tate fifteen times over with a growing vocabulary, 1.04 million records, against Tate once. COPIES=145 makes ten million.
import { equal } from 'node:assert/strict';
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { program, race, reportMemory, reportRatio, timed, weighed } from './support/measure.js';
import { tateRelation } from './support/tate.js';

const COPIES = Number(process.env.COPIES ?? 15);
const [once, many] = [tateRelation(), tateRelation(COPIES)];

let peak = 0;
function build(folder) {
  rmSync(join(folder, '.qdb'), { recursive: true, force: true });
  const result = weighed(program('qindex', folder));
  peak = Math.max(peak, result.megabytes);
  return result;
}
const building = race(COPIES > 15 ? 1 : 3, { once: () => build(once), many: () => build(many) });
reportRatio(`Building Tate ${COPIES} times / once`, building.many, building.once, 1.2 * COPIES);
reportMemory('Its peak', peak, 512);

const count = (folder, query) => Number(timed(program('qdb', 'search', folder, query, '--count')).output);
for (const query of ['longships', 'longships and paper and turner']) {
  equal(count(many, query), COPIES * count(once, query));
  const search = (folder) => () => timed(program('qdb', 'search', folder, query, '--limit', '5'));
  const ms = race(41, { once: search(once), many: search(many) });
  reportRatio(`The query "${query}", there / in Tate once`, ms.many, ms.once, 1.25);
}

const FIRST_ANSWERS = [
  ['search', 'turner', '--sort', 'Title', '--limit', '20'],
  ['search', 'turner', '--sort', 'relevance', '--limit', '20'],
  ['search', 'turner', '--facet', 'Medium', '--limit', '20'],
  ['search', 'turner', '--facet', 'Subject', '--limit', '20'],
  ['info'],
];
for (const [command, ...rest] of FIRST_ANSWERS) {
  const ms = race(7, {
    small: () => timed(program('qdb', 'search', many, 'longships', '--limit', '5')),
    asked: () => timed(program('qdb', command, many, ...rest)),
  });
  reportRatio(`qdb ${[command, ...rest].join(' ')} there / a small query`, ms.asked, ms.small, 5);
}
