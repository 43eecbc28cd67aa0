// Analysing the WANG photographs with the default features, against sharp only decoding them to 128 pixels.
// Both sides are whole processes, on all cores.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { availableParallelism, tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const ROUNDS = 3;
const root = fileURLToPath(new URL('..', import.meta.url));
const wang = join(root, '../shared/data/wang');
const paths = readdirSync(wang)
  .filter((name) => name.endsWith('.jpg'))
  .map((name) => join(wang, name));

const DECODE = `
  const sharp = require('sharp');
  sharp.cache(false);
  const queue = JSON.parse(require('node:fs').readFileSync(0)).values();
  let decoded = 0;
  const lane = async () => {
    for (const path of queue) {
      await sharp(path).resize(128, 128, { fit: 'inside' }).raw().toBuffer();
      decoded++;
    }
  };
  Promise.all(Array.from({ length: ${2 * availableParallelism()} }, lane)).then(() => console.log(decoded));`;

function node(args, input) {
  const start = performance.now();
  const output = execFileSync(process.execPath, args, { cwd: root, input, encoding: 'utf8' });
  return { ms: performance.now() - start, output };
}

const folder = mkdtempSync(join(tmpdir(), 'qdb-bench-'));
try {
  writeFileSync(join(folder, 'Schema'), 'Image type image\n');
  writeFileSync(join(folder, 'Stable'), paths.map((path, at) => `%0 V ${at + 1}\nImage: ${path}\n`).join('\n'));
  let [ours, theirs] = [Infinity, Infinity];
  for (let round = 0; round < ROUNDS; round++) {
    rmSync(join(folder, '.qdb'), { recursive: true, force: true });
    ours = Math.min(ours, node(['bin/qdb', 'index', folder]).ms);
    const decoding = node(['-e', DECODE], JSON.stringify(paths));
    theirs = Math.min(theirs, decoding.ms);
    const { features } = JSON.parse(node(['bin/qdb', 'info', folder, '--format', 'json']).output).pictures;
    const counts = [Number(decoding.output), ...features.map(({ analysed }) => analysed)];
    if (counts.some((count) => count !== paths.length)) throw new Error(`Not all pictures were done: ${counts}`);
  }
  const figures = `${ours.toFixed(0)} ms against ${theirs.toFixed(0)} ms`;
  console.log(
    `Analysing ${paths.length} pictures / sharp decoding them: ${(ours / theirs).toFixed(2)} x (${figures}; target 1.6 x)`,
  );
} finally {
  rmSync(folder, { recursive: true, force: true });
}
