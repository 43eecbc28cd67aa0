// How many times as long each command takes on four times as much, along each dimension. Linear growth gives 4 and a
// square 16. Times are the processor's, beyond those on the least of relations. Arguments choose rows and columns.
import { cpSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { DIMENSIONS, makeRelation } from './support/dimensions.js';
import { processorTime, program, scratch } from './support/measure.js';

const TARGET = 5;
/** A time below this is lost in the noise of starting a process. The smaller size counts as a quarter of it at least. */
const NOISE_MS = 200;

const renewed = (text) => text.replaceAll('old', 'new');

/** Each prepares its input, and gives the arguments that are timed. They run in turn on one relation. */
const COMMANDS = {
  index: () => ['index', 'r'],
  search: () => ['search', 'r', 'old', '--sort', 'Note', '--format', 'table'],
  check: () => ['check', 'r'],
  report: () => ['report', 'r', '--template', 'catalog', '-o', 'report.html'],
  publish: () => ['publish', 'r', '-o', 'site'],
  export: () => ['export', 'r', '-o', 'all.csv'],
  import({ qdb }) {
    qdb('export', 'r', '-o', 'all.csv');
    return ['import', 'fresh', 'all.csv'];
  },
  'import --key'({ qdb, file, query }) {
    return ['import', 'r', file('keyed.csv', renewed(qdb('export', 'r', query).output)), '--key', 'Code'];
  },
  diff: () => ['diff', 'r', '--since', '0'],
  log: ({ query }) => ['log', 'r', query],
  undo: () => ['undo', 'r'],
  replace: ({ query }) => ['replace', 'r', query, '--in', 'Note', '--find', 'old', '--with', 'old,'],
  set: ({ query }) => ['set', 'r', query, 'Note+=one more'],
  sql: () => ['sql', 'r', '-e', "UPDATE r_Note SET Note = Note || '.' WHERE _parent <= 2"],
  edit: ({ query }) => ['edit', 'e', 'r', query],
  add: ({ stable }) => ({ args: ['add', 'r'], input: stable.replace(/^%0.*\nCode: /gm, 'Code: added-') }),
  combine: () => ['combine', 'r', '1', '2'],
  merge({ file, stable }) {
    const theirs = stable.replaceAll('Code: c', 'Code: d');
    return ['merge', file('base', stable), file('ours', renewed(stable)), file('theirs', theirs), 'r/Stable'];
  },
  // On a copy, so that the later commands still meet the pending files.
  stab({ qdb, folder }) {
    cpSync(join(folder, 'r'), join(folder, 'copy'), { recursive: true });
    qdb('set', 'copy', '#1', 'Note+=pending');
    return ['stab', 'copy'];
  },
  delete: () => ['delete', 'r', 'Code:added*', '--yes'],
  schemamod({ file, schema }) {
    return ['schemamod', 'r', file('schema', schema.replace('Note*', 'Remark*')), '--rename', 'Note=Remark'];
  },
};

function chosen(all) {
  const named = Object.keys(all).filter((name) => process.argv.includes(name));
  return named.length > 0 ? named : Object.keys(all);
}

/** The milliseconds of each command. */
async function timesOn(dimension, size) {
  const folder = scratch();
  const texts = await makeRelation(join(folder, 'r'), dimension, size);
  const options = { cwd: folder, env: { ...process.env, VISUAL: 'sed -i s/old/older/' } };
  const qdb = (...args) => processorTime(program('qdb', ...args), options);
  const file = (name, text) => {
    writeFileSync(join(folder, name), text);
    return name;
  };
  const times = {};
  for (const name of new Set(['index', ...chosen(COMMANDS)])) {
    const call = COMMANDS[name]({ ...texts, folder, query: dimension.query ?? '*', qdb, file });
    times[name] = processorTime(program('qdb', ...(call.args ?? call)), { ...options, input: call.input }).ms;
  }
  return times;
}

const startUp = await timesOn(DIMENSIONS.records, 2);
const table = Object.fromEntries(chosen(COMMANDS).map((name) => [name, {}]));
const missed = [];
for (const along of chosen(DIMENSIONS)) {
  const dimension = DIMENSIONS[along];
  const [once, fourfold] = [await timesOn(dimension, dimension.size), await timesOn(dimension, 4 * dimension.size)];
  for (const [name, row] of Object.entries(table)) {
    const [small, large] = [once[name] - startUp[name], fourfold[name] - startUp[name]];
    const ratio = large / Math.max(small, NOISE_MS / 4);
    row[along] = large < NOISE_MS ? '-' : Number(ratio.toFixed(1));
    if (ratio > TARGET) missed.push(`${name}, by ${along}: ${large.toFixed(0)} ms against ${small.toFixed(0)} ms`);
  }
}
console.table(table);
console.log(`A dash is under ${NOISE_MS} ms at the larger size. The target is ${TARGET}.`);
for (const line of missed) console.log(`MISSED: ${line}`);
