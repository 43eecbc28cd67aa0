// The pictures and sentences whose embeddings are in fixtures/dinov2-references.json and siglip-references.json. As a
// script, it has PyTorch write those files.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import sharp from 'sharp';

/** Width, height and the colour at a place. They are enlarged and shrunk, cut at the sides and at the ends. */
const DRAWINGS = {
  rings: [400, 300, (x, y) => (Math.floor(Math.hypot(x - 170, y - 140) / 24) % 2 ? [200, 40, 30] : [250, 240, y / 2])],
  chequers: [150, 231, (x, y) => ((Math.floor(x / 19) + Math.floor(y / 19)) % 2 ? [20, 30, x] : [240, y, 90])],
  sunset: [
    1000,
    410,
    (x, y) =>
      Math.hypot(x - 560, y - 230) < 70 && y < 260
        ? [255, 220, 80]
        : y < 260
          ? [250, y / 2, 60]
          : [10, (x * y) % 90, 140],
  ],
};

export const SENTENCES = [
  'A woman  reading by a window',
  'Château en ruine, um 1850: Straße & <b>Fluß</b>',
  '窓辺で本を読む女性 🐕 𓀀',
  'the Battle of Hastings, and '.repeat(20),
];

const dot = (a, b) => a.reduce((sum, value, at) => sum + value * b[at], 0);

export const cosine = (a, b) => dot(a, b) / Math.sqrt(dot(a, a) * dot(b, b));

/** Writes them into a folder, and gives their paths. */
export function draw(folder) {
  return Promise.all(
    Object.entries(DRAWINGS).map(async ([name, [width, height, colorAt]]) => {
      const levels = Array.from({ length: width * height }, (_, at) => colorAt(at % width, Math.floor(at / width)));
      const path = join(folder, `${name}.png`);
      await sharp(Uint8Array.from(levels.flat()), { raw: { width, height, channels: 3 } }).toFile(path);
      return path;
    }),
  );
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  const folder = mkdtempSync(join(tmpdir(), 'qdb-drawings-'));
  const script = fileURLToPath(new URL('../../bench/support/pytorch_reference.py', import.meta.url));
  const paths = await draw(folder);
  const inPyTorch = (request) => {
    const input = JSON.stringify({ ...request, paths, threads: 1 });
    return JSON.parse(execFileSync(process.env.PYTHON ?? 'python3', [script], { input }));
  };
  const save = (name, content) => {
    const rounded = JSON.stringify(content, (_, value) =>
      typeof value === 'number' ? Number(value.toFixed(3)) : value,
    );
    writeFileSync(new URL(`../fixtures/${name}-references.json`, import.meta.url), `${rounded}\n`);
  };
  save('dinov2', inPyTorch({ feature: 'neural' }).embeddings);
  const spaced = SENTENCES.map((sentence) => sentence.trim().replace(/ +/g, ' '));
  const { embeddings: pictures, tokens, sentences } = inPyTorch({ feature: 'meaning', sentences: spaced });
  save('siglip', { pictures, tokens, sentences });
  rmSync(folder, { recursive: true });
}
