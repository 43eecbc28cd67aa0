import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import glob from 'fast-glob';
import { expect } from 'vitest';
import { PublishedRelation, SiteReaders } from '../../src/relation/published/published-relation.js';
import { run } from '../support/scratch.js';

/** Runs `qdb publish` in a folder, which must succeed. */
export function publish(cwd, ...args) {
  const result = run('qdb', ['publish', ...args], { cwd });
  expect(result.status, result.stderr).toBe(0);
  return result;
}

export const pathsIn = (site) => glob.sync('**', { cwd: site, dot: true }).sort();

/** Every file of a site by its path, with what is compressed opened. */
export function contentsOf(site) {
  const read = (path) => (path.endsWith('.bin') ? gunzipSync : (bytes) => bytes)(readFileSync(join(site, path)));
  return new Map(pathsIn(site).map((path) => [path, read(path)]));
}

/** The paths that have this text in their names or their bytes, but for qdb's own code. */
export function pathsHolding(site, text) {
  const holding = [...contentsOf(site)].filter(([path, bytes]) => path.includes(text) || bytes.includes(text));
  return holding.map(([path]) => path).filter((path) => !path.startsWith('data/code/'));
}

/** A site's relation as a browser reads it. `rounds` counts the times that it had to wait with nothing on its way. */
export async function openPublished(site, name) {
  const { relations } = JSON.parse(readFileSync(join(site, 'data/root.json'), 'utf8'));
  const traffic = { bytes: 0, rounds: 0 };
  let round: Promise<unknown> | undefined;
  const fetchPiece = async (path) => {
    if (!round) traffic.rounds++;
    round ??= new Promise((resolve) => setTimeout(resolve)).then(() => {
      round = undefined;
    });
    await round;
    const packed = readFileSync(join(site, path));
    traffic.bytes += packed.length;
    return new Uint8Array(gunzipSync(packed));
  };
  const readers = new SiteReaders({ relations, fetchPiece }, { progress() {}, warn() {} });
  return Object.assign(new PublishedRelation(await readers.get(name)), { traffic });
}
