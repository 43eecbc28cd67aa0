import { spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const root = fileURLToPath(new URL('../..', import.meta.url));
export const data = join(root, '../shared/data');

/** For the environment of a process that downloads. */
export const certificates = { NODE_EXTRA_CA_CERTS: process.env.NODE_EXTRA_CA_CERTS };

// Loading extra certificates triples the start of bare Node, which would flatter every ratio to it.
delete process.env.NODE_EXTRA_CA_CERTS;

const workplace = mkdtempSync(join(tmpdir(), 'qdb-bench-'));
process.on('exit', () => rmSync(workplace, { recursive: true, force: true }));

/** A folder that is removed when the benchmark ends. */
export function scratch() {
  return mkdtempSync(join(workplace, 'part-'));
}

/** The command line of one of our programs. */
export function program(name, ...args) {
  return [process.execPath, join(root, 'bin', name), ...args];
}

/** The command line of a script in this folder, for a Python that has the `modules`, which `packages` bring. */
export function pythonPeer(script, modules, packages) {
  const python = process.env.PYTHON ?? 'python3';
  if (spawnSync(python, ['-c', `import ${modules}`]).status !== 0) {
    throw new Error(`${python} cannot import ${modules}. Run "pip install ${packages}", or set PYTHON.`);
  }
  return [python, join(root, 'bench/support', script)];
}

/** Runs a whole process, which must succeed. */
export function timed([command, ...args], options = {}) {
  const start = performance.now();
  const { status, stdout, stderr, error } = spawnSync(command, args, {
    encoding: 'utf8',
    maxBuffer: 1 << 30,
    ...options,
  });
  const ms = performance.now() - start;
  if (error || status !== 0) throw new Error(`${command} ${args.join(' ')} failed: ${error?.message ?? stderr}`);
  return { ms, output: stdout };
}

/** As `timed`, with the numbers that GNU time reports in this format. */
function underGnuTime(format, commandLine, options) {
  const file = join(scratch(), 'figures');
  const result = timed(['/usr/bin/time', '-f', format, '-o', file, ...commandLine], options);
  return [result, ...readFileSync(file, 'utf8').split(' ').map(Number)];
}

/** As `timed`, with the peak of resident memory. */
export function weighed(commandLine, options) {
  const [result, kilobytes] = underGnuTime('%M', commandLine, options);
  return { ...result, megabytes: kilobytes / 1024 };
}

/** As `timed`, but by the processor's time in all threads, which other work on the machine disturbs less. */
export function processorTime(commandLine, options) {
  const [result, user, system] = underGnuTime('%U %S', commandLine, options);
  return { ...result, ms: (user + system) * 1000 };
}

export function median(numbers) {
  return numbers.toSorted((a, b) => a - b)[numbers.length >> 1];
}

/** The median milliseconds of each side. They take turns, so that a slow moment of the machine hits all alike. */
export function race(rounds, sides) {
  const times = Object.fromEntries(Object.keys(sides).map((name) => [name, []]));
  for (let round = 0; round < rounds; round++) {
    for (const [name, side] of Object.entries(sides)) times[name].push(side(round).ms);
  }
  return Object.fromEntries(Object.entries(times).map(([name, all]) => [name, median(all)]));
}

function verdict(figure, target, unit) {
  return target === undefined ? '' : `; target ${target} ${unit}${figure > target ? ', MISSED' : ''}`;
}

export function reportRatio(what, ours, theirs, target, unit = 'ms') {
  const shown = (figure) => `${figure.toFixed(figure < 10 ? 1 : 0)} ${unit}`;
  const ratio = ours / theirs;
  console.log(`${what}: ${ratio.toFixed(2)} x (${shown(ours)} against ${shown(theirs)}${verdict(ratio, target, 'x')})`);
}

export function reportMemory(what, megabytes, target) {
  console.log(`${what}: ${megabytes.toFixed(megabytes < 10 ? 1 : 0)} MB${verdict(megabytes, target, 'MB')}`);
}
