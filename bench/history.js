// What the history costs on the Tate records, against a copy with History = "off". Every side is a whole process.
// With BENCH_CPU=1 it compares processor time, for a machine that is busy with other work.
import { readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Relation } from '../dist/index.js';
import { program, race, reportMemory, reportRatio, scratch, timed } from './support/measure.js';
import { tateRelation } from './support/tate.js';

const ROUNDS = { long: 3, short: 11 };
const SMALL_CHANGES = 1000;

function run(...words) {
  if (!process.env.BENCH_CPU) return timed(program(...words));
  const file = join(scratch(), 'times');
  // GNU time counts hundredths of a second, which is a tenth of a small command.
  const script = 'TIMEFORMAT="%3U %3S"; { time "$@" 2>&3; } 3>&2 2>"$0"';
  const { output } = timed(['bash', '-c', script, file, ...program(...words)]);
  const [user, system] = readFileSync(file, 'utf8').replaceAll(',', '.').split(' ').map(Number);
  return { ms: 1000 * (user + system), output };
}

const edit = (path, change) => writeFileSync(path, change(readFileSync(path, 'latin1')), 'latin1');
const remove = (folder, name) => rmSync(join(folder, name), { recursive: true, force: true });
const [kept, off] = [tateRelation(), tateRelation()];
edit(join(off, 'Schema'), (text) => `History = "off"\n${text}`);
remove(off, '.qdb-history');

function compare(what, rounds, target, side) {
  const times = race(rounds, { kept: (round) => side(kept, round), off: (round) => side(off, round) });
  if (what) reportRatio(`${what}, with history / without`, times.kept, times.off, target);
}

function expectOperations(count) {
  const found = JSON.parse(run('qdb', 'info', kept, '--format', 'json').output).history.operations;
  if (found !== count) throw new Error(`The history has ${found} operations, not ${count}`);
}

compare('the very first qindex', ROUNDS.long, 1.25, (folder) => {
  for (const name of ['.qdb', '.qdb-history']) remove(folder, name);
  return run('qindex', folder);
});
// The target is 1, but two runs of the same work differ by a few percent.
compare('a later full qindex', ROUNDS.long, 1.05, (folder) => {
  remove(folder, '.qdb');
  return run('qindex', folder);
});
const query = (folder) => run('qdb', 'search', folder, 'windmill harbour');
compare(undefined, 2, undefined, query);
compare('a small query', ROUNDS.short, 1.05, query);
compare('the first query after a hand edit', ROUNDS.short, 1.15, (folder, round) => {
  edit(join(folder, 'Stable'), (text) => text.replace(`%0 V ${5000 * round + 1}\n`, '$&# seen\n'));
  return query(folder);
});
compare('qadd', ROUNDS.short, 1.15, (folder, round) => run('qadd', folder, `Accession=B-${round}`, 'Title=Dusk'));
expectOperations(2 * ROUNDS.short);

const blocksOf = (folder) =>
  readdirSync(folder).reduce((sum, name) => sum + 512 * statSync(join(folder, name)).blocks, 0) / 1e6;
const before = blocksOf(join(kept, '.qdb-history'));
const relation = await Relation.open(kept);
for (let change = 1; change <= SMALL_CHANGES; change++) {
  await relation.change(change * 67, { Credit: `Checked in round ${change}` });
  if (change % 100 === 0) await relation.stabilize();
}
relation.close();
expectOperations(2 * ROUNDS.short + SMALL_CHANGES);
reportMemory('the history of Tate at its start, in disk blocks', before);
reportMemory(`what ${SMALL_CHANGES} small changes add`, blocksOf(join(kept, '.qdb-history')) - before, 2);

// Each starts with a fresh index, so that neither pays for the other's.
const afterQuery = (...words) => query(kept) && run('qdb', ...words);
const batches = race(ROUNDS.long, {
  set: (round) => afterQuery('set', kept, '*', `Credit=Round ${round}`),
  undo: () => afterQuery('undo', kept),
});
if (run('qdb', 'search', kept, 'Credit="Round 0"', '--count').output.trim() !== '0') throw new Error('The set stands');
reportRatio('undoing a set on all records / that set', batches.undo, batches.set, 1.5);
