// Runs each benchmark in turn, or those that are named: `npm run bench -- index-build million`.
import { spawnSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { cpus } from 'node:os';
import { join } from 'node:path';
import { certificates, root } from './measure.js';

const all = readdirSync(join(root, 'bench')).flatMap((name) => /^(.*)\.js$/.exec(name)?.[1] ?? []);
console.log(`Node ${process.version}, ${cpus().length} cores of ${cpus()[0].model}`);
for (const name of process.argv.length > 2 ? process.argv.slice(2) : all) {
  console.log(`\n== ${name}`);
  const { status } = spawnSync(process.execPath, [join(root, 'bench', `${name}.js`)], {
    stdio: 'inherit',
    env: { ...process.env, ...certificates },
  });
  if (status !== 0) process.exitCode = 1;
}
