// How many times as long each command takes on four times as much, along each dimension. Linear growth gives 4 and a
// square 16. Times are the processor's, beyond the command's own on the least of relations.
// Arguments choose dimensions and commands, as in: node bench/growth.js repeats 'import --key' combine
import { cpSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { COMMANDS } from './support/commands.js';
import { DIMENSIONS, makeRelation } from './support/dimensions.js';
import { processorTime, program, scratch } from './support/measure.js';

const TARGET = 5;
/** Each command gets larger and larger relations until it takes this long, so that start-up hides no mild square. */
const ENOUGH_MS = 1500;
/** A ratio under this shows mostly the compiler's work, so then it has to take twice as long. */
const WARMING_UP = 3;
/** A command that stays under this even at the largest size has no ratio worth giving. A time counts as a quarter of it at least. */
const NOISE_MS = 600;
/** A ratio over the target is measured again, and the least times count: other work only ever adds to them. */
const ATTEMPTS = 3;
const MOST_SECONDS = 30;
/** A size that qdb, SQLite, a spreadsheet or the system's command line does not take. */
const PAST_A_LIMIT = /\blimit\b|at most|E2BIG/;

const names = process.argv.slice(2);
const unknown = names.find((name) => !(name in COMMANDS || name in DIMENSIONS));
if (unknown) throw new Error(`"${unknown}" is none of: ${Object.keys({ ...DIMENSIONS, ...COMMANDS }).join(', ')}`);

function chosen(all) {
  const named = Object.keys(all).filter((name) => names.includes(name));
  return named.length > 0 ? named : Object.keys(all);
}

function run(commandLine, cwd, input) {
  const env = { ...process.env, VISUAL: 'sed -i s/old/older/' };
  return processorTime(['sh', '-c', `ulimit -t ${MOST_SECONDS}; exec "$@"`, 'sh', ...commandLine], { cwd, env, input });
}

const made = new Map();

/** A folder with the relation `r`, indexed. It is made once. */
async function original(dimension, size) {
  const key = `${Object.values(DIMENSIONS).indexOf(dimension)} ${size}`;
  if (!made.has(key)) {
    const folder = scratch();
    const qdb = (...args) => run(program('qdb', ...args), folder).output;
    made.set(key, { folder, ...(await makeRelation(join(folder, 'r'), dimension, size, () => qdb('index', 'r'))) });
  }
  return made.get(key);
}

async function timeOf(command, dimension, size) {
  const { folder: source, ...texts } = await original(dimension, size);
  const folder = command.reads ? source : scratch();
  const qdb = (...args) => run(program('qdb', ...args), folder).output;
  const file = (name, text) => {
    writeFileSync(join(folder, name), text);
    return name;
  };
  try {
    if (!command.reads) {
      cpSync(join(source, 'r'), join(folder, 'r'), { recursive: true, preserveTimestamps: true });
      qdb('index', 'r');
    }
    const call = (command.reads ?? command)({ ...texts, folder, size, query: dimension.query ?? '*', qdb, file });
    return run(call.line ?? program('qdb').concat(call.args ?? call), folder, call.input).ms;
  } finally {
    if (!command.reads) rmSync(folder, { recursive: true });
  }
}

const startUps = new Map();

async function startUpOf(command) {
  const onTheLeast = () => timeOf(command, DIMENSIONS[command.only?.[0] ?? 'records'], 4);
  if (!startUps.has(command)) startUps.set(command, Math.min(await onTheLeast(), await onTheLeast()));
  return startUps.get(command);
}

/** The two largest sizes that the command was run on, with the milliseconds for each. */
async function climb(command, dimension) {
  const startUp = await startUpOf(command);
  const measure = async (size) => ({ size, ms: (await timeOf(command, dimension, size)) - startUp });
  let [small, large] = [undefined, await measure(dimension.least)];
  const isEnough = () => small && large.ms >= ENOUGH_MS * (large.ms < WARMING_UP * small.ms ? 2 : 1);
  try {
    while (large.size < dimension.most && !isEnough()) {
      [small, large] = [large, await measure(4 * large.size)];
    }
  } catch (error) {
    if (!small || !PAST_A_LIMIT.test(error.message)) throw error;
  }
  const ratio = () => (large.ms < NOISE_MS ? undefined : large.ms / Math.max(small.ms, NOISE_MS / 4));
  for (let attempt = 1; attempt < ATTEMPTS && ratio() > TARGET && ratio() < 2 * TARGET; attempt++) {
    for (const one of [small, large]) one.ms = Math.min(one.ms, (await measure(one.size)).ms);
  }
  return { small, large, ratio: ratio() };
}

const table = Object.fromEntries(chosen(COMMANDS).map((name) => [name, {}]));
for (const along of chosen(DIMENSIONS)) {
  for (const [name, row] of Object.entries(table)) {
    if (COMMANDS[name].only?.includes(along) === false) continue;
    const { small, large, ratio, error } = await climb(COMMANDS[name], DIMENSIONS[along]).catch((error) => ({ error }));
    const isMissed = error !== undefined || ratio > TARGET;
    if (isMissed) process.exitCode = 1;
    row[along] = error ? 'failed' : ratio === undefined ? '-' : Number(ratio.toFixed(1));
    const times = [small, large].map((one) => `${one?.ms.toFixed(0)} ms for ${one?.size}`).join(', ');
    const detail = error ? error.message.replace(/^.* failed: /s, '').slice(-300) || `over ${MOST_SECONDS} s` : times;
    console.log(`${name}, by ${along}: ${row[along]} (${detail})${isMissed ? ', MISSED' : ''}`);
  }
}
console.table(table);
console.log(`A dash is under ${NOISE_MS} ms at the largest size. The target is ${TARGET}.`);
