import { rmSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect } from 'vitest';
import { runs } from '../support/runs.js';
import { scratch } from '../support/scratch.js';
import { restore } from './fragile-disk.js';
import { expectSound } from './scenarios.js';

export const { numRuns, seed = Date.now() } = runs(1);
export const isLock = ({ path }) => path.includes('/lock.');
const isMinor = (item) => isLock(item) || /\/\.(qdb(\/|$)|gitignore)/.test(item.path);

/** None, all, the names without the content, each of the weighty ones alone or left out, and some at random. */
function choicesOf(changes, salt) {
  const weighty = changes.filter((change) => !isMinor(change));
  return [
    [],
    changes,
    changes.filter(({ owner }) => owner.names),
    ...weighty.flatMap((one) => [[one], changes.filter((change) => change !== one)]),
    ...fc.sample(fc.subarray(changes), { numRuns, seed: seed + salt }),
  ];
}

function withoutRandomNames(text) {
  const names = [...new Set(text.match(/\b\w{8}-\w{6,8}\b/g))];
  return names.reduce((plain, name, index) => plain.replaceAll(name, index), text);
}

/** Gathers what power cuts could leave. Images that differ in nothing that `counts` are kept once. */
export class Cuts {
  #images = new Map();

  constructor(
    public disk,
    readonly counts = (item) => !isMinor(item),
  ) {}

  now(call, states) {
    for (const survivors of choicesOf(this.disk.unsynced, call)) {
      const image = this.disk.image(survivors);
      const parts = image.filter(this.counts).map(({ path, content, sameAs }) => [path, content?.length, sameAs]);
      const texts = image.filter((item) => !isMinor(item)).map(({ content }) => content?.toString());
      const why = `cut before call ${call} (seed ${seed}), keeping: ${this.disk.describe(survivors.filter((change) => !isMinor(change)))}`;
      this.#images.set(withoutRandomNames(JSON.stringify([parts, texts])), { image, states, why });
    }
  }

  async expectAllSound(expectOne = (root, states, why) => expectSound(join(root, 'shelf/art'), states, why)) {
    expect(this.#images.size).toBeGreaterThan(0);
    const root = scratch();
    for (const { image, states, why } of this.#images.values()) {
      restore(image, root);
      await expectOne(root, states, why);
      rmSync(join(root, 'shelf'), { recursive: true });
    }
  }
}
